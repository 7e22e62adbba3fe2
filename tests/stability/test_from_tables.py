import math
import subprocess
import sys

import numpy as np
import pytest

import hydro

from support import HULLS, run

HEAD = "Displacement (t),10°,20°,30°,40°,50°,60°\n"
LOADED = HEAD + "15500,1.02,2.12,3.08,3.71,3.89,3.54\n16000,0.99,2.07,3.01,3.63,3.80,3.46\n"
BALLAST = HEAD + "6500,1.185,2.381,3.284,3.731,3.694,3.178\n7000,1.162,2.336,3.229,3.668,3.630,3.112\n"


@pytest.fixture
def table(tmp_path):
    def write(text, name="kn.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("kn", "weights", "fsm", "totals", "gz", "areas"),
    [
        (
            LOADED, [(4200, 6.8), (8500, 5.2), (2100, 5.4), (400, 0.65), (620, 1.1), (80, 8.2)], 24,
            (15_900, 5.38981, 5.39132), [0.0598, 0.2361, 0.3283, 0.1805, -0.3120, -1.1930], [0.08029, 0.12470, 0.04441],
        ),
        (
            BALLAST, [(4200, 6.8), (1800, 0.7), (320, 1.2), (280, 1.4), (160, 1.9), (40, 2.1), (80, 8.2), (20, 7.5)],
            72, (6900, 4.60725, 4.61768),
            [0.3647, 0.7657, 0.9312, 0.7124, 0.1055, -0.8738], [0.27855, 0.42198, 0.14343],
        ),
    ],
    ids=["loaded", "ballast"],
)  # fmt: skip
def test_a_hand_calculation_is_repeated(table, kn, weights, fsm, totals, gz, areas):
    lines = [f"Item {index},{mass},{vcg},{fsm * (index == 3)}" for index, (mass, vcg) in enumerate(weights)]
    listed = table("\n".join(["name,mass,vcg,fsm", *lines]), "weights.csv")
    done = run("gz", "--kn-table", table(kn), "--condition", listed, "--integration", "trapezoid", "--json")
    summary, criteria = done.json["summary"], done.json["criteria"]
    assert [summary[key] for key in ("displacement_t", "kg_m", "kg_fluid_m")] == pytest.approx(totals, abs=1e-5)
    assert [row["gz_m"] for row in done.json["rows"]] == pytest.approx([0, *gz], abs=1e-4)
    assert [each["actual"] for each in criteria[:3]] == pytest.approx(areas, abs=1e-5)
    assert (criteria[5]["id"], criteria[5]["passed"], summary["gm_m"], done.status) == ("gm0", None, None, 1)


def test_a_km_that_contradicts_the_cross_curves_is_reported(table):
    given = ("gz", "--kn-table", table(BALLAST), "--displacement", 6900, "--kg", 4.6, "--km")
    assert "km_mismatch" in run(*given, 8.2).err
    assert run(*given, 6.7).err == ""


def test_tables_are_never_extrapolated(table):
    done = run("gz", "--kn-table", table(LOADED), "--displacement", 16_001, "--kg", 5)
    assert done.status == 2
    assert "15,500 to 16,000 t" in done.err
    rows = run("gz", "--kn-table", table(LOADED), "--displacement", 16_000, "--kg", 5, "--heels", "60,70", "--json")
    assert [row["gz_m"] is None for row in rows.json["rows"]] == [False, True]


def test_what_a_short_table_cannot_show_is_not_evaluated(table):
    short = table("Displacement,10°,20°,30°\n1000,1.0,2.0,3.0\n2000,1.0,2.0,3.0\n")
    criteria = hydro.gz_curve(hydro.load_ship(kn_table=short), displacement=1500, kg=5.65, km=5.8).criteria
    assert {each["id"] for each in criteria if each["passed"] is None} == {"area_0_40", "area_30_40", "gz_30"}


def test_smooth_integration_follows_a_round_hull(table):
    """A cylinder's KN is its radius times sin φ."""
    row = ",".join(f"{5 * math.sin(math.radians(heel)):.6f}" for heel in range(10, 61, 10))
    ship = hydro.load_ship(kn_table=table(f"{HEAD}1000,{row}\n2000,{row}\n"))
    areas = [each["actual"] for each in hydro.gz_curve(ship, displacement=1200, kg=4, flooding_angle=35).criteria[:2]]
    assert areas == pytest.approx(1 - np.cos(np.radians([30, 35])), abs=1e-5)


@pytest.fixture(scope="module")
def own_tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    rows = ("--displacements", "8000:24000:2000", "--trims=-1:2:0.5")
    for suffix in ("csv", "xlsx", "json"):
        run("kn", HULLS / "cargo.toml", *rows, "--vcg", 7.5, "--max-error", 0.005, "-o", folder / f"kn.{suffix}")
        run(
            "hydrostatics",
            HULLS / "cargo.toml",
            "--drafts",
            "3:11:0.1",
            rows[2],
            "-o",
            folder / f"hydrostatics.{suffix}",
        )
    return folder


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
@pytest.mark.parametrize(("displacement", "lcg"), [(9130, None), (15_555, 69.7), (21_300, 68.9)])
def test_a_hull_and_its_own_tables_agree(own_tables, suffix, displacement, lcg):
    files = {"kn_table": own_tables / f"kn.{suffix}", "hydrostatics_table": own_tables / f"hydrostatics.{suffix}"}
    loading = {"displacement": displacement, "kg": 7.5, "lcg": lcg, "criteria": "general"}
    printed = hydro.gz_curve(hydro.load_ship(**files), **loading)
    solved = hydro.gz_curve(hydro.load_ship(HULLS / "cargo.toml"), heels=printed.heels, **loading)
    assert printed.gz == pytest.approx(solved.gz, abs=0.005)
    for key, tolerance in {"gm_m": 0.005, "trim_m": 0.01, "draft_m": 0.005, "flooding_deg": 0.2}.items():
        assert printed.summary[key] == pytest.approx(solved.summary[key], abs=tolerance)


def test_limits_from_tables_agree_with_the_hull(own_tables):
    asked = {"displacements": [12_000, 19_000], "trims": [0], "criteria": "general"}
    tables = hydro.load_ship(kn_table=own_tables / "kn.csv", hydrostatics_table=own_tables / "hydrostatics.csv")
    solved = hydro.limiting_kg(hydro.load_ship(HULLS / "cargo.toml"), **asked)
    assert hydro.limiting_kg(tables, **asked).max_kg == pytest.approx(solved.max_kg, abs=0.005)


def test_weather_from_tables_needs_particulars_and_a_profile(table, box):
    hydro.save(hydro.cross_curves(box, drafts=[3, 4, 5], heels="0:70:2"), table("", "kn.csv"))
    hydro.save(hydro.hydrostatics(box, drafts=[3, 4, 5]), table("", "upright.csv"))
    bare = '[tables]\nkn = "kn.csv"\nhydrostatics = "upright.csv"\n'
    full = f'{bare}[wind]\nbilge = "sharp"\nprofile = [[0, 0], [100, 0], [100, 10], [0, 10]]\n'
    lacking, found = (
        hydro.gz_curve(hydro.load_ship(table(text, "ship.toml")), displacement=8200, kg=7, criteria="weather").criteria
        for text in (bare, full)
    )
    assert [each["passed"] for each in lacking] == [None, None]
    assert (found[1]["required"], found[1]["actual"]) == pytest.approx((0.1936, 1.1383), abs=2e-4)


def test_tables_need_no_numba(table):
    arguments = ["gz", "--kn-table", str(table(LOADED)), "--displacement", "15900", "--kg", "5.4", "--km", "5.8"]
    code = f"import sys; from hydro.cli import main; main({arguments!r}); sys.exit('numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=False)
    assert (done.returncode, b"Righting levers" in done.stdout) == (0, True)


def cylinder(table, flooding=(), slip=0.0):
    kn = np.outer(np.linspace(5, 4.3, 8), np.sin(np.radians(range(10, 61, 10))))
    kn[4, 2] += slip
    rows = [
        ",".join([str(1000 + 100 * row), *(f"{value:.3f}" for value in kn[row]), *flooding[row : row + 1]])
        for row in range(8)
    ]
    return hydro.load_ship(kn_table=table("\n".join([HEAD.strip() + ",Flooding angle" * bool(flooding), *rows])))


def test_an_empty_flooding_cell_does_not_lose_its_neighbours_angle(table):
    result = hydro.gz_curve(cylinder(table, ["-"] * 4 + ["28"] * 4), displacement=1390, kg=3)
    assert result.summary["flooding_deg"] == pytest.approx(28)
    assert "lacks a flooding angle" in result.warnings[0]


def test_a_mistyped_cell_that_is_in_use_is_warned_of(table):
    ship = cylinder(table, slip=0.9)
    assert "KN at 30° beside 1,390 t may be mistyped" in hydro.gz_curve(ship, displacement=1390, kg=3).warnings[0]
    assert not any("mistyped" in line for line in hydro.gz_curve(ship, displacement=1050, kg=3).warnings)
