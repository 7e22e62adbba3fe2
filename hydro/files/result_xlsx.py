"""Results as a workbook: a sheet for each table, and one for the basis."""

import io
import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from hydro.errors import InputError
from hydro.results import Result, Table, plain

_MOST_COLUMNS, _MOST_SHEETS = 16_384, 500


def xlsx_bytes(result: Result) -> bytes:
    import xlsxwriter

    tables = result._sheets()
    if len(tables) > _MOST_SHEETS or any(len(table.columns) > _MOST_COLUMNS for table in tables):
        raise InputError("the result has too many tables or columns for a workbook", "Write it as CSV or JSON.")
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        taken = {"basis"}
        for table in tables:
            sheet = book.add_worksheet(_sheet_name(table.sheet or table.title, taken))
            _write_table(sheet, style, table, result.basis["name"])
        lines = [
            (result.title, result.basis["name"]),
            *result._basis_lines(),
            *(("Note", line) for line in result._conclusions()),
            *(("Warning", warning) for warning in result.warnings),
        ]
        _write_basis(book.add_worksheet("Basis"), style, lines)
    return out.getvalue()


def _sheet_name(wanted: str, taken: set[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)[:31].strip("' ") or "Sheet"
    name, copy = base, 1
    while name.casefold() in taken or name.casefold() == "history":  # Excel keeps that name for itself
        copy += 1
        name = f"{base[:25]} ({copy})"
    taken.add(name.casefold())
    return name


def _write_table(sheet: Any, style: Any, table: Table, ship: str) -> None:
    # Only write_string takes text, so none of it can become a formula or a link.
    sheet.write_string(0, 0, table.title, style(bold=True, font_size=13))
    sheet.write_string(1, 0, f"{ship}. The basis is on the last sheet.")
    top = 3
    for place, column in enumerate(table.columns):
        values = [plain(row[place]) for row in table.rows]
        wordy = any(isinstance(value, str) for value in values)
        heading = f"{column.heading} ({column.unit})" if column.unit and column.heading[-1:] != "°" else column.heading
        sheet.write_string(top, place, heading, style(bold=True, bottom=1, align="left" if wordy else "right"))
        width = max([len(heading), 7, *(len(column.text(value)) for value in values[:200])])
        sheet.set_column(place, place, min(width, 90) + 2)
        for index, value in enumerate(values):
            look: dict[str, Any] = {"num_format": f"{0:.{getattr(value, 'decimals', column.decimals)}f}"}
            if (index, place) in table.marked:
                look |= {"bg_color": "#FFC7CE", "font_color": "#9C0006", "bold": True}
            if isinstance(value, str):
                sheet.write_string(top + 1 + index, place, value, style(**look))
            elif value is not None:
                sheet.write_number(top + 1 + index, place, round(value, 12) + 0.0, style(**look))
    for index, note in enumerate(table.notes):
        sheet.write_string(top + len(table.rows) + 2 + index, 0, note)
    sheet.freeze_panes(top + 1, table.stub)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(top)


def _write_basis(sheet: Any, style: Any, lines: Sequence[tuple[str, str]]) -> None:
    sheet.set_column(0, 0, 26, style(bold=True, valign="top"))
    sheet.set_column(1, 1, 110, style(text_wrap=True, valign="top"))
    for index, (label, text) in enumerate(lines):
        sheet.write_string(index, 0, label)
        sheet.write_string(index, 1, text)
