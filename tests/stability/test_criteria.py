"""Each criterion just inside and just outside its limit, on GZ = height · sin(180° · heel / span)."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import hydro
from hydro.geometry.arrangement import Wind
from hydro.stability.criteria import SETS, evaluate
from hydro.stability.criteria.base import Context
from hydro.stability.curve import Curve
from hydro.stability.flotation import Flotation, Form, Marks, Windage
from hydro.stability.righting import Righting

from support import run

HEELS = np.arange(-60, 120.1, 0.5)
FORM = Form(length=125, lwl=100, breadth=20, depth=12, freeboard=4, half_draft_breadth=20, cb=0.7, cw=0.8)
C = 8 * 12 / 400 * (0.7 / 0.8) ** 2 * math.sqrt(100 / 125)  # of a containership, with KG = d = 8


def judged(name, height=1.0, span=80.0, gm=1.0, listed=0.0, wind=100.0, deck_edge=40.0, flooding=math.inf, **data):
    turn = np.pi * (HEELS - listed) / span
    gz = Curve(HEELS, height * np.sin(turn), height * np.pi / span * np.cos(turn))
    flotation = Flotation(
        displacement=10_000, trim=0, draft=8, km=8 + gm, kn=gz, marks={}, symmetric=True,
        find_form=lambda: FORM, find_windage=lambda: Windage(wind, 6, 4),
    )  # fmt: skip
    state = {key: data.pop(key) for key in ("clearance", "deck_dry") if key in data}
    context = Context(sets=name.split(","), particulars=data, wind=Wind(), **state)
    return {each.id: each for each in evaluate(Righting(flotation, 1, 8, gz, Marks(deck_edge, flooding)), context, ())}


def wave(heel, span=80):
    return math.sin(math.pi * heel / span)


def area(start, stop, span=80):
    return math.radians(quad(wave, start, stop, args=(span,))[0])


def wind_for(lever, pressure=504):
    return lever * 1000 * 9.81 * 10_000 / (pressure * 10)


def weather_balance(lever):
    """b − a. B/d = 2.5, Cb = 0.7 and KG = d, and T lies between 14 and 16 s."""
    period = 2 * (0.373 + 0.023 * 2.5 - 0.043) * 20
    roll = 109 * 0.98 * math.sqrt(0.73 * (0.053 - 0.009 * (period - 14) / 2))
    start = 80 / math.pi * math.asin(lever) - roll
    return area(start, 50) - 1.5 * lever * math.radians(50 - start)


def grain_residual(height, lever=0.05):
    def left(heel):
        return height * wave(heel) - lever * (1 - 0.005 * heel)

    return math.radians(quad(left, brentq(left, 0, 40), 40)[0])


def standard(name, prefix, *ids):
    """The tests of A 2.2 that a set shares."""
    cases = {
        "area_0_30": ("height", 0.055 / area(0, 30)),
        "area_0_40": ("height", 0.09 / area(0, 40)),
        "area_30_40": ("height", 0.03 / area(30, 40)),
        "gz_30": ("height", 0.2),
    }
    return [(name, prefix + each, *cases[each], 1, {}) for each in ids or cases]


def residual(name, heel, dry_heel):
    return [
        (name, f"{name}_heel", "listed", heel, -1, {}),
        (name, f"{name}_heel", "listed", dry_heel, -1, {"deck_dry": True}),
        (name, f"{name}_range", "span", 20, 1, {"listed": 5}),
        (name, f"{name}_range", "flooding", 25, 1, {"listed": 5}),
        (name, f"{name}_gz", "height", 0.1 / wave(20), 1, {"listed": 5}),
        (name, f"{name}_area", "height", 0.0175 / area(0, 20), 1, {"listed": 5}),
        (name, f"{name}_openings", "clearance", 1e-30, 1, {}),
    ]


# The set, the criterion, what is varied, its value at the limit, the way that is safe, and what else is given.
LIMITS = [
    *standard("general", ""),
    ("general", "gz_max_angle", "span", 50, 1, {}),
    ("general", "gm0", "gm", 0.15, 1, {}),
    ("general", "gz_30", "height", 0.2 / wave(30, 52), 1, {"span": 52}),
    ("general", "area_0_40", "height", 0.09 / area(0, 33), 1, {"flooding": 33}),
    ("general", "area_30_40", "height", 0.03 / area(30, 33), 1, {"flooding": 33}),
    *standard("fishing", "fishing_"),
    ("fishing", "fishing_gz_max_angle", "span", 50, 1, {}),
    ("fishing", "fishing_gm0", "gm", 0.35, 1, {}),
    *standard("wide", "wide_"),
    *standard("supply", "supply_", "area_30_40", "gz_30"),
    *(
        case
        for name in ("wide", "supply")
        for case in (
            (name, f"{name}_gz_max_angle", "span", 30, 1, {}),
            (name, f"{name}_area_to_peak", "height", 0.065 / area(0, 20, 40), 1, {"span": 40}),
            (name, f"{name}_area_to_peak", "height", 0.055 / area(0, 30), 1, {}),
            (name, f"{name}_gm0", "gm", 0.15, 1, {}),
        )
    ),
    ("timber", "timber_area_0_40", "height", 0.08 / area(0, 40), 1, {}),
    ("timber", "timber_gz_max", "height", 0.25, 1, {}),
    ("timber", "timber_gm0", "gm", 0.1, 1, {}),
    ("weather", "weather_heel", "wind", wind_for(wave(16)), -1, {}),
    ("weather", "weather_heel", "wind", wind_for(wave(8)), -1, {"deck_edge": 10}),
    ("timber,weather", "weather_heel", "wind", wind_for(wave(16)), -1, {"deck_edge": 10}),
    ("weather", "weather_area", "wind", wind_for(brentq(weather_balance, 0.01, 0.6)), -1, {}),
    ("container", "container_area_0_30", "height", 0.009 / C / area(0, 30), 1, {}),
    ("container", "container_area_0_40", "height", 0.016 / C / area(0, 40), 1, {}),
    ("container", "container_area_30_40", "height", 0.006 / C / area(30, 40), 1, {}),
    ("container", "container_gz_30", "height", 0.033 / C, 1, {}),
    ("container", "container_gz_max", "height", 0.042 / C, 1, {}),
    ("container", "container_gz_max", "height", 0.042 / C * 12 / 12.4, 1,
     {"hatch_length": 50, "hatch_breadth": 15, "hatch_height": 1}),
    ("container", "container_area_total", "height", 0.029 / C / area(0, 55), 1, {"flooding": 55}),
    ("passenger", "passenger_crowding", "crowding_moment", 10_000 * wave(10), -1, {}),
    ("passenger", "passenger_turning", "speed_knots", math.sqrt(wave(10) * 9.81 * 100 / 0.8) * 3600 / 1852, -1, {}),
    ("grain", "grain_heel", "grain_moment", 12_000 * wave(12) / 0.94, -1, {"stowage_factor": 1.2}),
    ("grain", "grain_heel", "grain_moment", 12_000 * wave(8) / 0.96, -1, {"stowage_factor": 1.2, "deck_edge": 8}),
    ("grain", "grain_area", "height", brentq(lambda height: grain_residual(height) - 0.075, 0.1, 1), 1,
     {"stowage_factor": 1.2, "grain_moment": 600}),
    ("grain", "grain_gm0", "gm", 0.3, 1, {}),
    ("pontoon", "pontoon_area", "height", 0.08 / area(0, 40), 1, {}),
    ("pontoon", "pontoon_wind_heel", "wind", wind_for(wave(math.degrees(math.atan(0.2))), 540), -1, {}),
    ("pontoon", "pontoon_range", "span", 17.5, 1, {}),
    *residual("marpol", 25, 30),
    *residual("loadline", 15, 17),
    ("solas", "solas_s_final", "listed", 25, -1, {}),
    ("solas", "solas_s_final", "height", 0.12, 1, {}),
    ("solas", "solas_s_final", "span", 16, 1, {}),
    ("solas-passenger", "solas_passenger_s_final", "listed", 7, -1, {}),
    ("solas-roro", "solas_roro_s_final", "height", 0.2, 1, {}),
    ("solas-roro", "solas_roro_s_final", "span", 20, 1, {}),
]  # fmt: skip


@pytest.mark.parametrize(("name", "criterion", "varied", "limit", "safe", "given"), LIMITS)
def test_passes_just_inside_its_limit_and_fails_just_outside(name, criterion, varied, limit, safe, given):
    step = safe * max(2e-4 * limit, 1e-6)
    assert judged(name, **given, **{varied: limit + step})[criterion].passed is True
    assert judged(name, **given, **{varied: limit - step})[criterion].passed is False


def test_a_flooded_ship_with_no_stable_heel_has_no_positive_gm():
    assert judged("loadline", height=1e-3)["loadline_gm"].passed is True
    assert judged("loadline", height=-1e-3, span=200)["loadline_gm"].passed is False


def test_every_criterion_is_among_those_cases():
    assert set(judged(",".join(SETS), clearance=1.0)) == {case[1] for case in LIMITS} | {"loadline_gm"}


def test_a_peak_of_021_before_30_degrees_does_not_meet_gz_30():
    outcomes = judged("general", height=0.21, span=28.5, listed=11.75)
    assert (outcomes["gz_max_angle"].actual, outcomes["gz_30"].actual) == pytest.approx((26, 0.19), abs=1e-3)
    assert outcomes["gz_30"].passed is False


def test_the_solas_factor():
    expected = math.sqrt((30 - 27) / 5) * (0.06 / 0.12 * 12 / 16) ** 0.25
    assert judged("solas", height=0.06 / wave(12), flooding=39, listed=27)["solas_s_final"].actual == pytest.approx(
        expected, abs=1e-5
    )


@pytest.mark.parametrize("name", ["passenger", "grain"])
def test_missing_data_is_not_a_pass(box_file, name):
    done = run("gz", box_file, "--displacement", 8200, "--kg", 7, "--criteria", name, "--json")
    assert [each["passed"] for each in done.json["criteria"][:2]] == [None, None]
    assert done.status == 1


def test_own_limits_in_the_ship_file_or_in_a_file_of_their_own(box_ship, box_file, tmp_path):
    limits = (
        '[[limits]]\nid = "area"\nmeasure = "area"\nstop = 30\nminimum = 0.5131\n'
        '[[limits]]\nid = "range"\nmeasure = "range"\nminimum = 67.7\n'
        '[[limits]]\nid = "stiff"\nmeasure = "gm"\nmaximum = 3.3\n'
    )
    (tmp_path / "own.toml").write_text(limits, encoding="utf-8")
    given = ("--displacement", 8200, "--kg", 7, "--json")
    in_ship, apart = (
        run("gz", box_ship(limits), *given),
        run("gz", box_file, *given, "--criteria", tmp_path / "own.toml"),
    )
    assert [each["passed"] for each in apart.json["criteria"]] == [True, False, False]
    assert in_ship.json["criteria"][6:] == apart.json["criteria"]


def test_wind_pressure_on_a_small_fishing_vessel_follows_its_height():
    hull = hydro.make_hull("box", length=30, breadth=8, depth=6)
    result = hydro.gz_curve(hull, displacement=1.025 * 480, kg=3, criteria="fishing,weather")
    assert result.to_dict()["workings"]["weather"]["pressure_pa"] == pytest.approx(386)
