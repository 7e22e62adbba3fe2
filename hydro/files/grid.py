"""The one reader of people's tables: CSV, TSV, text and workbooks, as rectangles of numbers and text."""

import math
import re
from dataclasses import dataclass, replace

from hydro.errors import InputError
from hydro.files.delimited import is_comment, split_text
from hydro.files.disk import check_size
from hydro.files.numerals import parse_cells
from hydro.files.text import decode
from hydro.files.workbook import COMPOUND, ZIP, Cells, check_extent, read_workbook

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".prn", ".dat", *_WORKBOOK_SUFFIXES)
MAX_TABLE_BYTES = 2**25

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-+]?[\d.,]+)""")  # Excel's two ways


@dataclass(frozen=True)
class Sheet:
    """Rows and columns count from 0 and lie where the file has them. A comment leaves an empty row."""

    name: str  # empty for a text file
    rows: list[list[float | str | None]]
    texts: list[list[str]]  # as typed, and "" if empty; a workbook's numbers in their shortest form
    comments: list[str]  # the lines that start with #, without it

    def place(self, row: int, column: int | None = None) -> str:
        """A row or a cell, as a message names it."""
        if not self.name:
            return f"line {row + 1}" + ("" if column is None else f", column {column + 1}")
        return f"sheet '{self.name}', " + (f"row {row + 1}" if column is None else f"cell {_letters(column)}{row + 1}")


def read_sheets(data: bytes, suffix: str) -> list[Sheet]:
    """Every visible sheet that holds anything. The content tells the format, whatever the suffix claims."""
    check_size(len(data), MAX_TABLE_BYTES)
    if data.startswith((ZIP, COMPOUND)):
        sheets = [_sheet(name, cells, "") for name, cells in read_workbook(data).items()]
    else:
        rows, separator = split_text(_table_text(data, suffix))
        sheets = [_sheet("", [list(row) for row in rows], separator)]
    sheets = [sheet for sheet in sheets if any(map(any, sheet.texts))]
    if not sheets:
        raise InputError("there is no table in it", "Check that it is the right file, and that its sheet is visible.")
    return sheets


def _table_text(data: bytes, suffix: str) -> str:
    text = decode(data)
    if re.match(r"\s*<(\?xml|html|!doctype|table)", text, re.IGNORECASE):
        raise InputError("it is a web page or XML, not a table", "Open it in Excel and save it as XLSX.")
    if binary := re.search(r"[\x00-\x08]", text):
        kind = "a workbook" if suffix.lower() in _WORKBOOK_SUFFIXES else "text"
        line = text.count("\n", 0, binary.start()) + 1
        raise InputError(f"it is damaged or not {kind}", "Save it again as XLSX or CSV.", f"line {line}")
    check_extent(text.count("\n"), 1)
    return text


def _sheet(name: str, typed: Cells, separator: str) -> Sheet:
    comments, cells = [], []
    for row in typed:
        words = [_text(value) for value in row]
        if words and is_comment(words):
            # Excel splits a comment at its commas.
            comments.append(",".join(words).rstrip(", ").strip().lstrip("#").strip())
            row = []
        row = [_tidy(value) for value in row]
        while row and row[-1] is None:
            row.pop()
        cells.append(row)
    width = max(map(len, cells), default=0)
    check_extent(len(cells), width)
    cells = [row + [None] * (width - len(row)) for row in cells]
    sheet = Sheet(name, cells, [[_text(value) for value in row] for row in cells], comments)
    return replace(sheet, rows=parse_cells(cells, separator, sheet.place))


def _tidy(value: float | str | None) -> float | str | None:
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    text = " ".join((value or "").translate(_INVISIBLE).split())
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        text = kept[1] or kept[2] or ""
    return text or None


def _text(value: float | str | None) -> str:
    return f"{value:.15g}" if isinstance(value, float) else value or ""


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
