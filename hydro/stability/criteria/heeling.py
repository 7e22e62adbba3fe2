"""Sets with a heeling lever of their own: passengers, grain, and wind on a pontoon."""

import math

import numpy as np

from hydro.stability.criteria.base import GRAVITY, Context, Criterion, at_least, at_most, heel_limit
from hydro.stability.criteria.general import gm
from hydro.stability.righting import Righting

KNOT = 1852 / 3600
PONTOON_PRESSURE = 540.0  # Pa


def _heel(ship: Righting, lever: float) -> float:
    """Under a lever that is constant with heel, which is the safe reading."""
    return ship.heel_under(ship.gz.less_line(lever)) if math.isfinite(lever) else math.nan


def passenger(ship: Righting, context: Context) -> list[Criterion]:
    afloat = ship.flotation
    crowding = context.particulars.get("crowding_moment", math.nan) / afloat.displacement
    speed = KNOT * context.particulars.get("speed_knots", math.nan)
    turning = 0.2 * speed**2 / afloat.form.lwl * abs(ship.kg - afloat.draft / 2) / GRAVITY
    context.workings["passenger"] = {"crowding_lever_m": crowding, "turning_lever_m": turning}
    return [
        at_most("passenger_crowding", "A 3.1.1", "Heel from crowding", _heel(ship, crowding), 10, "°",
                needs="crowding_moment"),
        at_most("passenger_turning", "A 3.1.2", "Heel in a turn", _heel(ship, turning), 10, "°",
                needs="speed_knots, the draft and Lwl"),
    ]  # fmt: skip


def grain(ship: Righting, context: Context) -> list[Criterion]:
    moment, stowage = (context.particulars.get(key, math.nan) for key in ("grain_moment", "stowage_factor"))
    lever = moment / stowage / ship.flotation.displacement
    heel = area = stop = math.nan
    more = False
    if math.isfinite(lever):
        residual = ship.gz.less_line(lever, -0.005 * lever)
        heel, area = ship.heel_under(residual), 0.0
        if heel < math.inf:
            stop = min(40.0, ship.marks.flooding, residual.peak(heel, ship.vanishing)[0])
            area, more = residual.area(heel, stop), ship.unfinished(40)
    context.workings["grain"] = {"lever_m": lever, "lever_40_m": 0.8 * lever, "area_stop_deg": stop}
    needs = "grain_moment and stowage_factor"
    return [
        heel_limit("grain_heel", "Grain A 7.1.1", "Heel from the shift", heel, 12.0, ship.marks.deck_edge, needs),
        at_least("grain_area", "Grain A 7.1.2", "Residual area", area, 0.075, "m·rad", needs=needs, more=more),
        gm(ship, "grain_", "Grain A 7.1.3", 0.30),
    ]


def pontoon(ship: Righting, context: Context) -> list[Criterion]:
    afloat, form, windage = ship.flotation, ship.flotation.form, ship.flotation.windage
    moment = windage.area * (windage.height + afloat.draft / 2) if windage else math.nan
    lever = PONTOON_PRESSURE * moment / (1000 * GRAVITY * afloat.displacement)
    context.workings["pontoon"] = {"wind_lever_m": lever, "freeboard_m": form.freeboard}
    half_freeboard = math.degrees(math.atan(form.freeboard / form.breadth))
    least_range = float(np.interp(form.length, [100, 150], [20, 15]))
    return [
        at_least("pontoon_area", "B 2.2.4.1", "Area to the peak", ship.area(0, ship.greatest()[0]), 0.08, "m·rad",
                 more=ship.unfinished()),
        at_most("pontoon_wind_heel", "B 2.2.4.2", "Heel in wind", _heel(ship, lever), half_freeboard, "°",
                needs="the hull, or [particulars] and a [wind] profile"),
        at_least("pontoon_range", "B 2.2.4.3", "Range", ship.range, least_range, "°", needs="the length",
                 more=min(ship.vanishing, ship.marks.flooding) > ship.gz.end and math.isfinite(least_range)),
    ]  # fmt: skip
