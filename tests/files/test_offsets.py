import contextlib
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.errors import InputError
from hydro.files.offsets import read_offsets
from hydro.geometry.frame import METRES
from hydro.geometry.options import HullOptions

from support import BOX_KN, box_kn, run

X, Z = np.linspace(0, 100, 21), np.linspace(0, 6.25, 11)
Y = (5 * (1 - (X[:, None] / 50 - 1) ** 2) * (1 - (1 - Z / 6.25) ** 2)).round(4)
WIGLEY = 4 / 9 * 100 * 10 * 6.25


def text(rows, separator=","):
    return "\n".join(separator.join(c if isinstance(c, str) else f"{c:.10g}" for c in row) for row in rows)


def grid(corner="", x=X, z=Z, y=Y):
    return [[corner, *z], *([at, *row] for at, row in zip(x, y, strict=True))]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def points(keep=lambda row, line: True):
    rows = [[X[i] + 3.55e-15 * (j % 3), Y[i, j], Z[j]] for i in range(21) for j in range(11) if keep(i, j)]
    return np.random.default_rng(0).permutation(rows).tolist()


def eighths(metres):
    feet, rest = divmod(round(metres / 0.3048 * 96), 96)
    return f"{feet}-{rest // 8}-{rest % 8}"


def read(content, **options):
    return read_offsets(content if isinstance(content, bytes) else content.encode(), ".csv", HullOptions(**options))


def volume(surface):
    return surface.mesh.volume * METRES[surface.units or "m"] ** 3


NUMBERED = [["Station", "x (m)", *(f"WL {z:g}" for z in Z)], *([n, X[n], *Y[n]] for n in range(21))]
FORMS = {
    "bare": text(grid()),
    "turned": text(turned(grid())),
    "zero corner": text(grid(0), " "),
    "no corner": text([list(Z), *grid()[1:]], " "),
    "aligned": "\n".join("".join(f"{c:>10}" if c == "" else f"{c:10.4f}" for c in row) for row in grid()),
    "downwards": text(grid("x\\z", X[::-1], Z[::-1], Y[::-1, ::-1])),
    "titled": "Hull 12, offsets\nLpp;100\n\n" + text(grid("Station / WL"), ";").replace(".", ",") + "\n\nDrawn 2019",
    "dashes": text([row[:1] + [cell or "-" for cell in row[1:]] if n else row for n, row in enumerate(grid())]),
    "numbers and positions": text(NUMBERED),
    "numbers and positions, turned": text(turned(NUMBERED)),
    "unit row": text([NUMBERED[0], ["", *["m"] * 12], ["AP", *NUMBERED[1][1:]], *NUMBERED[2:]]),
    "spacing": "Station spacing (m),5\nWaterline spacing 0.625 m\n"
    + text(grid("Station", range(21), [f"WL {n}" for n in range(11)])),
    "mm": "All dimensions in mm\n" + text(grid("", 1000 * X, 1000 * Z, 1000 * Y)),
    "mixed": "Stations in m, waterlines in mm, half-breadths in mm\n" + text(grid("", X, 1000 * Z, 1000 * Y)),
    "feet": "# units: feet\n" + text(grid("", X / 0.3048, Z / 0.3048, Y / 0.3048)),
    "eighths": text([[cell and eighths(cell) for cell in row] for row in grid()]),
    "points": text(points(), " "),
    "headed points": text([["No", "z_m", "X (m)", "y [m]"], *([n, z, x, -y] for n, (x, y, z) in enumerate(points()))]),
    "both sides": text(points() + [[x, -y, z] for x, y, z in points()]),
    "uneven points": text(points(lambda row, line: line != 1 + row % 8)),
}


@pytest.mark.parametrize("form", FORMS)
def test_wigley_however_it_is_written(form):
    surface = read(FORMS[form])
    assert volume(surface) == pytest.approx(WIGLEY, rel=1e-3)
    assert surface.mesh.extents * METRES[surface.units or "m"] == pytest.approx([100, 10, 6.25], rel=1e-3)
    assert (surface.warnings, surface.deck_supplied) == ((), True)
    assert "21 stations" in surface.steps[0]


@pytest.mark.parametrize(
    "content",
    [
        ",0,10\n0,10,10\n100,10,10",
        ",0,5,10\n0,10,10,10\n50,10,10,10\n100,10,10,10",
        text([[x, y, z] for x in (0, 50, 100) for y, z in [(10, 10), (0, 0), (0, 10), (10, 0), (10, 4)]]),
    ],
)
def test_a_box_keeps_its_corners(content, tmp_path):
    (tmp_path / "box.csv").write_text(content, encoding="utf-8")
    assert box_kn(hydro.load_hull(tmp_path / "box.csv")) == pytest.approx(BOX_KN, abs=1e-6)


def test_a_spray_rail_is_kept_in_the_files_order():
    section = [(0, 0), (2, 1), (2.5, 0.9), (2.5, 3)]
    surface = read(text([[x, y, z] for x in (0, 20) for y, z in section]))
    assert volume(surface) == pytest.approx(20 * 2 * (2.5 * 3 - 1 - 0.5 * 0.95), rel=1e-4)


def test_points_on_the_stem_close_the_bow():
    rows = [[x, y, z] for x in (0, 20) for y, z in [(0, 0), (2, 0), (2, 3)]] + [[23, 0, 0], [24, 0, 1.5], [25, 0, 3]]
    assert volume(read(text(rows))) == pytest.approx(20 * 12 + 4 * 12 / 2, rel=1e-3)


def test_zeros_over_a_low_waist_are_the_deck():
    surface = read(",0,2,4,6\n0,5,5,5,5\n20,5,5,5,0\n40,5,5,5,5")
    assert volume(surface) == pytest.approx(40 * 10 * 5)
    assert "1 of the 3 stations" in surface.warnings[0]


def spoiled(row, column, value):
    rows = grid()
    rows[row][column] = value
    return text(rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(Y), "size is not known"),
        (text(grid("Station", range(21))), "numbers, not positions"),
        (text(turned(grid("Station", range(21)))), "numbers, not positions"),
        (text(grid("", [f"Stn {n}" for n in range(21)])), "numbers, not positions"),
        (text(grid("Frame", range(0, 168, 8))), "Frame spacing"),
        (text(grid("", range(21))), "numbered"),
        (text([[x / 5, y, z] for x, y, z in np.round(points(), 6)]), "numbered"),
        (text(grid("", X, Z, 1000 * Y)), "units differ"),
        (spoiled(5, 4, "2.o5"), "line 6, column 5: '2.o5' is not a length"),
        (spoiled(5, 4, "2002-03-04"), "made a date"),
        (spoiled(5, 4, ""), "line 6, column 5: an offset is missing"),
        (spoiled(5, 4, -1), "line 6, column 5: the half-breadth -1 is negative"),
        (spoiled(5, 0, 15), "line 6, column 1: the station at 15 comes twice"),
        (spoiled(21, 0, "FP"), "line 22, column 1: the station 'FP' has no position"),
        (text([*grid()[:12], ["Forebody"], *grid()[12:]]), "line 13: a line of words"),
        (text([[x, y, z] for x in (0, 30) for y, z in [(0, 0), (2, 1), (2, 3), (-3, 3)]]), "starboard differ"),
        (text([*grid()[:6], [25], *grid()[7:]]), "line 7, column 1: this station has no offsets"),
        (text([*grid()[:-1], [100, *["2002-03-04"] * 11]]), "line 22, column 2"),
        (text([["x", "y", "z"], [0, "n/a", 0], *points()]), "line 2, column 2: 'n/a' is not a length"),
        ("Name,Mass\nLightship,4200", "no table of offsets"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_would_be_a_wrong_hull_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(grid("", range(21), Z / 4, Y / 4)), "only numbers"),
        (text(grid("", X, [f"WL {n}" for n in range(11)])), "only numbers"),
        (spoiled(5, 4, 16.3), "line 6, column 5"),
        (spoiled(5, 0, 200), "out of order"),
        (",0,2,4,6\n0,0,0,5,5\n20,5,5,5,5\n40,5,5,5,5", "between two waterlines"),
        (text(grid("", X, [*Z, "Deck height"], np.column_stack([Y, X + 7]))), "left out"),
        (text(grid("", X[:11], Z, Y[:11])), "--forward=-x"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_may_be_wrong_is_warned_of(content, message):
    assert message in " ".join(read(content).warnings)


def test_a_workbook_of_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for name, share in (("Wide", 1), ("Narrow", 0.5)):
        sheet = book.create_sheet(name)
        for row in grid(y=share * Y):
            sheet.append(row)
    book.save(out := io.BytesIO())
    (tmp_path / "lines.xlsx").write_bytes(out.getvalue())
    assert "--sheet" in run("hydrostatics", tmp_path / "lines.xlsx").err
    result = run("hydrostatics", tmp_path / "lines.xlsx", "--sheet", "narrow", "--drafts", "6.25", "--json")
    assert result.json["rows"][0]["volume_m3"] == pytest.approx(WIGLEY / 2, rel=1e-3)


WORDS = st.sampled_from(
    ["", "-", "0", "1", "2.5", "10", "40", "-3", "1e300", "AP", "WL 1", "x", "y", "z", "m", "3-4-2"]
)
SOUND = [grid("x", X[::5], Z[::5], Y[::5, ::5]), [[x, y, z] for x in (0, 9, 30) for y, z in [(0, 0), (2, 1), (2, 3)]]]


@settings(max_examples=200)
@given(st.sampled_from(SOUND), st.lists(st.tuples(st.integers(0, 8), st.integers(0, 3), WORDS), max_size=12))
def test_a_spoiled_table_is_a_solid_or_is_refused(table, changes):
    rows = [list(row) for row in table]
    for row, column, word in changes:
        rows[row % len(rows)][column % len(rows[0])] = word
    with contextlib.suppress(InputError):
        mesh = read(text(rows)).mesh
        assert mesh.volume > 0
        assert mesh.area_vectors.sum(axis=0) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("notes", "corner", "stations", "waterlines", "factor"),
    [
        ("Station spacing 4 m", "Station", ["AP", *range(1, 10), "F.P."], "0,1.5,3", 1),
        ("Frame spacing 500 mm", "Frame", range(0, 81, 8), "0,1.5,3", 1),
        ("Frame spacing 0.5 m", "Frame", range(0, 81, 8), "0,1500,3000", 1000),
        ("Waterline spacing 1500 mm\nStation spacing 4 m", "Station", range(11), "WL0,WL1,WL2", 1),
        ("Full breadths in m", "x", range(0, 41, 4), "0,1.5,3", 2),
    ],
)
def test_spacings_perpendiculars_and_full_breadths(tmp_path, notes, corner, stations, waterlines, factor):
    rows = [f"{station},{4 * factor},{4 * factor},{4 * factor}" for station in stations]
    (tmp_path / "barge.csv").write_text("\n".join([notes, f"{corner},{waterlines}", *rows]), encoding="utf-8")
    assert hydro.load_hull(tmp_path / "barge.csv").mesh.extents == pytest.approx([40, 8, 3])
