"""The cells of XLSX, XLS and ODS workbooks, through calamine."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from hydro.errors import InputError
from hydro.files.disk import check_zip
from hydro.inputs import MAX_CELLS

Cells = list[list[float | str | None]]

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 2**27
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c( [^<>]*[^/<>])>(?=\s*<(?:\w+:)?(?:v|is|f)\b)(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,7})(\d{1,12})["']""")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)\b[^<>]*>([^<]+)")
_AGAIN = "Open it in a spreadsheet program and save it again as XLSX, without a password."


def check_extent(rows: int, columns: int, place: str = "") -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"the table spans {rows:,} rows by {columns:,} columns, and the limit is {MAX_CELLS:,} cells",
            "Copy the table alone to a new file.",
            place,
        )


def read_workbook(data: bytes) -> dict[str, Cells]:
    """The visible worksheets by name, each starting at cell A1."""
    import python_calamine as calamine

    if data.startswith(ZIP):
        check_zip(data, _MAX_UNPACKED)
    try:
        faults = _xlsx_faults(data) if data.startswith(ZIP) else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            about.name: _cells(book.get_sheet_by_name(about.name), faults.get(about.name, {}))
            for about in book.sheets_metadata
            if about.typ == calamine.SheetTypeEnum.WorkSheet and about.visible == calamine.SheetVisibleEnum.Visible
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # noqa: BLE001 - a panic in calamine is no Exception
        raise InputError(f"it is damaged, locked or not a workbook ({str(error)[:80]})", _AGAIN) from None


def _cells(sheet: Any, faults: dict[tuple[int, int], str]) -> Cells:
    rows, columns = (max(ends) + 1 for ends in zip(sheet.end or (-1, -1), *faults, strict=True))
    check_extent(rows, columns, f"sheet '{sheet.name}'")
    cells: Cells = [[None] * columns for _ in range(rows)]
    for row, values in enumerate(sheet.to_python(skip_empty_area=False) if sheet.end else []):
        cells[row][: len(values)] = [float(value) if type(value) in (int, float) else str(value) for value in values]
    for (row, column), text in faults.items():
        cells[row][column] = text
    # A merged cell can hide old values. Its own stays in the first cell alone, so that no sum counts it twice.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        for row in range(top, min(bottom + 1, rows)):
            for column in range(left + (row == top), min(right + 1, columns)):
                cells[row][column] = None
    return cells


def _xlsx_faults(data: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Errors and formulas never worked out, which calamine shows as empty. Checks each sheet's size on the way."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
        found = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            if sheet.get("state", "visible") == "visible":
                name = sheet.get("name", "")
                found[name] = _sheet_faults(archive.read(f"xl/{targets[link]}"), name)
        return found


def _sheet_faults(xml: bytes, name: str) -> dict[tuple[int, int], str]:
    faults, rows, columns = {}, 0, 0
    for cell in _FILLED_CELL.finditer(xml):
        if not (address := _ADDRESS.search(cell[1])):
            continue
        row, column = int(address[2]), 0
        for letter in address[1]:
            column = 26 * column + letter - 64
        rows, columns = max(rows, row), max(columns, column)
        check_extent(rows, columns, f"sheet '{name}', cell {(address[1] + address[2]).decode()}")
        value = _VALUE.search(cell[2])
        if b't="e"' in cell[1]:
            faults[row - 1, column - 1] = value[1].decode(errors="replace") if value else "#VALUE!"
        elif not value and b't="str"' not in cell[1] and (formula := re.search(rb"<(?:\w+:)?f\b.*?>([^<]*)", cell[2])):
            faults[row - 1, column - 1] = "=" + formula[1].decode(errors="replace")
    return faults
