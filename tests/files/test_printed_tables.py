"""Booklet tables in the forms that people keep. Every form holds the same few numbers, typed here."""

import csv
import io
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro
from hydro.files.printed_tables import read_hydrostatics_table, read_kn_table
from hydro.files.table_options import TableOptions

HEELS = [10, 20, 30, 40]
DRAFTS = [3.0, 4.0, 5.0]
TONNES = [6150.0, 8200.0, 10250.0]
KN = [[2.220, 4.481, 6.000, 6.768], [1.817, 3.723, 5.457, 6.417], [1.610, 3.286, 5.028, 6.014]]
BODY = [[tonnes, *row] for tonnes, row in zip(TONNES, KN, strict=True)]
HEAD = ["Displacement (t)", *(f"{heel}°" for heel in HEELS)]
HYDROSTATICS = [
    ["Draft (m)", "Δ(tonne)", "TKM (m)", "MTC (t - m)", "TPC", "LCB from zero pt. (+ve fwd) m"],
    [3.0, 6150.0, 12.611, 170.83, 20.5, 50.0],
    [4.0, 8200.0, 10.333, 170.83, 20.5, 50.0],
    [5.0, 10250.0, 9.167, 170.83, 20.5, 50.0],
]
FOOT, LONG_TON = 0.3048, 1.0160469088


def turned(rows):
    width = max(map(len, rows))
    return [list(row) for row in zip(*([*row, *[""] * (width - len(row))] for row in rows), strict=True)]


def text_file(folder, rows, separator=",", encoding="utf-8", mark="."):
    out = io.StringIO()
    typed = [[str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(out, delimiter=separator).writerows(typed)
    (folder / "table.csv").write_bytes(out.getvalue().encode(encoding))
    return folder / "table.csv"


def workbook(folder, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def kn_of(path, **options):
    return read_kn_table(path, TableOptions.checked(**options))


def hydrostatics_of(path, **options):
    return read_hydrostatics_table(path, TableOptions.checked(**options))


def assert_is_the_table(table, tolerance=1e-9):
    assert table.heels.tolist() == HEELS
    assert table.displacement == pytest.approx(TONNES, rel=tolerance)
    assert table.kn == pytest.approx(np.array(KN), abs=tolerance)
    assert not table.trim.any()


def headed(pattern, corner="Displ. (t)"):
    return [[corner, *(pattern.format(heel) for heel in HEELS)], *BODY]


FORMS = {
    **{pattern: headed(pattern) for pattern in ("{}°", "{} deg", "KN {}", "KN{}", "KN-{}", "φ={}º", "KN({}°) [m]")},
    "maxsurf": headed("KN {}.0 deg. Starb.", "Displacement (intact) tonne"),
    "bare heels": [["Δ(tonne)", *HEELS], *BODY],
    "corner names the heels": [["Heel (deg)", *HEELS], *BODY],
    "corner names both": [["Displacement \\ Heel", *HEELS], *BODY],
    "units in the cells": [["", *HEAD[1:]], *([f"{row[0]:.0f} t", *row[1:]] for row in BODY)],
    "titles": [
        ["M/V Anna, IMO 1234567"],
        ["KN by displacement"],
        ["Density", 1.025],
        [],
        HEAD,
        [],
        *BODY,
        [],
        ["Page 1"],
    ],
    "units row": [["Displacement", *HEELS], ["t", "m", "m", "m", "m"], *BODY],
    "group heading": [["Displacement", "Angle of heel (deg)"], ["(t)", *HEELS], *BODY],
    "two languages": [["Водоизмещение", *(f"Крен {heel}" for heel in HEELS)], HEAD, *BODY],
    "numbered columns": [HEAD, [1, 2, 3, 4, 5], *BODY],
    "indented": [["", "", *row] for row in [HEAD, *BODY]],
    "deepest first": [HEAD, *BODY[::-1]],
    "heading repeated": [HEAD, *BODY[:2], ["Page 2"], HEAD, BODY[2]],
    "split by heels": [*(row[:3] for row in [HEAD, *BODY]), [], *([row[0], *row[3:]] for row in [HEAD, *BODY])],
    "remarks": [["Condition", *HEAD], ["Light", *BODY[0]], ["", *BODY[1]], ["Summer", *BODY[2]]],
    "another table under it": [HEAD, *BODY, [], ["Tank", "Volume", "VCG"], [1, 120.0, 2.5], [2, 80.0, 1.5]],
    "long": [
        ["displacement_t", "heel_deg", "kn_m"],
        *([row[0], heel, kn] for row in BODY for heel, kn in zip(HEELS, row[1:], strict=True)),
    ],
    "long with merged cells": [
        ["Displacement", "Heel", "KN"],
        *([row[0] if heel == 10 else "", heel, kn] for row in BODY for heel, kn in zip(HEELS, row[1:], strict=True)),
    ],
}


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_kn_table(tmp_path, form, transposed):
    rows = turned(FORMS[form]) if transposed else FORMS[form]
    assert_is_the_table(kn_of(text_file(tmp_path, rows)))
    assert_is_the_table(kn_of(workbook(tmp_path, {"Sheet1": rows})))


@pytest.mark.parametrize(
    ("separator", "encoding", "mark"), [(";", "cp1252", ","), ("\t", "utf-16", "."), ("\t", "utf-8-sig", ",")]
)
def test_separators_and_encodings(tmp_path, separator, encoding, mark):
    assert_is_the_table(kn_of(text_file(tmp_path, [HEAD, *BODY], separator, encoding, mark)))


def test_titles_stay_on_top_of_a_transposed_table(tmp_path):
    table = kn_of(text_file(tmp_path, [["Cross curves"], ["Trim 0.5 m by the head"], [], *turned([HEAD, *BODY])]))
    assert table.trim.tolist() == [-0.5] * 3
    assert table.kn.tolist() == KN


@pytest.mark.parametrize("transposed", [False, True])
def test_a_small_boat_with_bare_numbers_on_both_axes(tmp_path, transposed):
    rows = [["Displacement", *HEELS], *([tonnes, *row] for tonnes, row in zip((15, 20, 25), KN, strict=True))]
    table = kn_of(text_file(tmp_path, turned(rows) if transposed else rows))
    assert (table.heels.tolist(), table.displacement.tolist()) == (HEELS, [15, 20, 25])


def at_trim(trim):
    return [[row[0], *(kn + trim / 10 for kn in row[1:])] for row in BODY]


TRIMMED = {
    "a sheet each": {"0.00": [HEAD, *at_trim(0)], "-0.50": [HEAD, *at_trim(-0.5)], "Notes": [["Approved", "1999"]]},
    "named sheets": {"KN even keel": [HEAD, *at_trim(0)], "KN trim 0,5 m fwd": [HEAD, *at_trim(-0.5)]},
    "a column": {
        "Tanks": [["Sounding", "Volume", "VCG"], [0.5, 10, 0.25], [1.0, 20, 0.5]],
        "Data": [["Trim", *HEAD], *([trim, *row] for trim in (0, -0.5) for row in at_trim(trim))],
    },
    "merged cells": {
        "KN": [
            ["Trim (+ve by bow)", *HEAD],
            *([-trim if row[0] == 6150 else "", *row] for trim in (0, -0.5) for row in at_trim(trim)),
        ]
    },
    "stacked": {"KN": [["Trim", 0], HEAD, *at_trim(0), [], ["Trim:", -0.5, "m"], HEAD, *at_trim(-0.5)]},
    "lines between": {"KN": [HEAD, ["Trim = 0"], *at_trim(0), ["Trim = 0.5 m (- by stern)"], *at_trim(-0.5)]},
    "side by side": {
        "KN": [
            ["Trim 0", *[""] * 5, "0.5 m trim by head"],
            [*HEAD, "", *HEAD],
            *([*left, "", *right] for left, right in zip(at_trim(0), at_trim(-0.5), strict=True)),
        ]
    },
}


@pytest.mark.parametrize("form", TRIMMED)
def test_trims(tmp_path, form):
    table = kn_of(workbook(tmp_path, TRIMMED[form]))
    assert table.trim.tolist() == [-0.5] * 3 + [0] * 3
    assert table.kn == pytest.approx(np.vstack([np.array(KN) - 0.05, KN]))


def test_an_unstated_trim_sign_is_warned_of_and_can_be_set(tmp_path):
    path = workbook(tmp_path, TRIMMED["a sheet each"])
    assert "--trim-positive" in kn_of(path).warnings[0]
    table = kn_of(path, trim_positive="head")
    assert (table.trim.tolist(), table.warnings) == ([0] * 3 + [0.5] * 3, ())


def test_one_workbook_holds_both_tables_among_others(tmp_path):
    sheets = {
        "Particulars": [["Draft", 5.0], ["Displacement", 10250], ["Lpp", 100]],
        "Bonjean": [["Draft", 0, 10, 20], [1.0, 20, 20, 20], [2.0, 40, 40, 40]],
        "Hydro": HYDROSTATICS,
        "Cross curves": FORMS["bare heels"],
    }
    path = workbook(tmp_path, sheets)
    assert_is_the_table(kn_of(path))
    assert hydrostatics_of(path).values["kmt_m"].tolist() == [12.611, 10.333, 9.167]


@pytest.mark.parametrize("transposed", [False, True])
def test_hydrostatic_headings(tmp_path, transposed):
    rows = [[*row, extra] for row, extra in zip(HYDROSTATICS, ["GMt m", 5.6, "NaN", "-"], strict=True)]
    table = hydrostatics_of(text_file(tmp_path, turned(rows) if transposed else rows))
    assert (table.draft.tolist(), table.displacement.tolist()) == (DRAFTS, TONNES)
    first = {key: table.values[key][0] for key in ("kmt_m", "mct_tm_cm", "tpc_t_cm", "lcb_m")}
    assert first == {"kmt_m": 12.611, "mct_tm_cm": 170.83, "tpc_t_cm": 20.5, "lcb_m": 50}
    assert (table.x_origin, table.ignored) == (0.0, ("GMt m",))
    assert table.rounding["kmt_m"] == pytest.approx(0.0005)


def test_the_moulded_draft_and_the_salt_water_displacement_are_preferred(tmp_path):
    rows = [
        ["Draught", "Draught", "Displ.", "Displ.", "KM", "KM"],
        ["extreme", "moulded", "FW", "SW", "long.", "transv."],
        [4.02, 4.0, 8000, 8200, 210.3, 10.333],
        [5.02, 5.0, 10000, 10250, 169.2, 9.167],
    ]
    table = hydrostatics_of(text_file(tmp_path, rows))
    assert (table.draft[0], table.displacement[0]) == (4, 8200)
    assert (table.values["kml_m"][0], table.values["kmt_m"][0]) == (210.3, 10.333)


@pytest.mark.parametrize(
    "rows",
    [
        [["Draft", "LCB", "", "KMt"], [3.0, 1.25, "F", 12.6], [4.0, 0.0, "", 10.3], [5.0, 0.5, "A", 9.2]],
        [["Draft", "LCB from midships", "KMt"], [3.0, 1.25, 12.6], [4.0, 0.0, 10.3], [5.0, "(0.50)", 9.2]],
        [["Draft", "LCB", "KMt"], [3.0, "1.25 F", 12.6], [4.0, 0.0, 10.3], [5.0, "0.50a", 9.2]],
        [["Draft", "LCB from midships (+ aft)", "KMt"], [3.0, -1.25, 12.6], [4.0, 0.0, 10.3], [5.0, 0.5, 9.2]],
    ],
)
def test_lcb_from_midships(tmp_path, rows):
    table = hydrostatics_of(text_file(tmp_path, rows))
    assert (table.values["lcb_m"].tolist(), table.x_origin, table.ignored) == ([1.25, 0, -0.5], "midships", ())
    assert table.origin_at(0, 100) == 50


def test_feet_and_long_tons(tmp_path):
    rows = [[tonnes / LONG_TON, *(kn / FOOT for kn in row)] for tonnes, row in zip(TONNES, KN, strict=True)]
    assert_is_the_table(kn_of(text_file(tmp_path, [["KN in feet"], ["Displ (LT)", *HEELS], *rows])))
    assert_is_the_table(kn_of(text_file(tmp_path, [["Displ", *HEELS], *rows]), table_units="imperial"))
    rows = [
        ["Draft (ft)", "Displ. (long tons)", "KMT", "TPI", "MT1"],
        [10, 1000, 30, 50, 1200],
        [11, 1600, 29, 50, 1200],
    ]
    first = {key: values[0] for key, values in hydrostatics_of(text_file(tmp_path, rows)).values.items()}
    expected = {"draft_m": 3.048, "displacement_t": 1016.047, "kmt_m": 9.144, "tpc_t_cm": 20.001, "mct_tm_cm": 146.311}
    assert first == pytest.approx(expected | {"trim_m": 0}, abs=1e-3)


def test_older_cross_curves_with_an_assumed_kg(tmp_path):
    rows = [[row[0], *(row[1:] - 6 * np.sin(np.radians(HEELS))).tolist()] for row in BODY]
    assert_is_the_table(kn_of(text_file(tmp_path, [["GZ for an assumed KG of 6.0 m"], HEAD, *rows])))
    assert_is_the_table(kn_of(text_file(tmp_path, [HEAD, *rows]), assumed_kg=6))


def test_levers_to_port_printed_without_their_sign(tmp_path):
    table = kn_of(text_file(tmp_path, [["Displ", "20° port", "20° stbd"], [6150, 4.4, 4.5], [8200, 3.6, 3.7]]))
    assert (table.heels.tolist(), table.kn[0].tolist()) == ([-20, 20], [-4.4, 4.5])


def test_columns_named_by_option(tmp_path):
    path = text_file(tmp_path, [["W", "a", "b", "c", "e"], *BODY])
    columns = {"W": "displacement", "a": "kn 10", "b": "20", "column D": "KN 30", "column 5": "kn 40"}
    assert_is_the_table(kn_of(path, columns=columns))


@pytest.mark.parametrize(
    ("sheets", "named"),
    [
        ({"Intact": [HEAD, *BODY], "Old": [HEAD, *at_trim(1)]}, "--kn-sheet"),
        ({"A": [HEAD, *BODY], "B": [HEAD, *([row[0] + 500, *row[1:]] for row in BODY)]}, "--kn-sheet"),
        ({"A": [["", *HEAD[1:]], *([draft, *row] for draft, row in zip(DRAFTS, KN, strict=True))]}, "--columns"),
        ({"A": [["Displ A", "Displ B", *HEAD[1:]], *([row[0] + 9, *row] for row in BODY)]}, "--columns"),
        ({"A": headed("GZ {}")}, "--assumed-kg"),
        ({"A": [["KN, assumed KG = 6 m"], HEAD, *BODY]}, "--assumed-kg"),
        ({"A": [["Lengths in feet or metres"], ["Trim in metres"], HEAD, *BODY]}, "--table-units"),
        ({"A": [HEAD, BODY[0], [8200, 1.817, "3.7Z3", 5.457, 6.417]]}, "cell C3"),
        ({"A": [HEAD, BODY[0], ["82O0", *KN[1]], BODY[2]]}, "cell A3"),
        ({"A": [HEAD, BODY[0], ["", *KN[1]], BODY[2]]}, "cell B3"),
        ({"A": [["Trim", *HEAD], [1, *BODY[0]], ["n/a", *BODY[1]]]}, "cell A3"),
        ({"A": HYDROSTATICS}, "no KN table"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused(tmp_path, sheets, named):
    with pytest.raises(hydro.InputError, match=named):
        kn_of(workbook(tmp_path, sheets))


def test_a_sheet_chosen_by_option(tmp_path):
    path = workbook(tmp_path, {"Intact": [HEAD, *BODY], "Old": [HEAD, *at_trim(1)]})
    assert_is_the_table(kn_of(path, kn_sheet="int*"))
    with pytest.raises(hydro.InputError, match="Did you mean 'Intact'"):
        kn_of(path, kn_sheet="Intakt")


@pytest.mark.parametrize(
    "options",
    [{"table_units": "yd"}, {"columns": "W"}, {"columns": "W=weight"}, {"x_origin": "bow"}, {"assumed_kg": "nan"}],
)
def test_bad_options(options):
    with pytest.raises(hydro.InputError, match=next(iter(options))):
        TableOptions.checked(**options)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", "transposed", "semicolons"])
def test_our_own_output_with_its_basis(tmp_path, box_file, suffix):
    hull = hydro.load_hull(box_file, density=1.0, ap=2, fp=98)
    result = hydro.cross_curves(
        hull, displacements=[6000, 8000, 25000], heels=[-7.5, 0, 30], trims=[-1, 0.5], fixed_trim=True, vcg=4
    )
    hydro.save(result, path := tmp_path / f"kn{suffix if '.' in suffix else '.csv'}")
    if "." not in suffix:
        rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        path = text_file(tmp_path, turned(rows) if suffix == "transposed" else rows, ";", "utf-16")
    table = kn_of(path)
    assert table.trim.tolist() == [-1, -1, 0.5, 0.5]
    assert table.kn == pytest.approx(result.kn[:, :2].reshape(4, 3), abs=1e-9)
    stated = table.stated
    assert (stated.trim_mode, stated.vcg, stated.density, stated.ap, stated.fp) == ("fixed", 4, 1, 2, 98)
    assert table.warnings == ()


CELLS = st.sampled_from(
    [*HEAD, "Draft", "Trim", "Heel", "KN", "LCB", "F", "", "-", "trim 1", 0.0, 10, 20, 1.5, -3, 6150]
)


@given(st.lists(st.lists(CELLS, min_size=1, max_size=6), min_size=1, max_size=6))
def test_any_jumble_is_read_or_refused(tmp_path, rows):
    for read in (kn_of, hydrostatics_of):
        try:
            table = read(text_file(tmp_path, [*rows, *BODY]))
        except hydro.InputError as error:
            assert error.file
        else:
            assert np.isfinite(np.fmax(table.draft, table.displacement)).all()


def test_reading_loads_no_heavy_library():
    code = "import sys, hydro.files.printed_tables; sys.exit(bool({'numba', 'scipy', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("title", "trim", "lcb"),
    [
        ("Trim 1 m; trim + by stern; LCB + forward of midships", 1, 2),
        ("Trim -1.0 m ; LCB +ve fwd", -1, 2),
        ("Trim 1 m. Trim is positive by the head and LCB is positive aft of midships", -1, -2),
        ("Trim 1 m, positive is bow up", 1, 2),
        ("Trim 1.0 m down by the head", -1, 2),
        ("Fwd trim 1.0 m", -1, 2),
        ("Even keel; free to trim 1.025 t/m3", 0, 2),
    ],
)
def test_each_clause_of_a_title_speaks_for_its_own_subject(tmp_path, title, trim, lcb):
    (tmp_path / "t.csv").write_text(f'"{title}"\nDraft,Displ,LCB\n3,6000,2\n4,8000,2\n', encoding="utf-8")
    table = hydro.load_ship(hydrostatics_table=tmp_path / "t.csv").hydrostatics_table
    assert (table.trim[0], table.values["lcb_m"][0]) == (trim, lcb)


@pytest.mark.parametrize(
    "heading", ["MCT (t.m/m)", "MCT 1 m", "MTC (kNm/cm)", "Displ (kN)", "Displ (1000 t)", "VCB below WL"]
)
def test_a_unit_that_is_not_read_is_refused(tmp_path, heading):
    (tmp_path / "t.csv").write_text(f"Draft,KM,{heading}\n3,9,2\n4,8,3\n", encoding="utf-8")
    with pytest.raises(hydro.InputError, match="does not read"):
        hydro.load_ship(hydrostatics_table=tmp_path / "t.csv")
