"""IS Code A 2.3: severe wind and rolling."""

import math

import numpy as np

from hydro.geometry.arrangement import Wind
from hydro.results import Row
from hydro.stability.criteria.base import GRAVITY, Context, Criterion, at_least, heel_limit
from hydro.stability.righting import Righting

PRESSURE = 504.0  # Pa

_X1 = np.array(
    [
        [2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5],
        [1.00, 0.98, 0.96, 0.95, 0.93, 0.91, 0.90, 0.88, 0.86, 0.82, 0.80],
    ]
)
_X2 = np.array([[0.45, 0.50, 0.55, 0.60, 0.65, 0.70], [0.75, 0.82, 0.89, 0.95, 0.97, 1.00]])
_K = np.array([[0, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0], [1.00, 0.98, 0.95, 0.88, 0.79, 0.74, 0.72, 0.70]])
_S = np.array([[6, 7, 8, 12, 14, 16, 18, 20], [0.100, 0.098, 0.093, 0.065, 0.053, 0.044, 0.038, 0.035]])
_FISHING_PRESSURE = np.array([[1, 2, 3, 4, 5, 6], [316.0, 386, 429, 460, 485, 504]])

_NEEDS = "the hull, or KM, draft, [particulars] and a [wind] profile down to the water"


def weather(ship: Righting, context: Context) -> list[Criterion]:
    found = context.workings["weather"] = _levers(ship, context) | _roll(ship, context.wind or Wind())
    steady = ship.heel_under(ship.gz.less_line(found["lw1_m"])) if math.isfinite(found["lw1_m"]) else math.nan
    a = b = gust_heel = end = math.nan
    if math.isfinite(steady + found["phi1_deg"]):
        residual = ship.gz.less_line(found["lw2_m"])
        gust_heel = ship.heel_under(residual)
        second = residual.crossing(gust_heel + 1e-6, rising=False) if gust_heel < math.inf else math.nan
        end = min(ship.marks.flooding, 50.0, second if math.isfinite(second) else math.inf)
        a = -residual.area(steady - found["phi1_deg"], min(gust_heel, 50.0))
        b = residual.area(gust_heel, end)
    found |= {"phi0_deg": steady, "gust_heel_deg": gust_heel, "phi2_deg": end, "a_m_rad": a, "b_m_rad": b}
    deck_edge = math.inf if "timber" in context.sets else 0.8 * ship.marks.deck_edge  # A 3.3.2.4
    heel = heel_limit("weather_heel", "A 2.3.1.2", "Heel in steady wind", steady, 16.0, deck_edge, _NEEDS)
    known = math.isfinite(steady + found["phi1_deg"])
    area = at_least("weather_area", "A 2.3.1.4", "Area b against a", b, a, "m·rad", needs="" if known else _NEEDS)
    if steady == math.inf or ship.gm <= 0:
        area = area._replace(passed=False, note="GM is not positive" if ship.gm <= 0 else heel.note)
    return [heel, area]


def weather_warnings(found: Row) -> list[str]:
    """A 2.3.5: where the ship lies outside the data behind the tables."""
    outside = {
        f"B/d is {found['b_over_d']:.2f}, not under 3.5": found["b_over_d"] >= 3.5,
        f"KG/d − 1 is {found['og_over_d']:.2f}, not within −0.3 to 0.5": abs(found["og_over_d"] - 0.1) > 0.4,
        f"the roll period is {found['roll_period_s']:.1f} s, not under 20 s": found["roll_period_s"] >= 20,
    }
    reasons = [text for text, is_outside in outside.items() if is_outside]
    return [f"The ship is beyond the weather criterion's tables (A 2.3.5): {'; '.join(reasons)}."] * bool(reasons)


def _levers(ship: Righting, context: Context) -> Row:
    windage, pressure = ship.flotation.windage, PRESSURE
    if context.wind and context.wind.pressure:
        pressure = context.wind.pressure
    elif windage and "fishing" in context.sets and 24 <= ship.flotation.form.length < 45:  # B 2.1.4
        pressure = _look_up(_FISHING_PRESSURE, windage.height)
    area, arm = (windage.area, windage.height + windage.depth) if windage else (math.nan, math.nan)
    lever = pressure * area * arm / (1000 * GRAVITY * ship.flotation.displacement)
    return {"pressure_pa": pressure, "area_m2": area, "z_m": arm, "lw1_m": lever, "lw2_m": 1.5 * lever}


def _roll(ship: Righting, wind: Wind) -> Row:
    form = ship.flotation.form
    draft = ship.flotation.draft if ship.flotation.draft > 0 else math.nan
    b_over_d, og_over_d = form.breadth / draft, ship.kg / draft - 1
    c = 0.373 + 0.023 * b_over_d - 0.043 * form.lwl / 100
    period = 2 * c * form.breadth / math.sqrt(ship.gm) if ship.gm > 0 else math.nan
    k = 0.7 if wind.sharp_bilge else _look_up(_K, 100 * wind.keel_area / (form.lwl * form.breadth))
    x1, x2, s, r = _look_up(_X1, b_over_d), _look_up(_X2, form.cb), _look_up(_S, period), 0.73 + 0.6 * og_over_d
    return {
        "b_over_d": b_over_d,
        "og_over_d": og_over_d,
        "cb": form.cb,
        "x1": x1,
        "x2": x2,
        "k": k,
        "r": r,
        "roll_period_s": period,
        "s": s,
        "phi1_deg": 109 * k * x1 * x2 * math.sqrt(r * s) if r > 0 else math.nan,
    }


def _look_up(table: np.ndarray, value: float) -> float:
    return float(np.interp(value, table[0], table[1]))
