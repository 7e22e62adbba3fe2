"""The borders of a grid of offsets: which holds the stations, which the waterlines, and where each lies."""

import re
from dataclasses import dataclass, replace

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.files.offset_cells import STATION, WATERLINE, Block, Cell, role_of, unit_in
from hydro.files.offset_units import unit_among

_NO_POSITIONS = (
    "Put each station's x in the first column and each waterline's height in the first row, with the corner empty."
)


@dataclass(frozen=True)
class Axis:
    """One border line. `cells` has an entry for each row or column of the body."""

    title: str
    cells: list[Cell]
    unit: str | None

    @property
    def values(self) -> Floats:
        return np.array([cell.value for cell in self.cells if cell.value is not None])

    @property
    def words(self) -> str:
        return " ".join([self.title.lower(), *dict.fromkeys(cell.label for cell in self.cells if cell.value)])

    @property
    def span(self) -> float:
        return float(np.ptp(self.values))

    @property
    def counts(self) -> bool:
        """Whether the values could number their lines: 0, ½, 1, 2 … 10, or 0, 2 … 20."""
        values = np.sort(self.values)
        step = np.diff(values).max()
        return bool((values * 4 % 1 == 0).all() and (step == 1 or (step == 2 and 20 <= values[-1] <= 22)))


@dataclass(frozen=True)
class Layout:
    stations: Axis
    waterlines: Axis
    body: list[list[Cell]]  # station × waterline
    stations_down: bool


def find_layout(block: Block) -> Layout:
    rows = _with_corner(block)
    left = next((index for index, cell in enumerate(rows[0]) if cell.tabular), 0)
    left = min(left, next(index for index in range(len(rows[0])) if _holds_values(rows, index)) + 3)
    edge = next((index for index in range(left) if _holds_values(rows, index)), None)
    top = 0 if edge is None else next(index for index, row in enumerate(rows) if row[edge].tabular)
    if not top or edge is None:
        raise InputError(
            "the offsets have no station positions or no waterline heights, so the hull's size is not known",
            _NO_POSITIONS,
            block.place(rows[0][0]),
        )
    # Words over a column, as "x (m)", may stand in the corner or on the line above it.
    over = {cell.column: cell.text for cell in block.heading if sum(bool(other.text) for other in block.heading) > 1}
    across = [_axis(" ".join(cell.text for cell in row[:left]) if top > 1 else "", row[left:]) for row in rows[:top]]
    down = [
        _axis(
            " ".join([over.get(rows[0][index].column, ""), *(row[index].text for row in rows[:top])]),
            [row[index] for row in rows[top:]],
            block.unit_row.get(rows[0][index].column),
        )
        for index in range(left)
    ]
    first, second = _positions(block, down), _positions(block, across)
    body = [row[left:] for row in rows[top:]]
    if _stations_first(block, first, second, down, across):
        return Layout(first, second, body, True)
    if role_of(first.title) == "x":  # a corner that speaks of the row beside it
        first, second = replace(first, title="", unit=unit_among(first.cells)), _axis(first.title, second.cells)
    return Layout(second, first, [list(line) for line in zip(*body, strict=True)], False)


def _holds_values(rows: list[list[Cell]], column: int) -> bool:
    return any(row[column].tabular for row in rows)


def _with_corner(block: Block) -> list[list[Cell]]:
    """The rows, with an empty corner where it was left out or filled with a 0."""
    used = [index for index in range(len(block.rows[0])) if any(row[index].text for row in block.rows)]
    rows = [[row[index] for index in used] for row in block.rows]
    head = rows[0]
    if head[0].tabular and _ordered([row[0] for row in rows[1:]]):
        corner = Cell(head[0].row, head[0].column, "")
        if not head[-1].text and _ordered(head[:-1]):
            rows[0] = [corner, *head[:-1]]
        elif not head[0].value and _ordered(head[1:]):
            rows[0] = [corner, *head[1:]]
    return rows


def _ordered(cells: list[Cell]) -> bool:
    steps = np.diff([np.nan if cell.value is None else cell.value for cell in cells])
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _axis(title: str, cells: list[Cell], unit: str | None = None) -> Axis:
    return Axis(title.strip(), cells, unit_among(cells) or unit or unit_in(title.strip()))


def _positions(block: Block, lines: list[Axis]) -> Axis:
    """Of the lines along one border, that which gives lengths rather than numbers or names."""
    lines = [line for line in lines if len(set(line.values)) > 1]
    if not lines:
        raise InputError("it needs two stations and two waterlines", _NO_POSITIONS, block.place(block.rows[0][0]))
    most = max(len(line.values) for line in lines)
    return max(
        (line for line in lines if 2 * len(line.values) > most),
        key=lambda line: (_says_length(line), not line.counts, not any(cell.label for cell in line.cells), line.span),
    )


def _says_length(axis: Axis) -> bool:
    return bool(axis.unit or re.search(r"(?<![a-z])(x|z|dist\w*|position|heights?)(?![a-z])", axis.words))


def _stations_first(block: Block, first: Axis, second: Axis, down: list[Axis], across: list[Axis]) -> bool:
    def labels(lines: list[Axis]) -> set[str | None]:
        return {role_of(cell.label) for line in lines for cell in line.cells if cell.label}

    says_yes, says_no = "x" in labels(down) or "z" in labels(across), "z" in labels(down) or "x" in labels(across)
    if says_yes != says_no:
        return says_yes
    named = role_of(first.title)
    if first.span > 2 * second.span and not (named == "z" and first.unit):
        return True
    # A corner may speak of the row beside it, but stations that look short are likelier to be numbered.
    if second.span > 2 * first.span and not (named == "x" and (first.counts or first.unit or block.spacing("frames?"))):
        return False
    if named not in ("x", "z"):
        raise InputError(
            "it does not show which are the stations and which the waterlines",
            "Head the first column 'x (m)' or 'z (m)', and give positions, not station numbers.",
            block.place(first.cells[0]),
        )
    return named == "x"


def _numbered(axis: Axis) -> list[Cell]:
    """The cells, with AP as station 0 and FP as station 10 or 20."""
    last = 10.0 if axis.values.max() < 10 else 20.0
    numbers = {"AP": 0.0, "FP": last} if last - 1 <= axis.values.max() < last else {"AP": 0.0}
    names = (cell.text.replace(".", "").upper() for cell in axis.cells)
    return [
        replace(cell, value=numbers[name], label="") if name in numbers and axis.counts else cell
        for cell, name in zip(axis.cells, names, strict=True)
    ]


def placed(block: Block, axis: Axis, role: str, warnings: list[str]) -> tuple[Axis, str]:
    """The axis with lengths in place of numbers, and a clause that tells how."""
    name, words = ("station", STATION) if role == "x" else ("waterline", WATERLINE)
    frames = bool(re.search(r"(?<![a-z])(frames?|fr)(?![a-z])", axis.words))
    if _says_length(axis) or not (axis.counts or frames):
        return axis, ""
    if spacing := block.spacing("frames?" if frames else words):
        step, unit = spacing
        cells = [cell if cell.value is None else replace(cell, value=cell.value * step) for cell in _numbered(axis)]
        return Axis(axis.title, cells, unit), f", {name} numbers times a spacing of {step:g}"
    shown = f"{axis.values.min():g} to {axis.values.max():g}"
    remedy = f"Give their positions under a heading such as '{role} (m)', or add a line '{name.title()} spacing 2.5'."
    named = bool(re.search(rf"(?<![a-z])({words})(?![a-z])", axis.words))
    if role == "x" and named:
        cause = f"{excerpt(axis.title or axis.cells[1].text)} {shown} are numbers, not positions"
        raise InputError(cause, remedy.replace("Station", "Frame") if frames else remedy, block.place(axis.cells[0]))
    if role == "x" or named:
        warnings.append(
            f"The {name}s {shown} were taken as lengths. If they are only numbers, the hull is wrong. {remedy}"
        )
    return axis, ""
