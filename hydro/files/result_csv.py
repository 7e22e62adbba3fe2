"""A result as CSV: its basis in # lines, one header line, then the rows."""

import csv
import io
import re
from typing import Any

from hydro.results import Result, plain, plain_ascii

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(result: Result) -> bytes:
    lines = [
        f"{result.title}: {result.basis['name']}",
        *(f"{label}: {text}" for label, text in result._basis_lines()),
        *result._flat_lines(),
        *result._conclusions(),
        *(f"Warning: {warning}" for warning in result.warnings),
    ]
    out = io.StringIO()
    out.writelines(f"# {_inert(plain_ascii(line))}\n" for line in lines)
    table = result._flat_table()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(column.key for column in table.columns)
    writer.writerows([csv_cell(value) for value in row] for row in table.rows)
    text = out.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read UTF-8


def csv_cell(value: Any) -> str:
    value = plain(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_START) else value
    return f"{round(value, 10) + 0:.12g}"


def _inert(line: str) -> str:
    """A comment line in which no field, split at any separator, can start a formula."""
    line = " ".join(line.split()).replace('"', "'")
    return re.sub(r"([,;]\s*)([=+\-@])", r"\1'\2", line)
