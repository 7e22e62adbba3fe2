"""A PDF through typst. Text travels as JSON data and never as markup."""

import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib

from hydro.report.drawing import Drawing, render, shorten
from hydro.report.terminal import split_columns
from hydro.results import Table, printable
from hydro.version import __version__

_ROOM = 498.0  # points between the margins
_DIGIT, _INSET, _WIDEST = 4.6, 6.5, 190.0  # points in a table
_PICTURE_WIDTH = 8.6  # inches as drawn, so that its lettering prints at the size of the tables'


class Document:
    """Collects blocks in order, and then makes the PDF."""

    def __init__(self, title: str, name: str, *, numbered: bool = False) -> None:
        self._title, self._name, self._numbered = title, name, numbered
        self._blocks: list[dict[str, Any]] = []
        self._pictures: dict[str, bytes] = {}

    def title(self, drop: float = 0.0) -> None:
        """The title and the ship's name, `drop` millimetres down the page."""
        self._add("title", text=self._title, subtitle=_breakable(self._name), drop=drop)

    def contents(self) -> None:
        self._add("contents")

    def new_page(self) -> None:
        self._add("page")

    def heading(self, text: str, level: int = 1) -> None:
        self._add("heading", text=_breakable(text), level=level)

    def text(self, *paragraphs: str) -> None:
        for paragraph in paragraphs:
            self._add("text", text=_breakable(paragraph))

    def notice(self, text: str, *, good: bool = False) -> None:
        """A verdict or a warning that must be seen."""
        self._add("notice", text=_breakable(text), good=good)

    def pairs(self, lines: Iterable[tuple[str, str]]) -> None:
        self._add("pairs", pairs=[[_breakable(label), _breakable(text)] for label, text in lines])

    def picture(self, drawing: Drawing, height: float | None = None) -> None:
        name = f"picture-{len(self._pictures)}.svg"
        self._pictures[name] = render((drawing[0], height or drawing[1]), "svg", width=_PICTURE_WIDTH)
        self._add("picture", file=name)

    def table(self, table: Table) -> None:
        """A table too wide for the page is split by columns, and one too long repeats its headings."""
        self._blocks += self._parts(table, _ROOM)
        self.text(*table.notes)

    def beside(self, *tables: Table) -> None:
        """Narrow tables, two to a line."""
        parts = [part for table in tables for part in self._parts(table, _ROOM / 2 - 8)]
        if parts:
            self._add("beside", parts=parts)
        self.text(*(note for table in tables for note in table.notes))

    @staticmethod
    def _parts(table: Table, room: float) -> Iterator[dict[str, Any]]:
        cells = [
            [_breakable(column.text(value)) for column, value in zip(table.columns, row, strict=True)]
            for row in table.rows
        ]
        wordy = [any(isinstance(row[place], str) for row in table.rows) for place in range(len(table.columns))]
        heads = [[column.heading, "" if column.heading[-1:] == "°" else column.unit] for column in table.columns]
        widths = [_width(head, [row[place] for row in cells], wordy[place]) for place, head in enumerate(heads)]
        words = sum(width for width, is_text in zip(widths, wordy, strict=True) if is_text)
        if 0 < sum(widths) - room < 0.5 * words:  # wrapping the words is better than splitting the table
            squeeze = 1 - (sum(widths) - room + 0.1) / words
            widths = [width * squeeze if is_text else width for width, is_text in zip(widths, wordy, strict=True)]
        for index, block in enumerate(split_columns(widths, table.stub, room)):
            used = sum(widths[place] for place in block)
            stretch = min(room / used, max(1.5, 5.2 * len(table.title) / used))
            yield {
                "kind": "table",
                "title": _breakable(table.title) + (", continued" if index else ""),
                "heads": [heads[place] for place in block],
                "widths": [widths[place] * stretch for place in block],
                "wordy": [wordy[place] for place in block],
                "rows": [[row[place] for place in block] for row in cells],
                "marked": [[row, block.index(place)] for row, place in sorted(table.marked) if place in block],
            }

    def pdf(self) -> bytes:
        import typst

        content = {
            "title": self._title,
            "header": shorten(self._name, 60),
            "footer": f"hydro {__version__}. Not approved by any class society or administration.",
            "numbered": self._numbered,
            "blocks": self._blocks,
        }
        files = self._pictures | {
            "document.json": json.dumps(content).encode("ascii"),
            "document.typ": Path(__file__).with_suffix(".typ").read_bytes(),
        }
        with tempfile.TemporaryDirectory() as name:
            for file, data in files.items():
                (Path(name) / file).write_bytes(data)
            fonts = Path(matplotlib.get_data_path()) / "fonts" / "ttf"  # DejaVu, as in the plots
            pdf = typst.compile(str(Path(name) / "document.typ"), font_paths=[str(fonts)])
        assert isinstance(pdf, bytes)
        return pdf

    def _add(self, kind: str, **content: Any) -> None:
        self._blocks.append({"kind": kind, **content})


def _width(head: Sequence[str], cells: Sequence[str], wordy: bool) -> float:
    heading = max(1.12 * max(map(len, head[0].split() or [""])), len(head[1]))  # a heading may wrap
    longest = max(map(len, cells), default=0) * (0.93 if wordy and max(map(len, cells)) > 12 else 1)
    return min(_DIGIT * max(heading, longest) + _INSET, _WIDEST)


def _breakable(text: str) -> str:
    """Lets a very long word wrap, so that it cannot run off the page."""
    return re.sub(r"(\S{40})(?=\S)", "\\1\u200b", printable(text))
