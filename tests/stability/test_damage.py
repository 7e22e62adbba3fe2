import math

import numpy as np
import pytest
from scipy.optimize import brentq

import hydro

from support import BOX_HEELS, BOX_KN, as_solid, block, box_kn, float_by_booleans, kn_of, run

LOADED = {"displacement": 8200, "kg": 7}


def solid(kind, name, box, more=""):
    return f'[[{kind}]]\nname = "{name}"\nbox = {box}\n{more}\n'


def damage(box, permeability=1.0):
    case = '[[damage]]\nname = "Case"\ncompartments = ["Hold"]\n'
    return solid("compartments", "Hold", box, f"permeability = {permeability}") + case


def test_a_flooded_midship_compartment_sinks_the_box_in_parallel(box_ship):
    path = box_ship(damage([45, 55, -10, 10, 0, 10], 0.95) + '[[openings]]\nname = "Vent"\nat = [20, 3, 12]\n')
    done = run("gz", path, "--displacement", 8200, "--kg", 7, "--damage", "Case", "--json")
    summary, draft = done.json["summary"], 400 / 90.5
    assert [summary[key] for key in ("draft_m", "trim_m", "list_deg")] == pytest.approx([draft, 0, 0], abs=1e-9)
    assert summary["gm_m"] == pytest.approx(draft / 2 + 400 / (12 * draft) - 7)
    assert done.json["openings"][0]["height_m"] == pytest.approx(12 - draft)
    assert done.status == 0


@pytest.mark.parametrize("asked", [{"fixed_trim": True}, {"lcg": 44}])
def test_a_box_that_loses_its_bow_is_the_shorter_box(box_ship, asked):
    asked = {"displacements": [4000, 9000], "heels": "0:150:15", **asked}
    flooded = hydro.cross_curves(hydro.load_hull(box_ship(damage([90, 100, -10, 10, 0, 10]))), damage="Case", **asked)
    assert flooded.kn == pytest.approx(hydro.cross_curves(hydro.load_hull(block(x1=90)), **asked).kn, abs=1e-8)


def test_damaged_cross_curves_keep_the_intact_lcg(box_ship):
    hull = hydro.load_hull(box_ship(damage([90, 100, -10, 10, 0, 10])))
    table = hydro.cross_curves(hull, damage="Case", displacements=[8200, 19_000], heels=[30])
    short = hydro.cross_curves(hydro.load_hull(block(x1=90)), displacements=[8200], heels=[30], lcg=50)
    assert (table.lcg[0, 0], table.kn[0, 0, 0]) == pytest.approx((50, short.kn.item()))
    assert "sinks" in table.status[0, 1, 0]


@pytest.mark.parametrize("side", [1, -1])
def test_a_wing_compartment_gives_the_list_of_a_boolean_cut(box_ship, side):
    wing = [30, 70, *sorted([6 * side, 10 * side]), 0, 10]
    cut = [(as_solid(block()) - as_solid(block(*wing)), 1)]
    heel = brentq(
        lambda heel: kn_of(float_by_booleans(cut, 8000, heel), heel) - 7 * math.sin(math.radians(heel)), -25, 25
    )
    summary = hydro.gz_curve(hydro.load_ship(box_ship(damage(wing))), damage="Case", **LOADED).summary
    assert summary["list_deg"] == pytest.approx(heel, abs=1e-4)
    assert summary["side"] == ("port" if side > 0 else "starboard")


@pytest.mark.parametrize(
    ("box", "kg", "word"),
    [
        ([10, 90, -10, 10, 0, 10], 7, "sinks"),
        ([55, 100, -10, 10, 0, 10], 7, "sinks"),
        ([10, 90, -10, 0, 0, 10], 9, "capsizes"),
    ],
)
def test_a_ship_that_is_lost_says_how(box_ship, tmp_path, box, kg, word):
    given = (
        "--displacement",
        8200,
        "--kg",
        kg,
        "--damage",
        "Case",
        "-o",
        tmp_path / "gz.png",
        "-o",
        tmp_path / "gz.xlsx",
    )
    done = run("gz", box_ship(damage(box)), *given)
    assert done.status == 1
    assert f"FAILS: the ship {word}" in done.out


def test_a_damaged_tank_loses_its_contents(box_ship, tmp_path):
    ship = box_ship(solid("tanks", "FW", [40, 60, -5, 5, 0, 2]) + '[[damage]]\nname = "Case"\ncompartments = ["FW"]\n')
    text = '[[weights]]\nmass = 8000\nvcg = 7\n[[fills]]\ntank = "FW"\npercent = 50\ndensity = 1.0\n'
    (tmp_path / "c.toml").write_text(text, encoding="utf-8")
    summary = hydro.gz_curve(hydro.load_ship(ship), hydro.load_condition(tmp_path / "c.toml"), damage="Case").summary
    found = [summary[key] for key in ("displacement_t", "kg_m", "fsc_m", "draft_m")]
    assert found == pytest.approx([8000, 7, 0, (8000 / 1.025 + 400) / 2000])


def test_compartments_that_overlap_flood_once(box_ship):
    spaces = solid("compartments", "A", [40, 55, -10, 10, 0, 10]) + solid("compartments", "B", [45, 60, -10, 10, 0, 10])
    ship = hydro.load_ship(box_ship(f'{spaces}[[damage]]\nname = "Case"\ncompartments = ["A", "B", "A"]'))
    assert hydro.gz_curve(ship, damage="Case", **LOADED).summary["draft_m"] == pytest.approx(5)


def test_a_superstructure_changes_no_kn_until_it_is_wetted_and_leaves_the_deck_edge(box_ship):
    hull = hydro.load_hull(box_ship(solid("superstructures", "House", [30, 70, -10, 10, 8, 14])))
    whole = [(as_solid(block()) + as_solid(block(30, 70, -10, 10, 8, 14)), 1)]
    assert box_kn(hull)[:3] == pytest.approx(BOX_KN[:3], abs=1e-6)
    assert box_kn(hull) == pytest.approx([kn_of(float_by_booleans(whole, 8000, heel), heel) for heel in BOX_HEELS])
    assert hydro.cross_curves(hull, drafts=[4]).angles["deck_edge_deg"] == pytest.approx(32.00538)
    assert "superstructure House (3,200 m³)" in hull.basis()["counted"]


def test_overlaps_count_once_and_permeability_is_allowed_for_in_every_table(box_ship):
    hull = hydro.load_hull(
        box_ship(
            solid("superstructures", "Timber", [0, 60, -10, 10, 10, 12], "permeability = 0.25")
            + solid("superstructures", "House", [50, 70, -10, 10, 9, 12])
            + solid("appendages", "Skeg", [0, 20, -1, 1, -1, 1])
            + solid("deductions", "Moonpool", [20, 30, -2, 2, -5, 20])
            + solid("deductions", "Sea chest", [80, 90, -10, 10, 0, 1], "permeability = 0.5")
        )
    )
    volumes = hydro.hydrostatics(hull, drafts=[4, 13])["volume_m3"][0]
    assert volumes == pytest.approx([8000 + 40 - 160 - 100, 20_000 + 800 + 0.75 * (2000 - 80) + 40 - 400 - 100])
    areas = hydro.bonjean(hull, stations=[10, 25, 55, 85], drafts=[13]).area[:, 0]
    assert areas == pytest.approx([200 + 2 + 30, 160 + 24, 240, 190])


def test_a_solid_from_a_file_shares_the_hulls_units_and_origin(tmp_path):
    for name, mesh in (("hull", block(z0=-4, z1=6)), ("house", block(30, 70, -5, 5, 6, 9))):
        mesh.apply_scale(1000).export(tmp_path / f"{name}.stl")
    text = '[hull]\nfile = "hull.stl"\n[[superstructures]]\nname = "House"\nfile = "house.stl"\n'
    (tmp_path / "ship.toml").write_text(text, encoding="utf-8")
    volumes = hydro.hydrostatics(hydro.load_hull(tmp_path / "ship.toml"), drafts=[10, 13])["volume_m3"]
    assert volumes == pytest.approx(np.array([[20_000, 21_200]]))


@pytest.mark.parametrize("tcg", [0, 0.001, -0.05])
def test_a_ship_that_is_nearly_upright_is_judged_on_both_sides(box_ship, tcg):
    opening = '[[openings]]\nname = "Door"\nat = [50, 10, 6.5]\nmirror = false'
    ship = hydro.load_ship(box_ship(damage([45, 55, -10, 10, 0, 10]) + opening))
    criteria = hydro.gz_curve(ship, damage="Case", tcg=tcg, **LOADED).criteria
    assert {each["id"]: each["passed"] for each in criteria}["marpol_range"] is False
