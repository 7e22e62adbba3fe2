"""Splits a text table into cells, at a separator or at blanks."""

import csv
import re
from collections import Counter

from hydro.errors import InputError, excerpt
from hydro.files.aligned import split_aligned
from hydro.files.numerals import readings

BLANKS = " "
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)  # the earlier ones are less likely to mean anything else
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"^[-+.,\d]*\d[\s;|]+[-+.,\d\s;|]*$|(?:\S\s\s|\s\d+\s)\s*[-+]?\d+$")
_SPLIT_THOUSANDS = re.compile(r"(?:^|,)-?([1-9]\d{0,2},\d{3}(?:\.\d*)?)(?:,|$)")
_NOT_A_COMMENT = re.compile(r"#(?:\d|#+$|N/A|NV$|[A-Z/0]+[!?]$)")  # "#2 hold", and Excel's errors


def is_comment(cells: list[str]) -> bool:
    first, rest = cells[0].strip(), [cell for cell in cells[1:] if cell.strip()]
    if not first.startswith("#"):
        return False
    return not (rest and (first == "#" or _NOT_A_COMMENT.match(first)))  # "#" alone heads a column of item numbers


def split_text(text: str) -> tuple[list[list[str]], str]:
    """The cells of each line, and the separator. A comment line has one cell."""
    lines = text.rstrip().split("\n")
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    if declared := _DECLARATION.fullmatch(lines[first].lstrip()):
        separator, lines[first] = declared[1], ""
    else:
        separator = _find_separator(lines)
    if separator == BLANKS:
        remarks = [bool(re.match(r"\s*#(?!\d|\s{2,}\S+\s{2,})", line)) for line in lines]
        rows = split_aligned(["" if remark else line for line, remark in zip(lines, remarks, strict=True)])
        return [[line] if remark else row for line, remark, row in zip(lines, remarks, rows, strict=True)], separator
    rows = _split(lines, separator)
    if separator == ",":
        _check_split_thousands(rows)
    return rows, separator


def _find_separator(lines: list[str]) -> str:
    lines = [line[:2000] for line in lines if line.strip() and not re.match(r'[ "]*#[ #]', line)]
    sample = lines[:: len(lines) // 200 + 1]
    scores = [sum(_splits_well(line, separator) for line in sample) for separator in _SEPARATORS]
    if not any(scores):
        scores = [sum(separator in line for line in sample) for separator in _SEPARATORS]
    # Titles split well at blanks, so the best score need not win.
    return next(separator for separator, score in zip(_SEPARATORS, scores, strict=True) if 3 * score >= max(scores))


def _splits_well(line: str, separator: str) -> bool:
    cells = line.split() if separator == BLANKS else [cell.strip() for cell in _cells(line, separator)]
    others = [cell for cell in cells if not readings(cell)]
    return len(cells) > max(1, len(others)) and not any(_RUN_TOGETHER.search(cell[-80:]) for cell in others)


def _cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _split(lines: list[str], separator: str) -> list[list[str]]:
    opens = re.compile(rf'(?:^|{re.escape(separator)}) *"(?:[^"]|"")*$')
    closed = re.compile(rf'(?:^|(?<={re.escape(separator)})) *"(?:[^"]|"")*"(?!")')
    rows: list[list[str]] = []
    while len(rows) < len(lines):
        start = stop = len(rows)
        record = lines[start]
        # A quoted heading may run over several lines. A stray quote must not swallow the rows under it.
        while '"' in record and not record.lstrip().startswith("#") and opens.search(closed.sub("", record)):
            stop += 1
            if stop == len(lines) or stop - start > 20:
                raise InputError("a quotation mark opens here and never closes", "Remove it.", f"line {start + 1}")
            record += " " + lines[stop]
        try:
            cells = _cells(record, separator)
        except (csv.Error, ValueError) as error:
            raise InputError(f"it cannot be split ({error})", "Save it again as CSV.", f"line {start + 1}") from None
        rows.append([separator.join(cells).rstrip(separator + " ")] if is_comment(cells) else cells)
        rows += [[] for _ in range(stop - start)]
    return rows


def _check_split_thousands(rows: list[list[str]]) -> None:
    """An unquoted 4,200 in a comma-separated row pushes the rest of the row into the wrong columns."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    usual = max(widths, key=widths.__getitem__, default=0)
    widest = 0
    for line, row in enumerate(rows, start=1):
        if len(row) > widest >= usual and row[-1].strip() and (split := _SPLIT_THOUSANDS.search(",".join(row))):
            raise InputError(
                f"this row has more cells than those above it, and {excerpt(split[1])} may be one number",
                "Leave out the thousands separator, or give every row as many cells.",
                f"line {line}",
            )
        widest = max(widest, len(row))
