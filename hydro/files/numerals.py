"""Numbers as people type them, and which of the comma and the dot is a sheet's decimal mark."""

import math
import re
from collections import defaultdict
from collections.abc import Callable

from hydro.errors import InputError, excerpt

_PLAIN = str.maketrans(
    dict.fromkeys("−–‒‐‑－", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007", " ")
    | dict.fromkeys("’ʼ", "'")
    | dict(zip("０１２３４５６７８９．＋", "0123456789.+", strict=True))
)
_OTHER_MARK = {".": ",", ",": "."}


def _pattern(mark: str) -> re.Pattern[str]:
    groups = [rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+" for group in (" ", "'", _OTHER_MARK[mark])]
    if mark == ".":
        groups.append(r"[1-9]\d?(?:,\d\d)+,\d{3}")  # lakhs and crores
    return re.compile(rf"[-+]?(?=[{mark}]?\d)(?:\d*|{'|'.join(groups)})(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}


def readings(text: str) -> dict[str, float]:
    """The number that the text is, for each decimal mark under which it is one."""
    found = {}
    if len(text) <= 60:
        text = text.translate(_PLAIN)
        for mark, pattern in _PATTERNS.items():
            if pattern.fullmatch(text):
                digits = text.replace(_OTHER_MARK[mark], "").replace(" ", "").replace("'", "")
                if math.isfinite(value := float(digits.replace(mark, "."))):
                    found[mark] = value + 0.0
    return found


def parse_cells(
    cells: list[list[float | str | None]], separator: str, place: Callable[[int, int], str]
) -> list[list[float | str | None]]:
    """The cells, with text that is a number made one. `1,234` is settled by the other cells, or refused."""
    rows = [list(row) for row in cells]
    marks: defaultdict[int, set[str]] = defaultdict(set)  # that each column is seen to use
    doubtful = []
    ungrouped = False
    for row, values in enumerate(cells):
        for column, text in enumerate(values):
            if not isinstance(text, str) or not (found := readings(text)):
                continue
            if len(set(found.values())) > 1:
                doubtful.append((row, column, text, found))
                continue
            rows[row][column] = value = next(iter(found.values()))
            if len(found) == 1 and text[-1] != ",":
                marks[column].update(found)
            ungrouped |= text.isdigit() and value >= 1000

    seen = set().union(*marks.values()) or _implied(separator, {text[-4] for _, _, text, _ in doubtful}, ungrouped)
    for row, column, text, found in doubtful:
        choice = seen if len(seen) == 1 else marks[column]
        if len(choice) != 1:
            small, large = sorted(found.values(), key=abs)
            raise InputError(
                f"{excerpt(text)} may be {small:g} or {large:g}, and the rest of the table does not show which",
                f"Write it as {text}0 or as {large:g}, with one decimal mark throughout.",
                place(row, column),
            )
        rows[row][column] = found[next(iter(choice))]
    return rows


def _implied(separator: str, written: set[str], ungrouped: bool) -> set[str]:
    """The decimal mark of a table in which no number shows it."""
    if separator == "," and "." in written:
        return {"."}
    if separator == ";":  # the list separator wherever the comma is the decimal mark
        return {","} if "," in written else set()
    # A table that writes 8200 does not group thousands. In a workbook, each cell has a format of its own.
    return written if ungrouped and separator else set()
