"""Reads a booklet's KN and hydrostatic tables, in the forms in which people keep them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt, in_file
from hydro.files import table_headings as keys
from hydro.files.table_cells import side_of
from hydro.files.table_choice import hydrostatics_blocks, kn_blocks
from hydro.files.table_headings import DISPLACEMENT, DRAFT, HEEL, KN, NAMES, TRIM, VOLUME, plain, words_of
from hydro.files.table_layout import Block, Heading
from hydro.files.table_options import TableOptions
from hydro.files.table_rows import Key, Part, join
from hydro.files.table_source import Source, open_source
from hydro.files.table_titles import assumed_kg_in, basis_in, metres
from hydro.files.table_values import Account, BlockReader, Values
from hydro.stability.printed import PrintedHydrostatics, PrintedKn, StatedBasis

_KN_EXTRAS = ("kmt_m", "lcg_m", "flooding_deg", "deck_edge_deg")
_WATERLINE = (TRIM, DRAFT, DISPLACEMENT, keys.DRAFT_AFT, keys.DRAFT_FORWARD)
_HYDROSTATIC = tuple(key for key in NAMES if key not in (HEEL, KN, "lcg_m"))
_OTHER_UNIT = re.compile(
    r"\b(mct|mtc|mom\w* to).*(/ ?m\b|per m(et\w+)?\b|(?<![\d.,])1 ?m\b|\bkn ?[.·*-]? ?m|deg)"
    r"|(\bdisp\w*|δ)\W*[(\[] ?([km]n\b|[x×*]? ?1[ ,.]?000|[x×*]? ?10\^?3|kt\b)"
    r"|\b(vcb|kb)\b.*\b(below|under)\b"
)


def read_kn_table(path: Path, options: TableOptions) -> PrintedKn:
    with in_file(path):
        source, account = open_source(path), Account()
        blocks = kn_blocks(source.views, options)
        wanted = (*_WATERLINE, VOLUME, HEEL, KN, *_KN_EXTRAS)
        table, stated = _read(source, blocks, wanted, options, account, "--kn-sheet")
        heels = np.array(sorted(key for key in table if not isinstance(key, str)))
        if not len(heels):
            raise InputError("the table has no values of KN", "Check that it is the right file.", blocks[0].where())
        kn, rounding, places = (
            np.column_stack([getattr(table[heel], name) for heel in heels])
            for name in ("numbers", "rounding", "places")
        )
        assumed_kg = _assumed_kg(source, blocks, options, account)
        kn = _signed(heels, kn, assumed_kg, account) + assumed_kg * np.sin(np.radians(heels))
        _check_sizes(kn, places)
        texts = (text for block in blocks for row in block.view.sheet.texts for text in row)
        if "flooding_deg" not in table and not source.own_basis and any("flooding" in text.lower() for text in texts):
            advice = "It speaks of flooding, but has no such column beside KN. --flooding-angle gives one."
            account.warnings[advice] = None
        shared = _shared(path, source, table, stated, account)
        shared["rounding"][KN], shared["places"][KN] = _common_rounding(kn, rounding), places
        values = {key: table[key].numbers for key in _KN_EXTRAS if key in table}
        return PrintedKn(heels=heels, kn=kn, assumed_kg=assumed_kg, values=values, **shared)


def read_hydrostatics_table(path: Path, options: TableOptions) -> PrintedHydrostatics:
    with in_file(path):
        source, account = open_source(path), Account()
        blocks = hydrostatics_blocks(source.views, options)
        table, stated = _read(source, blocks, _HYDROSTATIC, options, account, "--hydrostatics-sheet")
        values = {str(key): each.numbers for key, each in table.items() if np.isfinite(each.numbers).any()}
        return PrintedHydrostatics(values=values, **_shared(path, source, table, stated, account))


def _read(
    source: Source, blocks: list[Block], wanted: Sequence[str], options: TableOptions, account: Account, flag: str
) -> tuple[dict[Key, Values], StatedBasis]:
    lines = list(dict.fromkeys(line for block in blocks for line in _lines(block, blocks)))
    kn_headings = [heading.text for block in blocks for heading in _choose(block, wanted) if heading.meaning.key == KN]
    stated = source.own_basis or basis_in([*lines, *kn_headings], own=False)
    names = list(dict.fromkeys(block.view.sheet.name for block in blocks))
    parts = [_part(block, _lines(block, blocks), names, wanted, options, account, source) for block in blocks]
    if any(names):
        account.notes[f"sheet{'s' * (len(names) > 1)} {', '.join(map(excerpt, names))}"] = None
    if any(block.view.transposed for block in blocks):
        account.notes["transposed"] = None
    for block in blocks:
        if block.unread:
            place = block.view.place(block.unread[0], block.headings[0].column)
            account.warnings[f"The rows from {place} on have no headings, and were not read."] = None
    used = {heading.given for block in blocks for heading in block.headings}
    for heading, meaning in options.columns:
        if meaning not in used:
            account.notes[f"no column here is {excerpt(heading)}"] = None
    remedy = f"Choose the sheets with {flag}, or state each table's trim." if len(names) > 1 else ""
    table = join(parts, remedy or "State each table's trim in a title or a column, or keep one table in a sheet.")
    if VOLUME in table and np.isnan(table[DISPLACEMENT].numbers).all():
        account.notes["no displacements, only volumes"] = None
    return table, stated


def _lines(block: Block, blocks: Sequence[Block]) -> list[str]:
    """All the text that may speak of a block: its own, and what heads its sheet."""
    first = next(each for each in blocks if each.view.sheet is block.view.sheet)
    return [*block.titles, *(line for _, line in block.breaks), *first.titles, *block.view.sheet.comments]


def _choose(block: Block, wanted: Sequence[str]) -> list[Heading]:
    """One column for each meaning."""
    rivals: dict[tuple[str, float | None], list[Heading]] = {}
    for heading in block.having(*wanted):
        long_form = heading.meaning.key in (HEEL, KN) and heading.meaning.heel is None
        if not (long_form and block.heels):
            rivals.setdefault(heading.meaning[:2], []).append(heading)
    chosen = []
    for (key, heel), headings in rivals.items():
        ranks = [(not each.given, each.meaning.second_choice, _is_imperial(each)) for each in headings]
        first, *others = (each for each, rank in zip(headings, ranks, strict=True) if rank == min(ranks))
        for other in others:
            if any(block.view.rows[row][first.column] != block.view.rows[row][other.column] for row in block.rows):
                name = other.text if other.text != first.text else block.view.position(other.column)[0]
                raise InputError(
                    f"both {excerpt(first.text)} and {excerpt(other.text)} may be "
                    f"{NAMES[key] if heel is None else f'KN at {heel:g}°'}",
                    f'Leave one out, as with --columns "{name}=ignore".',
                    block.where(),
                )
        chosen.append(first)
    return chosen


def _is_imperial(heading: Heading) -> bool:
    return bool(re.search(r"\b(ft|feet|lt|long tons?|tpi|mti)\b", words_of(heading.text)))


def _part(
    block: Block,
    lines: list[str],
    sheet_names: list[str],
    wanted: Sequence[str],
    options: TableOptions,
    account: Account,
    source: Source,
) -> Part:
    if source.own_basis:  # whose notes on frame and hull file do not speak of the table
        lines = ["Metres and tonnes", "Trim is positive by the stern", "LCB and LCF forward of x = 0"]
    for heading in block.headings:
        if not heading.given and _OTHER_UNIT.search(plain(heading.text)):
            raise InputError(
                f"{excerpt(heading.text)} is in a unit, or from a datum, that hydro does not read",
                f'Convert the column, or leave it out with --columns "{heading.text}=ignore".',
                block.where(),
            )
    chosen = _choose(block, wanted)
    reader = BlockReader(replace(block, headings=tuple(chosen)), lines, options, account)
    columns: dict[Key, Values] = {
        each.meaning.key if each.meaning.heel is None else each.meaning.heel: reader.read(each) for each in chosen
    }
    for heading in block.headings:
        if heading not in chosen and not any(side_of(block.view.rows[row][heading.column]) for row in block.rows):
            account.ignored[heading.text or block.view.position(heading.column)[0]] = None
    for heading in chosen:
        if heading.meaning.second_choice and heading.meaning.key in (DRAFT, DISPLACEMENT):
            usual = "the moulded draft amidships" if heading.meaning.key == DRAFT else "the ship's whole displacement"
            account.warnings[f"{excerpt(heading.text)} was taken as {usual}, for want of another column."] = None

    aft, forward = columns.pop(keys.DRAFT_AFT, None), columns.pop(keys.DRAFT_FORWARD, None)
    if aft and forward:
        columns.setdefault(DRAFT, replace(aft, numbers=(aft.numbers + forward.numbers) / 2))
        columns.setdefault(TRIM, replace(aft, numbers=np.round(aft.numbers - forward.numbers, 9)))
    if TRIM not in columns:
        columns[TRIM] = _trims(block, reader, sheet_names, account)
    # Merged cells give a value only on the first of its rows.
    for key in (TRIM, DRAFT, DISPLACEMENT, VOLUME) if HEEL in columns else (TRIM,):
        if key in columns and not source.own_basis:
            columns[key] = _filled_down(columns[key], columns[HEEL].numbers if key != TRIM else None)
    if DISPLACEMENT not in columns and VOLUME in columns and (DRAFT not in columns or KN in wanted):
        density = basis_in(lines, own=False).density or 1.025
        columns[DISPLACEMENT] = columns[VOLUME].scaled(density)
        account.warnings[f"The table has volumes, which were turned into tonnes at {density:g} t/m³."] = None
    if KN in wanted:
        columns.pop(VOLUME, None)
    if DISPLACEMENT in columns and (low := columns[DISPLACEMENT].numbers < 0).any():
        raise InputError("a displacement cannot be negative", "Correct it.", columns[DISPLACEMENT].places[low.argmax()])
    if HEEL in columns and (beyond := abs(columns[HEEL].numbers) > 180).any():
        raise InputError("a heel lies between -180° and 180°", "Correct it.", columns[HEEL].places[beyond.argmax()])
    return Part(block.where(), columns)


def _trims(block: Block, reader: BlockReader, sheet_names: list[str], account: Account) -> Values:
    trims = reader.stated_trims(sheet_names)
    if trims is None:
        for heading in block.having(keys.TRIM_ANGLE):
            if any(block.view.rows[row][heading.column] for row in block.rows):
                raise InputError("the trim is given as an angle", "Give it in metres.", block.where())
        account.notes["no trim is stated, so even keel"] = None
        trims = np.zeros(len(block.rows))
    return Values(trims, np.zeros(len(trims)), [""] * len(trims))


def _filled_down(values: Values, heels: Floats | None) -> Values:
    """With `heels`, a value runs down only until the heels start again."""
    known = np.isfinite(values.numbers)
    if heels is not None:
        known |= heels == heels[0]
    source = np.maximum.accumulate(np.where(known, np.arange(len(known)), 0))
    return Values(values.numbers[source], values.rounding[source], [values.places[each] for each in source])


def _assumed_kg(source: Source, blocks: list[Block], options: TableOptions, account: Account) -> float:
    height = options.assumed_kg
    if height is None and not source.own_basis:
        heights = {_stated_kg(block, _lines(block, blocks), options) for block in blocks}
        if len(heights) > 1:
            raise InputError("its tables assume different heights of G", "Choose one with --kn-sheet.")
        height = heights.pop()
    if height:
        account.notes[f"the figures are GZ for an assumed KG of {height:g} m"] = None
    return height or 0.0


def _stated_kg(block: Block, lines: list[str], options: TableOptions) -> float:
    levers = [each.text for each in _choose(block, [KN])]
    words = words_of(" ".join([*levers, *(line for line in lines if "sin" not in line.lower()), block.view.sheet.name]))
    says_kn, says_gz = (bool(re.search(rf"\b{name}(\b|\d)", words)) for name in ("kn", "gz"))
    reader = BlockReader(block, lines, options, Account())
    heights = {
        float(value) for each in block.having(keys.POLE) for value in reader.read(each).numbers if value == value
    }
    if stated := assumed_kg_in([*lines, *levers]):
        heights.add(metres(stated[0], stated[1], stated[1] or reader.length_unit()))
    if heights <= {0.0} and (heights or says_kn or not says_gz):
        return 0.0
    if says_gz and not says_kn and len(heights) == 1:
        return heights.pop()
    cause = (
        f"it states a KG of {max(heights):g} m, so its figures may be KN or GZ" if heights else "it gives GZ, not KN"
    )
    raise InputError(
        cause, "Give --assumed-kg with the KG that the figures are for, or 0 if they are from the keel.", block.where()
    )


def _check_sizes(kn: Floats, places: np.ndarray) -> None:
    sizes = abs(np.nan_to_num(kn))
    if sizes.any() and sizes.max() > 200 * np.quantile(sizes[sizes > 0], 0.75):
        cause = f"a KN of {sizes.max():g} m is hundreds of times the others"
        raise InputError(cause, "Check its decimal mark.", places.flat[sizes.argmax()])


def _signed(heels: Floats, kn: Floats, assumed_kg: float, account: Account) -> Floats:
    """Some booklets print the levers to port without their sign."""
    port = kn[:, (heels <= -5) & (heels >= -(30 if assumed_kg else 90))]
    if (port > 0).sum() <= (port < 0).sum():
        return kn
    account.notes["levers to port are printed without their sign"] = None
    return np.where(heels < 0, -kn, kn)


def _common_rounding(kn: Floats, rounding: Floats) -> Floats:
    """A column of round figures, such as that at 0°, is printed like the others."""
    known = np.isfinite(kn)
    return np.where(known, np.minimum(rounding, np.quantile(rounding[known], 0.6)), 0.0)


def _shared(
    path: Path, source: Source, table: dict[Key, Values], stated: StatedBasis, account: Account
) -> dict[str, Any]:
    if len(account.origins) > 1:
        raise InputError("its longitudinal values are measured from different points", "Give one with --x-origin.")
    named = {key: values for key, values in table.items() if isinstance(key, str)}
    return {
        "file": path.name,
        "sha256": source.sha256,
        "trim": table[TRIM].numbers,
        "draft": table[DRAFT].numbers,
        "displacement": table[DISPLACEMENT].numbers,
        "x_origin": next(iter(account.origins), None),
        "stated": stated,
        "rounding": {key: values.rounding for key, values in named.items()},
        "places": {key: np.array(values.places) for key, values in named.items()},
        "columns": tuple(account.columns),
        "ignored": tuple(account.ignored),
        "notes": tuple(account.notes),
        "warnings": tuple(f"{path.name}: {warning}" for warning in account.warnings),
    }
