"""Judges a flotation on its worse side, and sums up what was found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hydro.errors import excerpt
from hydro.results import Row
from hydro.stability.afloat import Afloat
from hydro.stability.criteria import evaluate
from hydro.stability.criteria.base import Context, Criterion
from hydro.stability.criteria.damage import survival
from hydro.stability.criteria.weather import weather_warnings
from hydro.stability.flotation import SIDE_NAMES, Flotation
from hydro.stability.from_hull import marks_of
from hydro.stability.loading import Loading
from hydro.stability.righting import Righting
from hydro.stability.ship import Limit

CLEAR_LIST = 3.0  # degrees

_MEASURED = (
    "km_m gm_solid_m gm_m draft_m draft_aft_m draft_fwd_m trim_m list_deg loll_deg gz_max_m gz_max_deg vanishing_deg "
    "range_deg bilge_deg deck_edge_deg flooding_deg flooding_opening side"
)


@dataclass(frozen=True, eq=False)
class Verdict:
    status: str  # "ok", or that the ship sinks or capsizes
    criteria: list[Criterion]
    righting: Righting | None = None
    workings: Row = field(default_factory=dict)
    openings: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def summary(self, loading: Loading, afloat: Afloat | None) -> Row:
        total, ship = loading.total, self.righting
        summary: Row = {
            "displacement_t": total.mass,
            "lcg_m": float(afloat.gravity[0]) if afloat else total.lcg,
            "tcg_m": total.tcg,
            "kg_m": total.vcg,
            "fsc_m": loading.fsc,
            "kg_fluid_m": total.vcg + loading.fsc,
            **dict.fromkeys(_MEASURED.split()),
            "status": self.status,
        }
        if ship is None:
            return summary
        heel, lolls = ship.side * ship.equilibrium + 0.0, ship.gm < 0 and ship.equilibrium > 0
        summary |= {
            "km_m": ship.flotation.km,
            "gm_solid_m": ship.flotation.km - total.vcg,
            "gm_m": ship.gm,
            "list_deg": 0.0 if lolls and abs(ship.gz.at(0)) < 1e-6 else heel,
            "loll_deg": ship.equilibrium if lolls else None,
            "gz_max_m": ship.peak[1],
            "gz_max_deg": ship.peak[0],
            "vanishing_deg": ship.vanishing if math.isfinite(heel) else None,
            "range_deg": ship.range,
            "deck_edge_deg": ship.marks.deck_edge,
            "flooding_deg": ship.marks.flooding,
            "flooding_opening": ship.marks.opening,
            "side": SIDE_NAMES[ship.side],
        }
        if afloat is None:
            return summary | {"draft_m": ship.flotation.draft, "trim_m": ship.flotation.trim}
        water = afloat.waterline(heel) if math.isfinite(heel) else {}
        return summary | water | {"bilge_deg": afloat.bilge_emergence(ship.side)}


def lost_ship(status: str, sets: Sequence[str]) -> Verdict:
    failure = Criterion("afloat", ", ".join(sets), "Stays afloat", math.nan, math.nan, "", math.nan, False, status)
    return Verdict(status, [failure])


def judge(
    flotation: Flotation,
    loading: Loading,
    context: Context,
    limits: Sequence[Limit],
    afloat: Afloat | None,
    *,
    shifting: float,
    damaged: bool,
) -> Verdict:
    kg, tcg = loading.total.vcg + loading.fsc, loading.total.tcg
    sides = [Righting.of(flotation, side, kg=kg, tcg=tcg, shifting=shifting) for side in flotation.sides(tcg)]
    if len(sides) > 1:
        sides.sort(key=_reserve)
        if damaged and not (sides[0].equilibrium < CLEAR_LIST or sides[1].equilibrium > 0):
            del sides[1]  # a flooded ship with a clear list is judged from where it lies
    ship = sides[0]
    heel, openings = ship.side * ship.equilibrium, []
    if afloat is not None and math.isfinite(heel):
        arrangement = afloat.hull.arrangement
        if arrangement.openings:
            heights = afloat.heights(heel, arrangement.opening_points).tolist()
            openings = [
                {"name": each.name, "x_m": each.at[0], "y_m": each.at[1], "z_m": each.at[2], "height_m": height}
                for each, height in zip(arrangement.openings, heights, strict=True)
            ]
        if damaged:
            sides[0] = ship = _from_equilibrium(ship, afloat)
            edge = afloat.heights(heel, afloat.hull.deck_edge)
            clearance = min((each["height_m"] for each in openings), default=None)
            context = replace(context, clearance=clearance, deck_dry=bool(len(edge) and edge.min() > 0))

    criteria = evaluate(ship, context, limits)
    for other in sides[1:]:
        for index, each in enumerate(evaluate(other, replace(context, workings={}), limits)):
            own = criteria[index]
            if own.passed is not False and each.passed in (False, None) and each.passed is not own.passed:
                criteria[index] = each._replace(
                    note=f"to {SIDE_NAMES[other.side]}" + f": {each.note}" * bool(each.note)
                )
    if damaged:
        context.workings["solas"] = {"s_final_cargo": survival(ship, "solas")}
        context.workings["solas"]["s_final_passenger"] = survival(ship, "solas-passenger")
    status = "capsizes: it has no stable heel under 90°" if math.isnan(heel) else "ok"
    return Verdict(status, criteria, ship, context.workings, openings, _warnings(ship, context, openings, damaged))


def _reserve(ship: Righting) -> tuple[bool, float]:
    """The side that the ship lists to is the worse; upright, the one with less area."""
    return ship.gz.at(0) > -1e-4, round(ship.area(0, min(40, ship.gz.end)), 7)


def _from_equilibrium(ship: Righting, afloat: Afloat) -> Righting:
    """An opening that is wet upright may be dry where the ship lies."""
    if ship.equilibrium <= 0 or ship.marks.flooding > 0:
        return ship
    cells = afloat.rows.march(ship.side * np.arange(ship.equilibrium, 180, 2))
    (marks,) = marks_of(afloat.hull, afloat.rows, cells)
    return replace(ship, marks=replace(ship.marks, flooding=marks.flooding, opening=marks.opening))


def _warnings(ship: Righting, context: Context, openings: list[Row], damaged: bool) -> list[str]:
    warnings = weather_warnings(context.workings["weather"]) if "weather" in context.workings else []
    if wet := dict.fromkeys(excerpt(each["name"]) for each in openings if each["height_m"] <= 0):
        warnings.append(f"Under water at equilibrium: the opening {', '.join(wet)}.")
    if ship.marks.deck_edge == 0:
        warnings.append("The deck edge is under water with the ship upright.")
    if ship.marks.supplied_deck < min(ship.marks.flooding, max(ship.vanishing, 40)):
        warnings.append(
            f"From {ship.marks.supplied_deck:.1f}° of heel the curve relies on a deck that the program supplied."
        )
    if damaged and not openings and math.isfinite(ship.equilibrium):
        warnings.append("The ship file has no [[openings]], so progressive flooding was not checked.")
    if ship.unfinished():
        warnings.append(f"The curve ends at {ship.gz.end:g}° with GZ still rising, so its peak is not known.")
    return warnings
