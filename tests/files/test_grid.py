import contextlib
import io

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, table, text

from hydro.errors import InputError
from hydro.files.grid import read_sheets

from support import BOX_KN, run

TABLE = [["Name", "Mass", "VCG"], ["Lightship", 4200.0, 6.8], ["Hold 2", 12500.5, -0.125]]


def rows_of(content, encoding="utf-8"):
    (sheet,) = read_sheets(content.encode(encoding), ".csv")
    return sheet.rows


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xlsx(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "KN"
    for row in rows:
        book.active.append(row)
    change(book.active)
    return saved(book)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("KN")
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="KN")
    for values in rows:
        sheet.addElement(row := table.TableRow())
        for value in values:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            row.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    return saved(book)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    "content",
    [
        "Name,Mass,VCG\nLightship,4200,6.8\nHold 2,12500.5,-0.125\n",
        'Name, Mass, VCG,,\r\nLightship,"4,200",6.8,,\r\n"Hold 2", "12,500.5",−.125,,',
        "Name;Mass;VCG\nLightship;4.200;6,8\nHold 2;12.500,5;-0,125",
        "Name;Mass;VCG\nLightship;4'200;6.8\nHold 2;12’500.5;-1.25E-1",
        "Name\tMass\tVCG\nLightship\t4\u00a0200\t6,8\nHold 2\t12 500,5\t–0,125",
        'Name|Mass|VCG\nLightship|="4200"|+6.8\nHold 2|12500.5|-0.125',
        "Name          Mass      VCG\nLightship   4200.0    6.800\nHold 2     12500.5   -0.125",
        "Name          Mass      VCG\nLightship    4 200,0    6,800\nHold 2      12 500,5   -0,125",
        'Name Mass VCG\nLightship 4200 6,8\n"Hold 2" 12500,5 -0,125',
    ],
)
def test_text_tables(content, encoding):
    assert rows_of(content, encoding) == TABLE


@pytest.mark.parametrize("write", [xlsx, xls, ods])
@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_workbooks_under_any_name(write, suffix):
    (sheet,) = read_sheets(write([*TABLE[:2], ["Hold 2", " 12.500,5", -0.125]]), suffix)
    assert (sheet.name, sheet.rows, sheet.place(6, 27)) == ("KN", TABLE, "sheet 'KN', cell AB7")


def test_cells_keep_their_places_and_their_text():
    content = 'sep=;\n# made; by hand\nTitle, 2 °C\n\n"Two\nlines";t\n007;1,50\n'
    (sheet,) = read_sheets(content.encode("cp1252"), ".xls")
    assert [row[0] for row in sheet.rows] == [None, None, "Title, 2 °C", None, "Two lines", None, 7]
    assert (sheet.texts[6], sheet.comments) == (["007", "1,50"], ["made; by hand"])
    assert sheet.place(6, 1) == "line 7, column 2"


def test_a_gap_in_aligned_text_is_an_empty_cell():
    rows = rows_of(
        "Offsets of hull 12\nx (m)   WL 1   WL 2   WL 3\n  0.0           1.5    2.5\n 10.0    0.5    2.0    3.0"
    )
    assert rows[1:] == [["x (m)", "WL 1", "WL 2", "WL 3"], [0, None, 1.5, 2.5], [10, 0.5, 2, 3]]


def test_a_name_that_starts_with_a_hash_is_no_comment():
    assert rows_of("#,Mass\n#2 hold,30\n#N/A,1") == [["#", "Mass"], ["#2 hold", 30], ["#N/A", 1]]


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("1,234\t0,5", 1.234),
        ("1,234\t0.5", 1234),
        ("1.234\t0,5", 1234),
        ("1.234\t8200", 1.234),
        ("1.234,7", 1.234),
        ("1,234;7", 1.234),
        ("1,234\t2.5\n0,5\t1", 1.234),
    ],
)
def test_doubtful_numbers_follow_the_evidence(content, value):
    assert rows_of(content)[0][0] == value


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("a\tb\n7\t1,234", "line 2, column 2"),
        ("a;b\n7;1.234", "line 2, column 2"),
        ('a,b\n7,"1,234"', "line 2, column 2"),
        ("0.5\t0,5\t1,234", "line 1, column 3"),
        ("a,b,c\nx,1,2.5\ny,4,200,2.5\nz,1,2.5", "line 3"),
        ('a,b\n"x,1\ny,2', "line 2"),
        ("a,b\n1,\0\0\x012", "line 2"),
    ],
)
def test_refusals_name_the_place(content, place):
    with pytest.raises(InputError) as refusal:
        rows_of(content)
    assert refusal.value.place == place


def test_errors_and_unworked_formulas_are_not_empty_cells():
    (sheet,) = read_sheets(xlsx([["a", "#DIV/0!", "=1+2"]]), ".xlsx")
    assert sheet.rows == [["a", "#DIV/0!", "=1+2"]]


def test_a_merged_number_counts_once():
    (sheet,) = read_sheets(xlsx([[], [None, 5, 1], [None, 6, 2]], lambda sheet: sheet.merge_cells("B2:B3")), ".xlsx")
    assert sheet.rows == [[None] * 3, [None, 5, 1], [None, None, 2]]


def test_a_far_off_cell_is_refused_before_it_fills_the_memory():
    with pytest.raises(InputError, match="XFD1048576"):
        read_sheets(xlsx(TABLE, lambda sheet: sheet.cell(1048576, 16384, 1)), ".xlsx")


def test_our_own_csv_and_excels_copies_of_it(box_file, tmp_path):
    run("kn", box_file, "--drafts", "3,4", "--heels", "10,20", "-o", tmp_path / "kn.csv")
    content = (tmp_path / "kn.csv").read_text(encoding="utf-8-sig")
    (sheet,) = read_sheets(content.encode(), ".csv")
    assert sheet.rows[-1][sheet.rows[-3].index("kn_20deg_m")] == pytest.approx(BOX_KN[1], abs=1e-6)
    assert any(comment.startswith("Water: density 1.025") for comment in sheet.comments)
    padded = "\n".join(line + ",,," for line in content.splitlines()).encode()
    for copy in (padded, xlsx([line.split(",") for line in content.splitlines()])):
        (again,) = read_sheets(copy, ".csv")
        assert (again.rows, again.comments) == (sheet.rows, sheet.comments)


@settings(max_examples=300)
@given(st.text('0123456789,.;\t \n"#-e=sepx|', max_size=60))
def test_any_text_is_a_rectangle_or_refused(content):
    with contextlib.suppress(InputError):
        (sheet,) = read_sheets(content.encode(), ".txt")
        assert len({len(row) for row in sheet.rows + sheet.texts}) == 1


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_cut_short_is_refused(write):
    data = write(TABLE)
    for size in (10, 600, len(data) // 2):
        with pytest.raises(InputError, match="damaged"):
            read_sheets(data[:size], ".xlsx")
