import pytest

from support import HULLS, run

DISTANCES = [16, 16, -16, -16, -16, -16, 16, 16]


def record(tmp_path, head, sign=1, slip=0.0):
    """The box at KG 7, with 0.1 m of free surface."""
    text, moment = f"{head}\nfsm = 820\npendulums = [6, 4]\n", 0
    for index, distance in enumerate(DISTANCES):
        moment += 40 * distance
        tangent = sign * moment / (8200 * (10 / 3 - 0.1))
        readings = [6 * tangent + slip * (index == 2), 4 * tangent]
        text += f"[[shifts]]\nmass = 40\ndistance = {distance}\ndeflections = {readings}\n"
    text += '[[corrections]]\nname = "Test weights"\nmass = -200\nlcg = 30\nvcg = 11\n'
    (tmp_path / "test.toml").write_text(text, encoding="utf-8")
    return tmp_path / "test.toml"


@pytest.mark.parametrize("source", ["hull", "table", "figures"])
def test_the_lightship_of_the_box(tmp_path, box_file, source):
    run("hydrostatics", box_file, "--drafts", "3:5:0.5", "-o", tmp_path / "upright.csv")
    ship = {"hull": [box_file], "table": ["--hydrostatics-table", tmp_path / "upright.csv"], "figures": []}[source]
    head = "draft = 4" if ship else f"displacement = 8200\nkm = {31 / 3}\nlcg = 50"
    content = run("incline", *ship, "--test", record(tmp_path, head), "--json").json
    found = [content["summary"][key] for key in ("gm_m", "kg_m", "lightship_t", "lightship_kg_m", "lightship_lcg_m")]
    assert found == pytest.approx([10 / 3 - 0.1, 7, 8000, 6.9, 50.5])
    assert content["warnings"] == []


def test_a_bad_reading_is_named(tmp_path, box_file):
    assert "Shift 3, pendulum 1" in run("incline", box_file, "--test", record(tmp_path, "draft = 4", slip=0.03)).err


@pytest.mark.parametrize(
    ("head", "sign", "words"), [("displacement = 8200", 1, "km"), ("displacement = 8200\nkm = 10", -1, "starboard")]
)
def test_a_test_that_cannot_be_worked_is_refused(tmp_path, head, sign, words):
    done = run("incline", "--test", record(tmp_path, head, sign))
    assert done.status == 2
    assert words in done.err


def test_the_example_gives_the_lightship_of_the_example_conditions(tmp_path):
    given = ("--test", HULLS / "cargo-inclining.toml", "-o", tmp_path / "fit.png", "--json")
    summary = run("incline", HULLS / "cargo.toml", *given).json["summary"]
    assert (summary["lightship_t"], summary["lightship_kg_m"]) == pytest.approx((5854, 8.73), rel=1e-3)
