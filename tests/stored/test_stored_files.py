"""Files as format 1 wrote them. They must open in every later release, so they are never edited."""

from pathlib import Path

import pytest

import hydro

HERE = Path(__file__).parent


@pytest.mark.parametrize("from_tables", [False, True])
def test_a_ship_its_condition_and_its_saved_tables(from_tables):
    ship = hydro.load_ship(HERE / "ship.toml")
    curve = hydro.gz_curve(ship, hydro.load_condition(ship.conditions[0]), from_tables=from_tables, heels=[30])
    assert curve.summary["gm_m"] == pytest.approx(31 / 3 - (7800 * 7 + 400 + 20_000 / 12) / 8200)
    assert curve.kn == pytest.approx([5.456505], abs=1e-6)
    assert len(curve.criteria) == 9


def test_an_inclining_test():
    result = hydro.incline(hydro.load_inclining_test(HERE / "inclining.toml"), hydro.load_hull(HERE / "box.stl"))
    assert result.summary["gm_m"] == pytest.approx(3)
