import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import hydro

from support import HULLS, as_solid, block, corpus_hull, corpus_rows, float_by_booleans, from_solid, kn_of, run

BOX = ("--displacement", 8200, "--kg", 7, "--json")
TANK = '[[tanks]]\nname = "FW"\nbox = [40, 60, -5, 5, 0, 4]\n'
LIGHTSHIP = '[[weights]]\nname = "Ship"\nmass = {}\nlcg = 50\nvcg = 7\n'
FILL = '[[fills]]\ntank = "FW"\npercent = {}\ndensity = 1.0\n'


def actual(content):
    return {each["id"]: each["actual"] for each in content["criteria"]}


def condition(tmp_path, text):
    (tmp_path / "condition.toml").write_text(text, encoding="utf-8")
    return hydro.load_condition(tmp_path / "condition.toml")


@pytest.mark.parametrize("heels", ["0:90:1", "0:90:5", "0:90:15", "-30:60:15", "10:50:10"])
def test_no_figure_of_the_box_depends_on_the_heels_shown(box_file, heels):
    done = run("gz", box_file, *BOX, f"--heels={heels}")
    summary, found = done.json["summary"], actual(done.json)
    assert done.status == 0
    assert [found[f"area_{each}"] for each in ("0_30", "0_40", "30_40")] == pytest.approx(
        [0.513123, 0.864302, 0.351180], abs=1e-6
    )
    assert (summary["gm_m"], summary["gz_max_m"]) == pytest.approx((3.33333, 2.04484), abs=1e-5)
    assert summary["gz_max_deg"] == pytest.approx(34.63, abs=0.005)
    angles = [summary[key] for key in ("vanishing_deg", "deck_edge_deg", "bilge_deg")]
    assert angles == pytest.approx([67.675, 32.005, 21.801], abs=1e-3)


def test_the_verdict_says_what_it_does_not_cover(box_file):
    text = " ".join(run("gz", box_file, *BOX[:-1]).out.split())
    assert "weather criterion (IS Code A 2.3) is mandatory, and was not checked" in text
    assert "even keel" in text


def test_weather_on_the_box(box_ship):
    content = run("gz", box_ship('[wind]\nbilge = "sharp"'), *BOX, "--criteria", "weather").json
    found, (heel, area) = content["workings"]["weather"], content["criteria"]
    assert found["lw1_m"] == pytest.approx(0.018796, abs=1e-6)
    assert (heel["actual"], found["phi1_deg"]) == pytest.approx((0.323, 18.84), abs=5e-3)
    assert (area["required"], area["actual"]) == pytest.approx((0.1936, 1.1383), abs=1e-4)
    assert "B/d" in content["warnings"][0]


@pytest.mark.parametrize("bottom", [1.6, 0])
def test_windage_counts_only_what_is_over_the_water_and_only_once(tmp_path, bottom):
    block(0, 20, -2.5, 2.5, 0, 2).export(tmp_path / "hull.stl")
    profile = [[0, bottom], [0, 2], [20, 2], [20, bottom]]
    (tmp_path / "ship.toml").write_text(f'[hull]\nfile = "hull.stl"\n[wind]\nprofile = {profile}', encoding="utf-8")
    result = hydro.gz_curve(hydro.load_ship(tmp_path / "ship.toml"), displacement=164, kg=1, criteria="weather")
    found = result.to_dict()["workings"]["weather"]
    assert (found["area_m2"], found["z_m"]) == pytest.approx((8, 1))


@pytest.mark.parametrize(("y", "mirror", "side"), [(-10, "true", "starboard"), (10, "false", "port")])
def test_an_opening_floods_at_its_own_heel_on_either_side(box_ship, y, mirror, side):
    done = run("gz", box_ship(f'[[openings]]\nname = "Door"\nat = [50, {y}, 7]\nmirror = {mirror}'), *BOX)
    summary = done.json["summary"]
    assert summary["flooding_deg"] == pytest.approx(math.degrees(math.atan(0.3)), abs=1e-6)
    assert (summary["flooding_opening"], summary["side"]) == ("Door", side)
    assert {each["id"]: each["passed"] for each in done.json["criteria"]}["area_30_40"] is False
    assert done.status == 1


def test_loll(box):
    summary = hydro.gz_curve(box, displacement=8200, kg=10.5).summary
    assert (summary["gm_m"], summary["loll_deg"], summary["list_deg"]) == pytest.approx((-1 / 6, 11.30993, 0), abs=1e-4)


def test_a_ship_that_capsizes_says_so(box):
    result = hydro.gz_curve(box, displacement=8200, kg=14)
    assert "capsizes" in result.summary["status"]
    assert result.summary["list_deg"] is None
    assert not result.passed


@given(st.floats(0.5, 20), st.sampled_from([1, -1]))
def test_a_list_is_the_wall_sided_one_and_the_verdict_is_for_its_side(box, heel, side):
    tangent = math.tan(math.radians(heel))
    tcg = tangent * (10 / 3 + 25 / 6 * tangent**2)
    result = hydro.gz_curve(box, displacement=8200, kg=7, tcg=-side * tcg, heels=[0])
    assert result.summary["list_deg"] == pytest.approx(side * heel, abs=1e-4)
    assert result.gz[0] == pytest.approx(-side * tcg)
    assert result.criteria[0]["actual"] == pytest.approx(0.513123 - tcg / 2, abs=1e-6)


def test_trim_puts_b_under_the_real_g(box):
    tangent = 0.02  # a trapezium: LCB = 50 − t·L²/12T and KB = T/2 + t²·L²/24T
    lcg = 50 - tangent * 1e4 / 48 + tangent * (7 - 2 - tangent**2 * 1e4 / 96)
    summary = hydro.gz_curve(box, displacement=8200, kg=7, lcg=lcg).summary
    assert [summary[key] for key in ("trim_m", "draft_aft_m", "draft_fwd_m")] == pytest.approx([2, 5, 3])


def test_a_shallow_barge_is_followed_through_its_sharp_knee():
    barge = block(0, 100, -20, 20, 0, 1.5)
    result = hydro.gz_curve(hydro.load_hull(barge), displacement=1.025 * 1200, kg=1)

    def gz(heel):
        return kn_of(float_by_booleans([(as_solid(barge), 1)], 1200, heel), heel) - math.sin(math.radians(heel))

    knees = np.degrees(np.arctan([0.3 / 20, 1.5**2 / 24]))
    assert result.criteria[0]["actual"] == pytest.approx(
        math.radians(quad(gz, 0, 30, points=knees, epsabs=1e-4)[0]), abs=1e-5
    )


def test_an_asymmetric_hull_and_its_mirror_image_get_one_verdict():
    results = [
        hydro.gz_curve(hydro.load_hull(from_solid(as_solid(block()) + as_solid(sponson))), displacement=8200, kg=8)
        for sponson in (block(20, 80, 5, 13, 5, 10), block(20, 80, -13, -5, 5, 10))
    ]
    assert [each.summary["side"] for each in results] == ["starboard", "port"]
    assert actual(results[0].to_dict()) == pytest.approx(actual(results[1].to_dict()), abs=1e-4)
    assert results[1].heels.min() == -90


def test_free_surface_counts_once_and_real_shift_follows_the_wall_sided_formula(box_ship, tmp_path):
    ship, loading = hydro.load_ship(box_ship(TANK)), condition(tmp_path, LIGHTSHIP.format(7800) + FILL.format(50))
    heels = np.array([5, 12.5, 21.5])
    constant, shifted = (hydro.gz_curve(ship, loading, heels=heels, free_surface=way) for way in ("constant", "shift"))
    kg, fsc, angles = (7800 * 7 + 400) / 8200, 20 * 1000 / 12 / 8200, np.radians(heels)
    for result, factor in ((constant, 1), (shifted, 1 + np.tan(angles) ** 2 / 2)):
        summary = result.summary
        assert [summary[key] for key in ("displacement_t", "kg_m", "fsc_m", "gm_m")] == pytest.approx(
            [8200, kg, fsc, 31 / 3 - kg - fsc]
        )
        assert result.kn - kg * np.sin(angles) - result.gz == pytest.approx(fsc * np.sin(angles) * factor)
    fine = hydro.gz_curve(ship, loading, heels="0:30:0.05", free_surface="shift")
    assert shifted.criteria[0]["actual"] == pytest.approx(np.trapezoid(fine.gz, np.radians(fine.heels)), abs=2e-6)


def test_liquid_that_runs_aft_adds_to_the_trim(box_ship, tmp_path):
    ship = hydro.load_ship(box_ship('[[tanks]]\nname = "FW"\nbox = [10, 90, -5, 5, 0, 4]\n'))
    loading = condition(tmp_path, LIGHTSHIP.format(6600).replace("50", "49.9") + FILL.format(50))
    stiffness = 2 + 1e4 / 48 - (6600 * 7 + 1600) / 8200 - 10 * 80**3 / 12 / 8200
    trim = hydro.gz_curve(ship, loading, free_surface="shift").summary["trim_m"]
    assert trim == pytest.approx(100 * 0.1 * 6600 / 8200 / stiffness, rel=1e-5)


@pytest.mark.parametrize(
    ("percent", "cargo", "slack"), [(97.9, "false", True), (98, "false", False), (100, "true", True)]
)
def test_a_tank_98_percent_full_has_no_free_surface_unless_it_holds_cargo(box_ship, tmp_path, percent, cargo, slack):
    ship = hydro.load_ship(box_ship(f"{TANK}cargo = {cargo}"))
    result = hydro.gz_curve(ship, condition(tmp_path, LIGHTSHIP.format(7000) + FILL.format(percent)))
    # At 98 % and 5°, the air is a wedge of 0.8 m² in section.
    breadth = 10 if cargo == "false" else math.sqrt(1.6 / math.tan(math.radians(5))) / math.cos(math.radians(5))
    assert result.to_dict()["weights"][1]["fsm"] == pytest.approx(slack * 20 * breadth**3 / 12)


def test_ice(box):
    summary = hydro.gz_curve(box, displacement=8200, kg=7, ice=1).summary
    deck, sides = 0.03 * 2000, 2 * 0.0075 * 600
    mass = 8200 + deck + 1.05 * sides
    assert (summary["displacement_t"], summary["kg_m"]) == pytest.approx(
        (mass, (57_400 + 10 * deck + 7.7 * sides) / mass)
    )


def test_tank_tables_are_cut_to_the_hull_and_allow_for_permeability(box_ship):
    path = box_ship('[[tanks]]\nname = "Wing"\nbox = [40, 60, 5, 99, -5, 4]\npermeability = 0.9\n')
    empty, half, full = run("tanks", path, "--percents", "0,50,100", "--json").json["rows"]
    expected = {"sounding_m": 2, "volume_m3": 180, "lcg_m": 50, "tcg_m": 7.5, "vcg_m": 1, "fsm_m4": 0.9 * 20 * 125 / 12}
    assert {key: half[key] for key in expected} == pytest.approx(expected)
    assert (empty["volume_m3"], full["volume_m3"], full["fsm_m4"]) == pytest.approx((0, 360, 0))


def test_dtmb_5415_agrees_with_ghs():
    rows = np.array([list(row.values()) for row in corpus_rows("dtmb5415-gz-ghs.csv")], dtype=float)
    result = hydro.gz_curve(corpus_hull("dtmb5415.stl"), displacement=8635, lcg=71.67, kg=7.555, heels=rows[:, 0])
    assert result.gz == pytest.approx(rows[:, 1], abs=0.03)


@pytest.mark.parametrize("name", ["departure", "arrival", "ballast"])
def test_the_example_conditions_pass_and_can_be_written_in_every_form(tmp_path, name):
    outputs = [part for suffix in ("csv", "xlsx", "json", "svg") for part in ("-o", tmp_path / f"gz.{suffix}")]
    done = run("gz", HULLS / "cargo.toml", "--condition", HULLS / f"cargo-{name}.toml", *outputs)
    assert done.status == 0
    assert max(map(len, done.out.splitlines())) <= 80
    assert "PASSES all 8" in (tmp_path / "gz.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--displacement 8200", "--kg"),
        ("--displacement 30000 --kg 7", "20,500 t"),
        ("--displacement 8200 --kg 7 --lcg 120", "outside the hull"),
        ("--displacement 8200 --kg 7 --fsm -1", "fsm"),
        ("--displacement 8200 --kg nan", "kg"),
        ("--displacement 8200 --kg 7 --criteria wether", "weather"),
        ("--displacement 8200 --kg 7 --criteria marpol", "damaged"),
        ("--displacement 8200 --kg 7 --km 9", "tables"),
        ("--displacement 8200 --kg 7 --damage Hold", "Hold"),
    ],
)
def test_bad_arguments(box_file, arguments, words):
    done = run("gz", box_file, *arguments.split())
    assert done.status == 2
    assert words in done.err


@pytest.mark.parametrize(
    "extra", [block(45, 55, -3, 3, 9, 30), block(20, 80, -12, 12, 0, 3)], ids=["house", "sponsons"]
)
def test_neither_a_deckhouse_nor_a_sponson_in_the_mesh_is_the_deck(extra):
    hull = hydro.load_hull(from_solid(as_solid(block()) + as_solid(extra)))
    assert hull.depth == pytest.approx(10)
    assert hull.deck_edge[:, 2] == pytest.approx(10)


def test_a_lolling_ship_has_its_peak_on_both_sides_whatever_a_millimetre_of_tcg(box):
    found = [actual(hydro.gz_curve(box, displacement=8200, kg=10.5, tcg=tcg).to_dict()) for tcg in (0, 0.001, -0.001)]
    assert [each["gz_max_angle"] for each in found] == pytest.approx([26] * 3, abs=0.05)
