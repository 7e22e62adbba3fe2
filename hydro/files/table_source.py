"""The sheets of a file that holds booklet tables, be it text, a workbook or hydro's own JSON."""

import hashlib
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hydro import inputs
from hydro.errors import InputError
from hydro.files.disk import read_bytes
from hydro.files.grid import MAX_TABLE_BYTES, Sheet, read_sheets
from hydro.files.numerals import readings
from hydro.files.table_layout import View
from hydro.files.table_titles import basis_in, is_own
from hydro.files.text import decode
from hydro.stability.printed import StatedBasis

_JSON_BASIS = {"vcg": "vcg_m", "lcg": "lcg_m", "density": "density_t_m3", "shell_factor": "shell_factor"}
_JSON_BASIS |= {"ap": "ap_m", "fp": "fp_m"}


@dataclass(frozen=True)
class Source:
    sha256: str
    views: list[View]
    own_basis: StatedBasis | None  # if this program wrote the file


def open_source(path: Path) -> Source:
    data = read_bytes(path, MAX_TABLE_BYTES)
    sha256 = hashlib.sha256(data).hexdigest()
    if path.suffix.lower() == ".json" or decode(data[:200]).lstrip().startswith("{"):
        return Source(sha256, *_from_json(decode(data)))
    views = [View.of(_with_trim_row(sheet)) for sheet in read_sheets(data, path.suffix)]
    for view in views:
        candidates = [view.sheet.comments]
        if len(view.rows) < 200 and len(view.rows[0]) < 200:  # a sheet that holds the basis alone
            candidates += [[way.line(row) for row in range(len(way.rows))] for way in (view, view.turned())]
        for lines in filter(is_own, candidates):
            return Source(sha256, views, basis_in(lines, own=True))
    return Source(sha256, views, None)


def _with_trim_row(sheet: Sheet) -> Sheet:
    """When our own CSV is transposed whole, its first row starts with the # lines and so passes for one."""
    found = re.fullmatch(r"(.*)([,;\t|])trim_m\2(.*)", sheet.comments[0]) if sheet.comments else None
    headings = [row.index("draft_m") for row in sheet.rows if "draft_m" in row]
    if not found or not headings or any(sheet.texts[0]):
        return sheet
    texts = ([""] * headings[0] + ["trim_m", *found[3].split(found[2])] + [""] * len(sheet.rows[0]))[
        : len(sheet.rows[0])
    ]
    cells = [min(readings(text).values(), key=abs, default=text or None) for text in texts]
    comments = [line.strip(' "') for line in re.split(r'[,;\t|]"?# ', found[1])]
    for column in range(min(len(comments), headings[0])):  # what Excel split off at commas lies under each
        comments[column] = ", ".join([comments[column], *(row[column] for row in sheet.texts if row[column])])
    return replace(sheet, rows=[cells, *sheet.rows[1:]], texts=[texts, *sheet.texts[1:]], comments=comments)


def _from_json(text: str) -> tuple[list[View], StatedBasis]:
    try:
        content = json.loads(text, parse_int=float, parse_constant=str)
        keys = list(content["rows"][0])
        rows: list[list[Any]] = [keys, *([row.get(key) for key in keys] for row in content["rows"])]
        basis = dict(content.get("basis") or {})
    except json.JSONDecodeError as error:
        raise InputError(f"it is not whole JSON ({error.msg})", "Write it again.", f"line {error.lineno}") from None
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError("it has no rows", "Give the JSON of hydro kn or hydro hydrostatics.") from None
    rows = [[cell if cell is None or isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    texts = [[f"{cell:.12f}" if isinstance(cell, float) else cell or "" for cell in row] for row in rows]
    stated: dict[str, Any] = {
        name: inputs.number(basis[key], key) for name, key in _JSON_BASIS.items() if basis.get(key) is not None
    }
    stated["trim_mode"] = basis.get("trim_mode") if basis.get("trim_mode") in ("free", "fixed") else None
    stated["damage"] = basis.get("damage") and str(basis["damage"])
    view = View(Sheet("", rows, texts, []), rows, texts, ".", lambda row, column: f"row {row}, {keys[column]}")
    return [view], StatedBasis(**stated)
