"""Finds the block of offsets on a sheet, and what the words round it say about units and spacing."""

import re
from dataclasses import dataclass

from hydro.errors import InputError, excerpt
from hydro.files.grid import Sheet
from hydro.files.numerals import readings

STATION = r"stations?|stn?s?|sta|sections?|sect?|ord(?:inate)?s?|frames?|fr|spant(?:en)?|spt"
WATERLINE = r"water ?lines?|w\.?l|wasserlinien?|heights?"
_ROLES = {
    "x": rf"{STATION}|x|dist\w*|long\w*|position",
    "z": rf"{WATERLINE}|z|vert\w*",
    "y": r"(?:half.?)?(?:breadth|beam|width)s?|offsets?|y|transv\w*",
}
_UNITS = {
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "m": r"m|met(?:er|re)s?",
    "ft": r"(?:ft|feet)\W+in\w*\W+(?:and )?(?:eighths|8ths)|ft|feet|foot",
    "in": r"inch(?:es)?|in",
}
_UNIT = "|".join(_UNITS.values())
# "m" and "in" count only where they can be nothing else, and "Lpp 100 m" says nothing of the table.
_MENTION = re.compile(
    rf"(?:^|[(\[_/:=]\s*|\bin )(m|in)(?=\s*(?:$|[)\],;]|\.$))|(?<![a-z\d])(?<!\d )(?!m\b|in\b)({_UNIT})\b"
)
_LABEL = re.compile(
    rf"(?:(?P<before>{STATION}|{WATERLINE}|x|z)[ .=_:#]*)?(?P<number>[-+−]?[\d.,]*\d)\s*[(\[]?(?P<unit>{_UNIT}|'|\")?"
    rf"[)\]]?\s*(?P<after>{WATERLINE})?\.?"
)
_EIGHTHS = re.compile(r"(\d{1,3}) ?- ?(0?\d|1[01]) ?- ?([0-7])([-+]?)")
_FEET_INCHES = re.compile(r"(\d+)['′][ -]*(\d+(?:\.\d+)?)(?: (\d+)/([1-9]\d?))?[\"″]")
_NAMED_STATION = re.compile(r"[af]\.?p\.?p?|\d* ?(?:[¼½¾]|\d/\d)")
_NOTHING = re.compile(r"[-–—−]+|nan|n/a")


@dataclass(frozen=True)
class Cell:
    row: int
    column: int
    text: str
    value: float | None = None
    unit: str | None = None  # written in the cell itself
    label: str = ""  # such as "wl" in "WL 2"
    dash: bool = False

    @property
    def tabular(self) -> bool:
        """Whether it belongs among numbers rather than among words."""
        return self.value is not None or self.dash or bool(self.label)


@dataclass(frozen=True)
class Block:
    sheet: Sheet
    rows: list[list[Cell]]
    heading: list[Cell]  # the words directly over each column
    unit_row: dict[int, str]  # by column
    notes: list[str]  # every other line, in lower case

    def place(self, cell: Cell) -> str:
        return self.sheet.place(cell.row, cell.column)

    def number(self, cell: Cell) -> float:
        if cell.value is None or abs(cell.value) > 1e9:
            cause = f"{excerpt(cell.text)} is not a length" if cell.text else "a number is missing"
            remedy = "Type a number."
            if re.match(r"\d{4}-\d\d-\d\d", cell.text):
                remedy = "The spreadsheet made a date of it: format the cells as text and type them again."
            raise InputError(cause, remedy, self.place(cell))
        return cell.value

    def spacing(self, of: str) -> tuple[float, str | None] | None:
        """The value and unit in a line such as "Station spacing, 5 m"."""
        for note in self.notes:
            if found := re.search(rf"\b(?:{of})\W+(?:spacing|interval)([^\d]{{0,12}})(\d[-\d.,]*\d|\d),? ?(\w*)", note):
                values = set(readings(found[2]).values()) or {_compound(found[2]) or 0.0}
                value = float(found[2]) if len(values) > 1 and "." in found[2] else min(values)
                if value > 0:
                    return value, unit_named(found[3]) or unit_in(found[1].strip())
        return None


def unit_named(word: str) -> str | None:
    word = {"'": "ft", '"': "in"}.get(word, word)
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, word)), None)


def unit_in(text: str) -> str | None:
    found = _MENTION.search(text.lower())
    return unit_named(found[1] or found[2]) if found else None


def role_of(text: str) -> str | None:
    """Which of x, y and z the words speak of first."""
    found = re.search(
        "|".join(rf"(?<![a-z])(?P<{role}>{names})(?![a-z])" for role, names in _ROLES.items()), text.lower()
    )
    return found.lastgroup if found else None


def find_block(sheet: Sheet) -> Block:
    runs: list[list[list[Cell]]] = [[]]
    words: list[list[Cell]] = []
    unit_rows = []
    for row, values in enumerate(sheet.rows):
        cells = [_cell(row, column, value, sheet.texts[row][column]) for column, value in enumerate(values)]
        filled = [cell for cell in cells if cell.text]
        count = sum(cell.tabular for cell in filled)
        if all(cell.dash for cell in filled):
            continue
        if not count and len(filled) > 1 and all(unit_named(cell.text.lower().strip("()[]")) for cell in filled[1:]):
            unit_rows.append(cells)
        elif (count > 1 and 2 * count >= len(filled)) or (filled[0].tabular and runs[-1]):
            runs[-1].append(cells)
        else:
            words.append(cells)
            runs.append([])
    runs.sort(key=lambda run: -sum(cell.tabular for row in run for cell in row))
    rows = runs[0]
    if len(rows) < 3:
        raise InputError(
            "there is no table of offsets in it",
            "Give half-breadths by station and waterline, or columns x, y and z.",
            f"sheet '{sheet.name}'" if sheet.name else "",
        )
    _check_alone(sheet, runs)
    above = [cells for cells in words if cells[0].row < rows[0][0].row]
    units = {
        cell.column: unit
        for cells in unit_rows
        for cell in cells
        if (unit := unit_named(cell.text.lower().strip("()[]")))
    }
    lines = [", ".join(cell.text for cell in cells if cell.text) for cells in words + (rows[:1] if not above else [])]
    return Block(sheet, rows, above[-1] if above else [], units, [line.lower() for line in lines + sheet.comments])


def _check_alone(sheet: Sheet, runs: list[list[list[Cell]]]) -> None:
    """Rows cut off by a line of words would be lost without a sign."""
    first = runs[0][0][0].row
    width = sum(cell.tabular for cell in runs[0][1])
    for run in runs[1:]:
        wide = any(sum(cell.tabular for cell in row) >= max(3, width - 1) for row in run)
        if wide and (len(run) > 1 or run[0][0].row > first):
            raise InputError(
                "a line of words parts two blocks of numbers",
                "Keep one table of half-breadths on the sheet, with numbers alone in its rows.",
                sheet.place(max(first, run[0][0].row) - 1),
            )


def _cell(row: int, column: int, value: float | str | None, text: str) -> Cell:
    if not isinstance(value, str):
        return Cell(row, column, text, value)
    word = value.lower()
    if (feet := _compound(word)) is not None:
        return Cell(row, column, text, feet, "ft")
    if (label := _LABEL.fullmatch(word)) and (values := readings(label["number"])):
        # No cell can settle the mark in "WL 1.500". A wrong one fails the check of the hull's proportions.
        unit = unit_named(label["unit"] or "")
        return Cell(row, column, text, min(values.values(), key=abs), unit, label["before"] or label["after"] or "")
    if re.fullmatch(r"b\.?l\.?|base ?line|base", word):
        return Cell(row, column, text, 0.0, label="wl")
    if _NAMED_STATION.fullmatch(word):
        return Cell(row, column, text, label="station")
    return Cell(row, column, text, dash=bool(_NOTHING.fullmatch(word)))


def _compound(word: str) -> float | None:
    """Feet, from 12-3-4 (a closing + or − is a sixteenth of an inch) or 12' 3 1/2"."""
    if found := _EIGHTHS.fullmatch(word):
        return int(found[1]) + int(found[2]) / 12 + (int(found[3]) + {"": 0, "+": 0.5, "-": -0.5}[found[4]]) / 96
    if len(word) < 30 and (found := _FEET_INCHES.fullmatch(word)):
        return int(found[1]) + (float(found[2]) + int(found[3] or 0) / int(found[4] or 1)) / 12
    return None
