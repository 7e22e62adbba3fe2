import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro

from support import HULLS, block, run


def test_a_deep_box_is_limited_by_gm():
    row = hydro.limiting_kg(hydro.load_hull(block(z1=30)), drafts=[8]).rows[0]
    assert row["governing"] == "gm0"
    assert (row["max_kg_m"], row["min_gm_m"]) == pytest.approx((4 + 400 / 96 - 0.15, 0.15), abs=1e-3)


def test_a_narrow_deep_box_is_limited_by_area():
    """Wall-sided to 30°: the area is GM (1 − cos φ) + BM (sec φ + cos φ − 2) / 2."""
    row = hydro.limiting_kg(hydro.load_hull(block(y0=-4, y1=4, z1=30)), drafts=[8]).rows[0]
    cos = math.cos(math.radians(30))
    assert row["governing"] == "area_0_30"
    assert 0 <= row["min_gm_m"] - (0.055 - (1 / cos + cos - 2) / 3) / (1 - cos) <= 1e-3


@pytest.fixture(scope="module")
def example():
    return hydro.load_ship(HULLS / "cargo.toml")


@settings(max_examples=12)
@given(st.floats(6000, 23_000), st.floats(-1, 3))
def test_the_limit_passes_and_two_millimetres_more_fails_its_governing_criterion(example, displacement, trim):
    (row,) = hydro.limiting_kg(example, displacements=[displacement], trims=[trim]).rows
    at, over = (
        hydro.gz_curve(example, displacement=displacement, trim=trim, kg=row["max_kg_m"] + more) for more in (0, 2e-3)
    )
    assert at.passed
    assert row["governing"] in [each["id"] for each in over.criteria if not each["passed"]]


def test_an_opening_under_water_is_named(box_ship):
    done = run("limits", box_ship('[[openings]]\nname = "Scupper"\nat = [50, -10, 3.9]'), "--drafts", "1,4", "--json")
    low, under = done.json["rows"]
    assert (low["max_kg_m"], under["max_kg_m"], done.status) == (None, None, 1)
    assert "'Scupper' floods at" in low["status"]
    assert "'Scupper' is under water" in under["governing"]


def test_a_lower_kg_does_not_always_help(box_ship):
    ship = hydro.load_ship(box_ship('[[limits]]\nid = "too_stiff"\nmeasure = "gm"\nmaximum = 1.5\n'))
    (row,) = hydro.limiting_kg(ship, drafts=[4]).rows
    assert row["max_kg_m"] == hydro.limiting_kg(ship, drafts=[4], criteria="general").max_kg.item()
    assert (row["min_governing"], row["min_kg_m"]) == ("too_stiff", pytest.approx(31 / 3 - 1.5, abs=1e-3))


def test_causes_are_told_apart(box, box_ship):
    clashing = hydro.load_ship(box_ship('[[limits]]\nid = "too_stiff"\nmeasure = "gm"\nmaximum = 0.1\n'))
    assert "a low one fails too_stiff" in hydro.limiting_kg(clashing, drafts=[4]).rows[0]["status"]
    assert "not evaluated" in hydro.limiting_kg(box, drafts=[4], criteria="general,grain").rows[0]["status"]
    assert "20,500 t" in hydro.limiting_kg(box, displacements=[8200, 21_000]).rows[1]["status"]


def test_the_curve_can_be_written_in_every_form(tmp_path):
    outputs = [part for suffix in ("csv", "xlsx", "png") for part in ("-o", tmp_path / f"limits.{suffix}")]
    done = run("limits", HULLS / "cargo.toml", "--drafts", "5,8,11", "--trims", "0,1", *outputs)
    assert (done.status, len(list(tmp_path.iterdir()))) == (1, 3)
    assert "Hold vent" in " ".join(done.out.split())
