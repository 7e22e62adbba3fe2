"""Finds the blocks of a sheet: headings with rows of numbers under them, either way round."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from hydro.files.grid import Sheet
from hydro.files.numerals import readings
from hydro.files.table_cells import Cell, Figure, figure_of, is_missing, is_number, side_of
from hydro.files.table_headings import DISPLACEMENT, DRAFT, HEEL, IGNORE, KN, VOLUME, Meaning, meaning_of, plain
from hydro.files.table_titles import trim_in

ROW_KEYS = (DRAFT, DISPLACEMENT, VOLUME)
_MOST_HEADING_ROWS = 4


@dataclass(frozen=True, eq=False)
class View:
    """A sheet, as it lies or transposed."""

    sheet: Sheet
    rows: Sequence[Sequence[Cell]]
    texts: Sequence[Sequence[str]]
    mark: str
    place: Callable[[int, int], str]
    transposed: bool = False

    @classmethod
    def of(cls, sheet: Sheet) -> "View":
        pairs = (pair for rows in zip(sheet.rows[:200], sheet.texts, strict=False) for pair in zip(*rows, strict=True))
        comma = any("," in text and readings(text).get(",") == cell for cell, text in pairs if isinstance(cell, float))
        return cls(sheet, sheet.rows, sheet.texts, "," if comma else ".", sheet.place)

    def turned(self) -> "View":
        rows, texts = list(zip(*self.rows, strict=True)), list(zip(*self.texts, strict=True))
        return View(self.sheet, rows, texts, self.mark, lambda row, column: self.place(column, row), True)

    def figure(self, row: int, column: int) -> Figure | None:
        return figure_of(self.rows[row][column], self.texts[row][column], self.mark)

    def line(self, row: int) -> str:
        return " ".join(filter(None, self.texts[row]))

    def position(self, column: int) -> tuple[str, ...]:
        """The names by which an option may point at a column."""
        if self.transposed:
            return f"row {column + 1}", f"line {column + 1}"
        letters = (chr(ord("A") + column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
        return f"column {letters}", f"column {column + 1}"


@dataclass(frozen=True)
class Heading:
    column: int
    text: str  # as typed
    meaning: Meaning
    given: str = ""  # the meaning, where an option gave it


@dataclass(frozen=True, eq=False)
class Block:
    view: View
    headings: tuple[Heading, ...]  # of the columns that hold anything
    rows: tuple[int, ...]
    titles: tuple[str, ...]  # the text between the block before and this one
    breaks: tuple[tuple[int, str], ...] = ()  # text between its rows and under them, by row
    unread: tuple[int, ...] = ()  # rows under it that look like more of it

    def having(self, *keys: str) -> list[Heading]:
        return [heading for heading in self.headings if heading.meaning.key in keys]

    @property
    def heels(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.meaning.heel is not None]

    def where(self) -> str:
        return self.view.place(self.rows[0], self.headings[0].column)


def find_blocks(view: View, named: Sequence[tuple[str, str]]) -> list[Block]:
    numbers = [[column for column, cell in enumerate(row) if is_number(cell)] for row in view.rows]
    blocks: list[Block] = []
    free = row = 0  # rows from `free` on belong to no block
    while row < len(numbers):
        if len(numbers[row]) < 2 or _heads_heels(view, numbers, row) or _counts_columns(view, numbers, row):
            row += 1
            continue
        heading_rows = _heading_rows(view, numbers, free, row)
        headings = _headings(view, heading_rows, named)
        keys = [each.column for each in headings if each.meaning.key in (*ROW_KEYS, HEEL)]
        heels = [each.column for each in headings if each.meaning.heel is not None]
        keys += [column for column in numbers[row][:1] if len(heels) > 1 and column < heels[0]]
        # The first row's own key may be mistyped, so that of the next counts too.
        if not set(keys) & {column for each in numbers[row : row + 2] for column in each}:
            if blocks and not heading_rows and numbers[row] == numbers[blocks[-1].rows[-1]]:
                blocks[-1] = replace(blocks[-1], unread=(*blocks[-1].unread, row))
            row += 1
            continue
        rows, breaks = _body(view, numbers, row, keys)
        wide = [each for each in heading_rows if sum(map(bool, view.texts[each])) > 1]
        titles = tuple(view.line(each) for each in range(free, row) if each not in wide and view.line(each))
        blocks += _side_by_side(Block(view, tuple(headings), tuple(rows), titles, tuple(breaks)), free, heading_rows)
        free = row = rows[-1] + 1
    return blocks


def _heads_heels(view: View, numbers: list[list[int]], row: int) -> bool:
    """Whether a row of bare numbers is the heels, over rows that start further left."""
    figures = [figure for column in numbers[row] if (figure := view.figure(row, column))]
    values = [figure.value for figure in figures]
    if len(values) < 2 or any(figure.unit or figure.side for figure in figures):
        return False
    steps = {second > first for first, second in pairwise(values)}
    if len(set(values)) < len(values) or not 5 <= max(map(abs, values)) <= 180:
        return False
    if sum(bool(value % 0.5) for value in values) > (len(values) // 4 if len(steps) == 1 else 0):
        return False
    below = next((each for each in numbers[row + 1 : row + 6] if len(each) > 1), None)
    return below is not None and below[0] < numbers[row][0]


def _counts_columns(view: View, numbers: list[list[int]], row: int) -> bool:
    count = len(numbers[row])
    return count > 3 and [view.rows[row][column] for column in numbers[row]] == list(range(1, count + 1))


def _heading_rows(view: View, numbers: list[list[int]], free: int, start: int) -> list[int]:
    found: list[int] = []
    for row in range(start - 1, max(free, start - 10) - 1, -1):
        filled = [cell for cell in view.rows[row] if not is_missing(cell)]
        if not filled or _counts_columns(view, numbers, row):
            if any(meaning_of([text]).key in (*ROW_KEYS, HEEL) for each in found for text in view.texts[each] if text):
                break
            continue
        is_title = len(filled) < 5 and (trim_in(view.line(row)) is not None or str(filled[0]).endswith(":"))
        if is_title and not _heads_heels(view, numbers, row) and not any(map(_is_row_key, filled[1:] and filled)):
            if found:
                break
            continue
        if numbers[row] and not _heads_heels(view, numbers, row) and len(filled) - len(numbers[row]) < 3:
            if found or len(numbers[row]) > 1:
                break
            continue  # a row that could not be worked out
        if len(numbers[row]) > 1 and not _heads_heels(view, numbers, row):
            break
        found.insert(0, row)
        if len(found) == _MOST_HEADING_ROWS:
            break
    return found


def _is_row_key(cell: Cell) -> bool:
    return isinstance(cell, str) and meaning_of([cell]).key in ROW_KEYS


def _headings(view: View, rows: list[int], named: Sequence[tuple[str, str]]) -> list[Heading]:
    wide = [row for row in rows if sum(map(bool, view.texts[row])) > 1]
    options = {plain(heading): meaning for heading, meaning in named}
    headings = []
    for column in range(len(view.rows[0])):
        cells = [view.texts[row][column] for row in wide if not is_missing(view.rows[row][column])]
        meaning = meaning_of(cells)
        if not meaning.key:  # a cell alone in its row is more likely a title, so it counts only now
            alone = [view.texts[row][column] for row in rows if row not in wide and view.texts[row][column]]
            if alone and len(alone[-1]) < 30 and trim_in(alone[-1]) is None and meaning_of(alone[-1:]).key != KN:
                cells = [alone[-1], *cells] if meaning_of([alone[-1], *cells]).key else cells
                meaning = meaning_of(cells)
        text = " ".join(cells)
        names = map(plain, (*view.position(column), text, *cells)) if options else ()
        given = next((options[name] for name in names if name in options), "")
        if given:
            meaning = Meaning(IGNORE) if given.lower() == IGNORE else meaning_of([given])._replace(second_choice=False)
        headings.append(Heading(column, text, meaning, given))
    return headings


def _body(view: View, numbers: list[list[int]], start: int, keys: list[int]) -> tuple[list[int], list[tuple[int, str]]]:
    """The rows of data, and the lines of text among them. Another row of headings ends them."""
    rows, breaks = [], []
    first_key, usual = min(keys), len(numbers[start])
    for row in range(start, len(numbers)):
        words = [cell for cell in view.rows[row] if not (is_missing(cell) or is_number(cell) or side_of(cell))]
        keyed = any(column in numbers[row] for column in keys)
        if row > start and not keyed and _heads_heels(view, numbers, row):
            break
        states_trim = bool(words) and len(numbers[row]) < 2 and trim_in(view.line(row)) is not None
        if not states_trim and (keyed or (len(numbers[row]) >= max(2, usual / 2) and len(words) < 3)):
            if not keyed and _is_row_key(view.rows[row][first_key]):
                break
            rows.append(row)
        elif len(words) > 1 and (not states_trim or any(map(_is_row_key, words))):
            break
        elif words:
            breaks.append((row, view.line(row)))
    return rows or [start], breaks


def _side_by_side(block: Block, top: int, heading_rows: list[int]) -> Iterator[Block]:
    """Splits a block where its first heading comes again. Text in columns with no data joins the titles."""
    view = block.view
    filled = {
        heading.column
        for heading in block.headings
        if any(not is_missing(view.rows[row][heading.column]) for row in block.rows) or heading.meaning.heel is not None
    }
    keys = block.having(*ROW_KEYS, HEEL)
    starts = [0]
    for before, heading in pairwise(keys):
        earlier = [each for each in keys if starts[-1] <= each.column < heading.column]
        gaps = [column for column in range(before.column + 1, heading.column) if column not in filled]
        if heading.text and heading.text == earlier[0].text and heading.column > before.column + 1:
            lead = earlier[0].column - min(column for column in (*filled, earlier[0].column) if column >= starts[-1])
            start = heading.column - lead
        elif gaps and any(each.meaning == heading.meaning for each in earlier):
            start = gaps[-1]
        else:
            continue
        while start - 1 not in filled and start - 1 > before.column:
            start -= 1
        starts.append(start)
    for start, stop in pairwise([*starts, len(block.headings)]):
        part = block.headings[start:stop]
        headings = tuple(each for each in part if each.column in filled)
        aside = [
            " ".join(filter(None, (view.texts[row][each.column] for row in range(top, block.rows[0]))))
            for each in part
            if each.column not in filled and not re.fullmatch(r"\w+_\w+", each.text)
        ]
        titles = block.titles
        if len(starts) > 1:  # each part has the titles that stand over it
            lines = (view.texts[row][start:stop] for row in range(top, block.rows[0]) if row not in heading_rows[-1:])
            own = tuple(text for line in lines if (text := " ".join(filter(None, line))))
            titles = (*(title for title in titles if trim_in(title) is None or not any(map(trim_in, own))), *own)
        if headings:
            yield replace(block, headings=headings, titles=(*titles, *filter(None, aside)))
