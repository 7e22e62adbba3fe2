"""Results as plain text that fits a terminal's width."""

import textwrap
from collections.abc import Sequence

from hydro.results import Result, Table, printable

WIDTH = 80
_GAP = 2
_LONGEST_TEXT = 44


def result_text(result: Result, width: int = WIDTH) -> str:
    parts = [
        _wrap(f"{result.title}: {result.basis['name']}", width),
        labelled_text(result._basis_lines(), width),
        *(table_text(table, width) for table in result._tables()),
        "\n".join(_wrap(line, width) for line in result._conclusions()),
    ]
    return printable("\n\n".join(part for part in parts if part))


def labelled_text(lines: Sequence[tuple[str, str]], width: int) -> str:
    indent = max(len(label) for label, _ in lines) + _GAP
    return "\n".join(_wrap(text, width, label.ljust(indent), " " * indent) for label, text in lines)


def split_columns(widths: Sequence[float], stub: int, room: float) -> list[list[int]]:
    """The columns in as few blocks as fit, evenly filled, each led by the stub."""

    def fill(limit: float) -> list[list[int]]:
        blocks: list[list[int]] = [list(range(stub))]
        for place in range(stub, len(widths)):
            if len(blocks[-1]) > stub and sum(widths[each] for each in [*blocks[-1], place]) > limit:
                blocks.append(list(range(stub)))
            blocks[-1].append(place)
        return blocks

    blocks = fill(room)
    for percent in range(98, 40, -2):
        if len(blocks) == 1 or len(narrower := fill(room * percent / 100)) > len(blocks):
            break
        blocks = narrower
    return blocks


def table_text(table: Table, width: int) -> str:
    has_units = any(column.unit for column in table.columns)
    texts = []
    for place, column in enumerate(table.columns):
        values = [row[place] for row in table.rows]
        cells = [" ".join(column.text(value).split()) for value in values]
        cells = [cell if len(cell) <= _LONGEST_TEXT else f"{cell[: _LONGEST_TEXT - 3]}..." for cell in cells]
        head = [column.heading, column.unit][: 1 + has_units]
        size = max(map(len, head + cells))
        align = str.ljust if values and all(isinstance(value, str) for value in values) else str.rjust
        texts.append([align(cell, size) for cell in [*head, "-" * size, *cells]])
    blocks = [
        "\n".join((" " * _GAP).join(line).rstrip() for line in zip(*(texts[place] for place in block), strict=True))
        for block in split_columns([len(text[0]) + _GAP for text in texts], table.stub, width + _GAP)
    ]
    notes = "".join(f"\n{_wrap(note, width, '', '  ')}" for note in table.notes)
    return f"{_wrap(table.title, width)}\n" + "\n\n".join(blocks) + notes


def _wrap(text: str, width: int, first: str = "", later: str = "") -> str:
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)
