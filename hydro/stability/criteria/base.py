"""A criterion's outcome, and what a set of criteria is given."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hydro.geometry.arrangement import Wind
from hydro.results import Row

GRAVITY = 9.81
ROUNDING = 1e-9  # a limit includes itself


class Criterion(NamedTuple):
    """`passed` is None where data are missing. An infinite `actual` is a heel that the ship never rests at."""

    id: str
    clause: str
    text: str
    required: float
    actual: float
    unit: str
    margin: float
    passed: bool | None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Context:
    sets: Collection[str]
    particulars: Mapping[str, float]
    wind: Wind | None = None
    clearance: float | None = None  # of the lowest opening over the water, at equilibrium
    deck_dry: bool = False  # at equilibrium
    workings: Row = field(default_factory=dict)  # intermediate values, by set


def at_least(
    name: str, clause: str, text: str, actual: float, required: float, unit: str, *, needs: str = "", more: bool = False
) -> Criterion:
    """`needs` says what would be missing. With `more`, the true value may exceed `actual`."""
    margin = actual - required
    if math.isnan(margin) or (more and margin < -ROUNDING):
        note = f"needs {needs}" if needs and not more else "the curve does not reach far enough"
        return Criterion(name, clause, text, required, actual, unit, math.nan, None, note)
    return Criterion(name, clause, text, required, actual, unit, margin, margin >= -ROUNDING)


def at_most(
    name: str, clause: str, text: str, actual: float, required: float, unit: str, *, needs: str = ""
) -> Criterion:
    outcome = at_least(name, clause, text, -actual, -required, unit, needs=needs)
    note = "the ship does not come to rest" if actual == math.inf else outcome.note
    return outcome._replace(required=required, actual=actual, note=note)


def heel_limit(name: str, clause: str, text: str, heel: float, most: float, deck_edge: float, needs: str) -> Criterion:
    """A heel within both a fixed limit and one set by the deck edge, which may not be known."""
    if math.isnan(deck_edge) and heel <= most:
        return at_most(name, clause, text, heel, math.nan, "°", needs="the deck-edge angle, or the depth and breadth")
    return at_most(name, clause, text, heel, deck_edge if deck_edge < most else most, "°", needs=needs)
