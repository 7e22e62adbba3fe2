"""Single cells of a booklet's table: numbers with a unit or a side, marks for "no value", and printed digits."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from hydro.files.numerals import readings
from hydro.files.table_headings import plain

Cell = float | str | None

_MISSING = re.compile(r"[-_=*./x ]+|#?n ?[/.]? ?a\.?|nan|#nv|null|none|nil")
_SIDES = {"f": 1, "fwd": 1, "fore": 1, "forward": 1, "head": 1, "bow": 1, "a": -1, "aft": -1, "stern": -1}
_SUFFIXES = r"t|te|mt|tonnes?|tons?|lt|kg|m|mm|cm|ft|deg\w*"
_DRESSED = re.compile(
    rf"(?:(?P<label>[^\W\d]+)\.? ?[=:]? ?)??(?P<number>[-+]?[\d.,][\d.,' ]*?) ?(?P<unit>{_SUFFIXES})?\.?"
    rf" ?\(?(?:by )?(?P<side>{'|'.join(_SIDES)})?\)?\**"
)
_ACCOUNTING = re.compile(r"\((\d+[.,]\d+)\)|(\d+[.,]\d+)-", re.ASCII)  # Excel's other ways to show a negative
_FEET_AND_INCHES = re.compile(r"""(\d+) ?(?:'|’|ft) ?-? ?(\d+(?:\.\d+)?) ?(?:"|''|”|in)""")


class Figure(NamedTuple):
    value: float
    decimals: int
    unit: str = ""
    side: int = 0  # +1 forward, −1 aft
    label: str = ""


def is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_MISSING.fullmatch(plain(cell))))


def side_of(cell: Cell) -> int:
    return _SIDES.get(plain(cell).strip("(). "), 0) if isinstance(cell, str) else 0


def figure_of(cell: Cell, text: str, mark: str) -> Figure | None:
    """The number in a cell, if it holds one. `mark` is the sheet's decimal mark."""
    if isinstance(cell, float):
        return Figure(cell, _decimals(cell, text))
    return None if cell is None else _dressed(cell, mark)


def is_number(cell: Cell) -> bool:
    """Whether a cell counts towards a row of data. One with a degree sign may as well be a heading."""
    if not isinstance(cell, str):
        return cell is not None
    figure = _dressed(cell, ".")
    return figure is not None and not figure.unit.startswith("deg")


@lru_cache(maxsize=4096)
def _dressed(text: str, mark: str) -> Figure | None:
    if len(text) > 40:
        return None
    if feet := _FEET_AND_INCHES.fullmatch(text):
        return Figure(int(feet[1]) + float(feet[2]) / 12, 4, "ft")
    if negative := _ACCOUNTING.fullmatch(text):
        number = (negative[1] or negative[2]).replace(",", ".")
        return Figure(-float(number) + 0.0, len(number.partition(".")[2]))
    parts = _DRESSED.fullmatch(plain(text).removesuffix(" (fixed)").removesuffix(" (free)"))
    if not parts or not (found := readings(parts["number"].strip())):
        return None
    label, unit, side = parts["label"] or "", parts["unit"] or "", _SIDES.get(parts["side"], 0)
    if label in _SIDES:
        label, side = "", _SIDES[label]
    if label and not re.fullmatch(r"δ|d|t|disp\w*|draft|draught", label):
        return None
    # Lengths have no thousands, so their mark is a decimal one.
    value = min(found.values(), key=abs) if side or unit in ("m", "ft") else found.get(mark, next(iter(found.values())))
    return Figure(value, _decimals(value, parts["number"].strip()), unit, side, label)


def _decimals(value: float, text: str) -> int:
    if typed := re.search(r"[.,](\d+)$", text):
        places = len(typed[1])
        if math.isclose(int(re.sub(r"\D", "", text)) / 10**places, abs(value), rel_tol=1e-12):
            return min(places, 12)
    return next((places for places in range(12) if round(value, places) == value), 12)
