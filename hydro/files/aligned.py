"""Splits lines at blanks. Where columns line up, a gap is an empty cell and a heading stays over its column."""

import re
from bisect import bisect_right
from itertools import pairwise

from hydro.files.numerals import readings

Span = tuple[int, int]

_WORD = re.compile(r'"[^"]*"|[^ ]+')
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")
_COMPOUND = re.compile(r"\d+-\d+-\d+[-+]?|[-–—]")  # feet-inches-eighths, or a dash for no value


def split_aligned(lines: list[str]) -> list[list[str]]:
    lines = [line.expandtabs() if line.strip(" \t-=_+") else "" for line in lines]
    data = [any(_is_value(a) and _is_value(b) for a, b in pairwise(_WORD.findall(line))) for line in lines]
    body = [line for line, is_data in zip(lines, data, strict=True) if is_data]
    spans = _join_thousands(_columns(body), body)
    if len(spans) < 2 or not all(_one_cell(line[start:stop]) for line in body for start, stop in spans):
        return [_loose_cells(line, is_data) for line, is_data in zip(lines, data, strict=True)]
    return [
        [line[start:stop].strip().strip('"') for start, stop in spans] if is_data else _heading_cells(line, spans)
        for line, is_data in zip(lines, data, strict=True)
    ]


def _is_value(word: str) -> bool:
    return bool(readings(word) or _COMPOUND.fullmatch(word))


def _columns(body: list[str]) -> list[Span]:
    """The stretches in which some line has ink."""
    spans: list[Span] = []
    for start, stop in sorted({word.span() for line in body for word in _WORD.finditer(line)}):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(stop, spans[-1][1])
        else:
            spans.append((start, stop))
    return spans


def _join_thousands(spans: list[Span], body: list[str]) -> list[Span]:
    """In a widely spaced table, the single blank in 8 200 parts no columns."""
    gaps = [after[0] - before[1] for before, after in pairwise(spans)]
    joined = spans[:1]
    for index, (start, stop) in enumerate(spans[1:]):
        around = gaps[max(index - 1, 0) : index] + gaps[index + 1 : index + 2]
        pairs = (line[joined[-1][0] : stop].strip() for line in body)
        if gaps[index] == 1 and min(around, default=0) > 1 and all(readings(pair) for pair in pairs if pair):
            joined[-1] = joined[-1][0], stop
        else:
            joined.append((start, stop))
    return joined


def _one_cell(text: str) -> bool:
    words = _WORD.findall(text)
    return len(words) < 2 or bool(readings(text.strip())) or not (_is_value(words[-1]) and _is_value(words[-2]))


def _heading_cells(line: str, spans: list[Span]) -> list[str]:
    words, phrases = list(_WORD.finditer(line)), list(_PHRASE.finditer(line))
    if len(phrases) == len(spans):
        return [phrase[0].strip('"') for phrase in phrases]
    if len(phrases) == 1 and len(words) == len(spans):
        return [word[0].strip('"') for word in words]
    if len(phrases) == 1 and len(words) > 1:
        return [line.strip()]
    borders = [(before[1] + after[0]) / 2 for before, after in pairwise(spans)]
    cells = [""] * len(spans)
    for phrase in phrases:
        covered = sum(start < phrase.end() and phrase.start() < stop for start, stop in spans)
        for piece in _WORD.finditer(line, *phrase.span()) if covered > 1 else [phrase]:
            column = bisect_right(borders, (piece.start() + piece.end()) / 2)
            cells[column] = f"{cells[column]} {piece[0]}".strip().strip('"')
    return cells


def _loose_cells(line: str, is_data: bool) -> list[str]:
    """Each word is a cell, but for a name of several words and a unit in brackets."""
    if not is_data and len(phrases := _PHRASE.findall(line)) > 1:
        return [phrase.strip('"') for phrase in phrases]
    cells: list[str] = []
    for word in _WORD.findall(line):
        if len(cells) == 1 and is_data and not _is_value(word) and not _is_value(cells[0]):
            cells[0] += f" {word}"
        elif cells and word[0] in "([":
            cells[-1] += f" {word}"
        else:
            cells.append(word.strip('"'))
    return cells
