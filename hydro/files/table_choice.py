"""Which blocks of a file are its KN table, and which its hydrostatics."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hydro.errors import InputError, excerpt, suggest
from hydro.files.table_cells import is_number
from hydro.files.table_headings import DISPLACEMENT, DRAFT, HEEL, IGNORE, KN, Meaning, meaning_of, plain, words_of
from hydro.files.table_layout import ROW_KEYS, Block, View, find_blocks
from hydro.files.table_options import TableOptions
from hydro.files.table_units import units_in

_HYDROSTATIC = ("kmt_m", "kml_m", "kb_m", "bmt_m", "lcb_m", "lcf_m", "tpc_t_cm", "mct_tm_cm", "waterplane_area_m2")
_DEEPEST = 100.0  # no draft is greater, in metres or feet


def kn_blocks(views: Sequence[View], options: TableOptions) -> list[Block]:
    found = []
    for view in _chosen(views, options.kn_sheet, "--kn-sheet"):
        ways = [[_with_row_key(each) for each in find_blocks(way, options.columns)] for way in (view, view.turned())]
        upright, turned = ([block for block in way if _is_kn(block)] for way in ways)
        found += _likelier(upright, turned) if upright and turned else upright or turned
    blocks = found if options.kn_sheet else _best(found, _kn_evidence)
    if not options.kn_sheet:
        blocks = [each for each in blocks if not _sheet_speaks_of(each, r"damage|flooded|example|\bgz$")] or blocks
    if not blocks:
        raise InputError(
            "no KN table was found in it",
            "It needs a column of displacements or drafts, and a column for each heel, headed as in 30° or KN 30. "
            'Name other headings with --columns, as in --columns "W=displacement".',
        )
    for block in blocks:
        if not block.having(*ROW_KEYS):
            position = block.view.position(block.headings[0].column)[0]
            raise InputError(
                f"nothing says whether {position} holds displacements or drafts",
                f'Give --columns "{position}=displacement" or --columns "{position}=draft".',
                block.where(),
            )
    return blocks


def hydrostatics_blocks(views: Sequence[View], options: TableOptions) -> list[Block]:
    found = []
    for view in _chosen(views, options.hydrostatics_sheet, "--hydrostatics-sheet"):
        ways = [
            [each for each in find_blocks(way, options.columns) if _hydrostatic(each)] for way in (view, view.turned())
        ]
        found += max(ways, key=lambda way: sum(len(block.rows) * _hydrostatic(block) for block in way))
    # A list of particulars has one row, and a deadweight scale few quantities.
    blocks = _best(found, lambda block: (_hydrostatic(block) > 1) * 2 + (len(block.rows) > 1))
    if not options.hydrostatics_sheet:  # a table of limiting KG has KM, and little else
        blocks = [each for each in blocks if not _sheet_speaks_of(each, "limit|example|condition|damage")] or blocks
    if not blocks:
        raise InputError(
            "no hydrostatic table was found in it",
            "It needs a column of drafts or displacements, and others such as KMt, KB or TPC. "
            'Name other headings with --columns, as in --columns "ZM=kmt".',
        )
    return blocks


def _chosen(views: Sequence[View], patterns: Sequence[str], flag: str) -> list[View]:
    names = [view.sheet.name for view in views]
    if not patterns or not any(names):
        return list(views)
    wanted = set()
    for pattern in patterns:
        shape = ".*".join(map(re.escape, pattern.strip().split("*")))
        if not (matching := [name for name in names if re.fullmatch(shape, name.strip(), re.IGNORECASE)]):
            raise InputError(f"it has no sheet {excerpt(pattern)}", suggest(pattern, names), flag)
        wanted.update(matching)
    return [view for view in views if view.sheet.name in wanted]


def _sheet_speaks_of(block: Block, pattern: str) -> bool:
    return bool(re.search(pattern, block.view.sheet.name, re.IGNORECASE))


def _best(blocks: list[Block], rank: Callable[[Block], int]) -> list[Block]:
    """The blocks that are most clearly what is sought, and those headed like them."""
    top = max(map(rank, blocks), default=0)
    headings = {tuple(each.text for each in block.headings) for block in blocks if rank(block) == top}
    return [block for block in blocks if tuple(each.text for each in block.headings) in headings]


def _hydrostatic(block: Block) -> int:
    """0 if it is no hydrostatic table, 1 if it has only draft and displacement, and more by its other columns."""
    keys = {heading.meaning.key for heading in block.having(*ROW_KEYS)}
    others = len(block.having(*_HYDROSTATIC))
    if not keys & {DRAFT, DISPLACEMENT} or (not others and block.having(KN)):
        return 0
    return 1 + others if others else int(DRAFT in keys and len(keys) > 1)


def _is_kn(block: Block) -> bool:
    if not block.heels:
        return bool(block.having(HEEL) and block.having(KN) and block.having(*ROW_KEYS))
    key = (block.having(*ROW_KEYS) or block.headings)[0]
    if key in block.heels or 2 * sum(is_number(block.view.rows[row][key.column]) for row in block.rows) < len(
        block.rows
    ):
        return False
    heels = np.array([heading.meaning.heel for heading in block.heels])
    return _names_degrees(block) or (len(heels) > 1 and abs(heels).max() >= 10 and not (heels % 0.5).any())


def _names_degrees(block: Block) -> bool:
    return any(re.search(r"deg|kn|gz|heel|angle|[φθ]", plain(each.text + each.given)) for each in block.heels)


def _kn_evidence(block: Block) -> int:
    sheet = block.view.sheet
    texts = (sheet.name, *sheet.comments, *block.titles, *(each.text + each.given for each in block.headings))
    if re.search(r"\bkn(\b|\d)|cross curve|pantokar|пантокар", words_of(" ".join(texts))):
        return 2
    return int(_names_degrees(block))


def _with_row_key(block: Block) -> Block:
    """Settles the corner of a matrix, whose label may speak of the heels beside it, of both axes, or of KN."""
    if len(block.heels) < 2 or block.headings[0] in block.heels:
        return block
    stub = [each for each in block.headings if each.column < block.heels[0].column]
    if block.having(*ROW_KEYS):
        return block
    stub = [
        each for each in stub if each.meaning.key in ("", HEEL, KN) or (each.meaning.key == IGNORE and not each.given)
    ]
    figures = [figure for row in block.rows if stub and (figure := block.view.figure(row, stub[-1].column))]
    if not figures or any(each.meaning.key == IGNORE for each in stub):
        return block
    corner = stub[-1]
    units = units_in(" ".join(figure.unit for figure in figures))
    texts = (corner.text, figures[0].label, *block.titles, *(each.text for each in block.heels))
    said = {meaning_of([word]).key for word in words_of(" ".join(texts)).split() if len(word) > 2 or word == "δ"}
    said &= {DRAFT, DISPLACEMENT}
    if units.mass or units.length:
        said = {DISPLACEMENT if units.mass else DRAFT}
    elif len(said) != 1 and corner.meaning.key and max(figure.value for figure in figures) > _DEEPEST:
        said = {DISPLACEMENT}
    if len(said) != 1:
        return block
    key = said.pop()
    beside = [found[0] for text in texts if (found := re.search(r"(?i)(?:disp|dra[fu]|Δ)\w*\.? ?[(\[].*?[)\]]", text))]
    settled = replace(corner, meaning=Meaning(key), text=next(iter(beside), corner.text))
    return replace(block, headings=tuple(settled if each is corner else each for each in block.headings))


def _likelier(upright: list[Block], turned: list[Block]) -> list[Block]:
    """Of a small boat's table with bare numbers on both axes, the way round in which KN grows as sin φ does."""
    marked = [way for way in (upright, turned) if not way[0].heels or _names_degrees(way[0])]
    keyed = [way for way in marked if way[0].having(*ROW_KEYS)]
    if len(keyed) == 1 and any(re.search(r"\d ?deg|(kn|gz) ?\d", plain(each.text)) for each in keyed[0][0].heels):
        return keyed[0]
    if not upright[0].heels or not turned[0].heels:
        return turned if upright[0].heels else upright
    first, second = _oddness(upright[0]), _oddness(turned[0])
    if not abs(first - second) > 0.3:
        raise InputError(
            "the heels may run along the top or down the side", "Write them with a degree sign.", upright[0].where()
        )
    return upright if first < second else turned


def _oddness(block: Block) -> float:
    """How far KN / sin φ is from constant, as the mean size of its logarithm's deviation."""
    sines = np.sin(np.radians([max(abs(heading.meaning.heel or 0), 0.1) for heading in block.heels]))
    cells = [[block.view.figure(row, heading.column) for heading in block.heels] for row in block.rows]
    kn = np.array([[abs(figure.value) if figure else np.nan for figure in row] for row in cells])
    logs = np.log(np.maximum(kn, 0.005) / sines)
    return float(2 * np.nanmean(abs(logs - np.nanmedian(logs)))) if np.isfinite(logs).any() else np.inf
