"""Limits that users write, on the measures that the built-in sets use."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from hydro.stability.criteria.base import Criterion, at_least, at_most
from hydro.stability.righting import Righting
from hydro.stability.ship import Limit

# Each measure's unit, and its value between two heels.
MEASURES: dict[str, tuple[str, Callable[[Righting, float, float], float]]] = {
    "area": ("m·rad", lambda ship, start, stop: ship.area(start, stop if stop < 180 else min(ship.vanishing, stop))),
    "gz": ("m", lambda ship, start, stop: ship.gz.at(start) if start <= ship.marks.flooding else 0.0),
    "gz_max": ("m", lambda ship, start, stop: ship.greatest(start, stop)[1]),
    "gz_max_angle": ("°", lambda ship, start, stop: ship.greatest(start, stop)[0]),
    "gm": ("m", lambda ship, *_: ship.gm),
    "range": ("°", lambda ship, *_: ship.range),
    "vanishing_angle": ("°", lambda ship, *_: min(ship.vanishing, ship.gz.end)),
    "list": ("°", lambda ship, *_: math.inf if math.isnan(ship.equilibrium) else abs(ship.equilibrium)),
    "flooding_angle": ("°", lambda ship, *_: ship.marks.flooding if ship.marks.flooding < math.inf else math.nan),
    "deck_edge_angle": ("°", lambda ship, *_: min(ship.marks.deck_edge, 180.0)),
}


def own_limits(ship: Righting, limits: Sequence[Limit]) -> list[Criterion]:
    outcomes = []
    for limit in limits:
        unit, measure = MEASURES[limit.measure]
        seen = ship if limit.stop_at_flooding else replace(ship, marks=replace(ship.marks, flooding=math.inf))
        actual = measure(seen, limit.start, limit.stop)
        more = {
            "range": min(seen.vanishing, seen.marks.flooding) > seen.gz.end,
            "vanishing_angle": seen.vanishing > seen.gz.end,
        }.get(limit.measure, limit.measure.startswith("gz_max") and seen.unfinished(limit.stop))
        needs = f"the data for {limit.measure}"
        if limit.minimum is not None:
            outcomes.append(
                at_least(limit.id, limit.clause, limit.id, actual, limit.minimum, unit, needs=needs, more=more)
            )
        elif limit.maximum is not None:
            actual = math.nan if more and actual <= limit.maximum else actual
            outcomes.append(at_most(limit.id, limit.clause, limit.id, actual, limit.maximum, unit, needs=needs))
    return outcomes
