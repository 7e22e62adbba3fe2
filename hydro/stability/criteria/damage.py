"""Residual stability in the final stage of flooding."""

import math

from hydro.stability.criteria.base import Context, Criterion, at_least, at_most
from hydro.stability.righting import Righting

# The least and greatest heel of K, and the GZ and range that give s = 1.
SOLAS = {"solas": (25, 30, 0.12, 16), "solas-passenger": (7, 15, 0.12, 16), "solas-roro": (7, 15, 0.20, 20)}


def _heel(ship: Righting) -> float:
    return math.inf if math.isnan(ship.equilibrium) else abs(ship.equilibrium)


def _residual(ship: Righting, context: Context, prefix: str, clause: str, most_heel: float) -> list[Criterion]:
    heel, greatest, area = _heel(ship), 0.0, 0.0
    if ship.range > 0:
        start = max(ship.equilibrium, 0)
        stop = start + min(ship.range, 20)
        greatest, area = ship.gz.peak(start, stop)[1], ship.gz.area(start, stop)
    outcomes = [
        at_most(f"{prefix}_heel", clause, "Heel at equilibrium", heel, most_heel, "°"),
        at_least(f"{prefix}_range", clause, "Residual range", ship.range, 20, "°"),
        at_least(f"{prefix}_gz", clause, "GZ within 20°", greatest, 0.1, "m"),
        at_least(f"{prefix}_area", clause, "Area within 20°", area, 0.0175, "m·rad"),
    ]
    if context.clearance is not None:
        outcomes.insert(0, at_least(f"{prefix}_openings", clause, "Lowest opening", context.clearance, 0, "m"))
    return outcomes


def marpol(ship: Righting, context: Context) -> list[Criterion]:
    return _residual(ship, context, "marpol", "MARPOL I/28.3", 30 if context.deck_dry else 25)


def loadline(ship: Righting, context: Context) -> list[Criterion]:
    clause = "ICLL 27(13)"
    gm = -math.inf if math.isnan(ship.equilibrium) else ship.gz.slope_at(ship.equilibrium)
    return [
        *_residual(ship, context, "loadline", clause, 17 if context.deck_dry else 15),
        at_least("loadline_gm", clause, "GM at equilibrium", gm, 0, "m"),
    ]


def survival(ship: Righting, kind: str) -> float:
    """s_final of SOLAS II-1/7-2."""
    least, most, full_gz, full_range = SOLAS[kind]
    if ship.range <= 0 or _heel(ship) >= most:
        return 0.0
    start = max(ship.equilibrium, 0)
    greatest = max(ship.gz.peak(start, start + ship.range)[1], 0.0)
    k = math.sqrt(min((most - _heel(ship)) / (most - least), 1))
    return float(k * (min(greatest / full_gz, 1) * min(ship.range / full_range, 1)) ** 0.25)


def solas(ship: Righting, context: Context, kind: str) -> list[Criterion]:
    name = f"{kind.replace('-', '_')}_s_final"
    return [at_least(name, "SOLAS II-1/7-2", "Final-stage s", survival(ship, kind), 1, "")]
