"""The numbers of one block, in metres and tonnes, with trim by the stern and x forward."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.files import table_headings as keys
from hydro.files.table_cells import Figure, is_missing, side_of
from hydro.files.table_headings import NAMES, words_of
from hydro.files.table_layout import Block, Heading
from hydro.files.table_options import TableOptions
from hydro.files.table_titles import StatedTrim, clauses_on, named_end, origin_in, positive_end, trim_in, trim_in_name
from hydro.files.table_units import LENGTHS, MASSES, TONS, UNIT_NAMES, Units, title_units, units_in
from hydro.inputs import MAX_MAGNITUDE
from hydro.stability.printed import describe_origin

LONGITUDINAL = ("lcb_m", "lcf_m", "lcg_m")
_POWERS = {"m": 1, "m2": 2, "m3": 3}


@dataclass(frozen=True)
class Values:
    numbers: Floats
    rounding: Floats
    places: list[str]

    def scaled(self, factor: float | Floats) -> "Values":
        return Values(self.numbers * factor + 0.0, self.rounding * np.abs(factor), self.places)


@dataclass
class Account:
    """How a table was understood. The dicts are sets that keep their order."""

    columns: dict[tuple[str, str], None] = field(default_factory=dict)
    ignored: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    origins: dict[str | float, None] = field(default_factory=dict)


class BlockReader:
    def __init__(self, block: Block, lines: Sequence[str], options: TableOptions, account: Account) -> None:
        """`lines` is all the text that may speak of the block."""
        self.block, self.lines, self.options, self.account = block, lines, options, account
        self._stated = [self._heading_units(each) for each in block.headings if each.meaning.key in NAMES]
        self._titled = [title_units(words_of(line)) for line in lines]

    def read(self, heading: Heading) -> Values:
        key, view = heading.meaning.key, self.block.view
        figures = [self._figure(row, heading) for row in self.block.rows]
        numbers = np.array([figure.value if figure else np.nan for figure in figures])
        places = [view.place(row, heading.column) for row in self.block.rows]
        values = Values(numbers, half_digits(figures), places)
        factor, unit = self._factor(heading, {figure.unit for figure in figures if figure and figure.unit})
        told = f"KN at {heading.meaning.heel:g}°" if heading.meaning.heel is not None else NAMES.get(key, "assumed KG")
        told += f" ({unit})" if unit else ""
        if key in (*LONGITUDINAL, keys.TRIM):
            signs, how = self._signs(heading, figures)
            values, told = values.scaled(signs), f"{told}, {how}"
        elif sided := [place for place, figure in zip(places, figures, strict=True) if figure and figure.side]:
            raise InputError(f"{NAMES[key]} cannot be forward or aft", "Take the letter out.", sided[0])
        self.account.columns[heading.text or view.position(heading.column)[0], told] = None
        return values.scaled(factor)

    def stated_trims(self, sheet_names: Sequence[str]) -> Floats | None:
        """The trim of each row, from the sheet's name and from the titles over the row."""
        block = self.block
        named = trim_in_name(block.view.sheet.name, sheet_names)
        titled = [trim for line in (*block.view.sheet.comments, *block.titles) if (trim := trim_in(line))]
        changes = [(row, trim) for row, line in block.breaks if row < block.rows[-1] and (trim := trim_in(line))]
        below = [trim for _, line in block.breaks if (trim := trim_in(line))]
        first = titled[-1] if titled else named
        if first is None and not below:
            return None
        if first is None and below[0].value:
            raise InputError(
                "a trim is stated under these rows, and none over them",
                "Put each trim in a title over its rows, or in a column.",
                block.where(),
            )
        if named and first and not changes and abs(abs(named.value) - abs(first.value)) > 0.006:
            raise InputError(
                f"the sheet's name gives trim {named.value:g}, and its title {first.value:g}",
                "Correct one of them.",
                block.where(),
            )
        trims = np.full(len(block.rows), self._trim(first or StatedTrim(0.0)))
        for row, trim in changes:
            trims[np.array(block.rows) > row] = self._trim(trim)
        return trims

    def length_unit(self) -> str:
        """The unit of a length whose heading gives none."""
        if self.options.table_units.length:
            return self.options.table_units.length
        for source in (self._titled, self._stated):
            found = {units.length for units in source} & {"m", "ft"}
            if len(found) > 1:
                raise InputError(
                    "the table has both metres and feet, and some lengths have no unit",
                    "Give their unit with --table-units.",
                    self.block.where(),
                )
            if found:
                return str(found.pop())
        if {units.mass for units in (*self._titled, *self._stated)} & {"lt", "st", "lb"}:
            self._warn("Lengths with no unit were taken as feet, to go with the weights. --table-units sets them.")
            return "ft"
        self.account.notes["lengths with no unit are metres"] = None
        return "m"

    def _mass_unit(self, stated: str | None) -> str:
        others = (units.mass for units in (*self._stated, *self._titled))
        for unit in (stated, self.options.table_units.mass, *others):
            if unit and unit != TONS:
                return unit
        lengths = {units.length for units in (self.options.table_units, *self._stated, *self._titled)}
        if "ft" in lengths:
            self._warn("Weights were taken as long tons, to go with the feet. --table-units sets them.")
            return "lt"
        return "t"

    def _heading_units(self, heading: Heading) -> Units:
        key = heading.meaning.key
        given, typed = (
            units_in(re.sub(r"^(t|k m|b m|c m)\b", "", words_of(each))) for each in (heading.given, heading.text)
        )
        length, mass = given.length or typed.length, given.mass or typed.mass
        if key == keys.DISPLACEMENT:
            return Units(None, mass)
        return Units(length) if key.rpartition("_")[2] in _POWERS else Units()

    def _factor(self, heading: Heading, in_cells: set[str]) -> tuple[float, str]:
        key, stated = heading.meaning.key, self._heading_units(heading)
        if len(in_cells) > 1:
            raise InputError(f"the cells of {excerpt(heading.text)} have several units", "Use one.", self.block.where())
        cells = units_in(" ".join(in_cells))
        if power := _POWERS.get(key.rpartition("_")[2]):
            unit = cells.length or stated.length or (key == keys.KN and self._kn_unit()) or self.length_unit()
            return LENGTHS[unit] ** power, unit + ("", "²", "³")[power - 1]
        if key == keys.DISPLACEMENT:
            unit = self._mass_unit(cells.mass or stated.mass)
            return MASSES[unit], UNIT_NAMES.get(unit, unit)
        if key not in ("tpc_t_cm", "mct_tm_cm"):
            return 1.0, ""
        words = words_of(f"{heading.text} {heading.given}")
        imperial = bool(re.search(r"\b(tpi|mti|mcti|in|inch|ft|foot|feet)\b", words) or '"' in heading.text)
        if not imperial and not re.search(r"cm\b|\b(tpc|mtc|m)\b", words):
            imperial = self.length_unit() == "ft"
        mass = self._mass_unit(units_in(words).mass) if imperial or "kg" in words.split() else "t"
        mass = "lt" if imperial and mass == "t" and units_in(words).mass != "t" else mass
        arm = ("ft·" if imperial else "m·") if key == "mct_tm_cm" else ""
        factor = MASSES[mass] * (0.3048 if arm == "ft·" else 1) / (2.54 if imperial else 1)
        return factor, f"{arm}{UNIT_NAMES.get(mass, mass)}/{'in' if imperial else 'cm'}"

    def _kn_unit(self) -> str | None:
        """A unit for all the heels, from a heading over the first of them or a title such as "KN (mm)"."""
        texts = [*(heading.text for heading in self.block.heels), *self.lines]
        found = (re.search(r"\b(?:kn|gz)(?: values?)?(?: in)? (mm|cm|m|ft)\b", words_of(text)) for text in texts)
        return next((each[1] for each in found if each), None)

    def _figure(self, row: int, heading: Heading) -> Figure | None:
        view = self.block.view
        cell, figure = view.rows[row][heading.column], view.figure(row, heading.column)
        angle = heading.meaning.key.endswith("_deg")
        # An empty trim is the one above it, so a mark for "no value" must not pass for that.
        if (cell is None if heading.meaning.key == keys.TRIM else is_missing(cell)) or (
            angle and str(cell).startswith(">")
        ):
            return None
        if figure is None and heading.meaning.key == keys.TRIM and trim_in(str(cell)) == StatedTrim(0.0):
            return Figure(0.0, 3)
        if figure is None or abs(figure.value) > MAX_MAGNITUDE or (figure.unit.startswith("deg") and not angle):
            raise InputError(
                f"{excerpt(view.texts[row][heading.column])} is not a value of {NAMES.get(heading.meaning.key, 'KG')}",
                "Type the number alone, or leave the cell empty.",
                view.place(row, heading.column),
            )
        return figure

    def _signs(self, heading: Heading, figures: list[Figure | None]) -> tuple[Floats, str]:
        block, is_trim = self.block, heading.meaning.key == keys.TRIM
        beside = [row[heading.column + 1 :][:1] for row in (block.view.rows[each] for each in block.rows)]
        sides = np.array(
            [(figure and figure.side) or sum(map(side_of, cell)) for figure, cell in zip(figures, beside, strict=True)]
        )
        numbers = np.array([figure.value if figure else 0.0 for figure in figures])
        about = [
            clauses_on(line, trim=False)
            for line in self.lines
            if re.search(r"\b(lc[bfg]|longitudinal)", words_of(line))
        ]
        if not is_trim:
            origins = (self.options.x_origin, *map(origin_in, (heading.given, heading.text, *about)))
            origin = next((each for each in origins if each is not None), None)
            if origin is None and set(sides) - {0}:
                if self._far_from_midships(numbers):
                    raise InputError(
                        f"{excerpt(heading.text)} is marked forward or aft, but of what is not stated",
                        "Give --x-origin.",
                        block.where(),
                    )
                origin = "midships"
            if origin is None and re.fullmatch(r"lc[bfg]_m", heading.text):
                origin = 0.0
            if origin is not None:
                self.account.origins[origin] = None
        if sides.any():
            if (bare := (sides == 0) & (numbers != 0)).any() or (bare := (sides > 0) & (numbers < 0)).any():
                place = block.view.place(block.rows[bare.argmax()], heading.column)
                raise InputError("this value's F or A is missing, or is at odds with its sign", "Correct it.", place)
            return np.where(numbers < 0, -1.0, 1.0) * sides * (-1 if is_trim else 1), "forward or aft by its letter"
        if is_trim:
            sign = self._trim_sign(heading, bool(numbers.any()))
            return np.full(len(figures), sign), f"positive by the {'stern' if sign > 0 else 'head'}"
        given = {"forward": 1, "aft": -1}.get(self.options.x_positive or "")
        end = given or named_end(heading.given) or named_end(heading.text) or sum(map(positive_end, about[:1]))
        if not end and origin == "fp":
            end = -1 if np.median(numbers) > 0 else 1  # nothing floats ahead of it
        elif not end and origin == "midships":
            self._warn("Values from midships were taken as positive forward. If they are not, give --x-positive aft.")
        start = "" if origin is None else f" of {describe_origin(origin)}"
        return np.full(len(figures), float(end or 1)), f"positive {'aft' if end < 0 else 'forward'}{start}"

    def _far_from_midships(self, numbers: Floats) -> bool:
        """Whether centres lie too far from their origin for it to be midships, by the ship's deepest draft."""
        drafts = [self.block.view.figure(self.block.rows[-1], each.column) for each in self.block.having(keys.DRAFT)]
        return bool(drafts and drafts[0] and np.median(abs(numbers)) > 3 * drafts[0].value)

    def _trim_sign(self, heading: Heading | None, matters: bool) -> float:
        if self.options.trim_positive:
            return 1.0 if self.options.trim_positive == "stern" else -1.0
        if heading and heading.text == keys.TRIM:
            return 1.0
        about = [found[0] for line in self.lines if (found := re.search(r"(\w+ )?trim.*", clauses_on(line, trim=True)))]
        ends = [*map(named_end, (heading.given, heading.text) if heading else ()), *map(positive_end, about)]
        end = next(filter(None, ends), 0)
        if not end and matters:
            self._warn("Trim was taken as positive by the stern. If it is not, give --trim-positive head.")
        return -end or 1.0

    def _trim(self, trim: StatedTrim) -> float:
        if not trim.value:
            return 0.0
        if trim.unit in ("deg", "%"):
            raise InputError("the trim is given as a slope", "Give it as a length.", self.block.where())
        sign = 1.0 if trim.signed else self._trim_sign(None, True)
        return trim.value * sign * LENGTHS[trim.unit or self.length_unit()]

    def _warn(self, text: str) -> None:
        self.account.warnings[text] = None


def half_digits(figures: Sequence[Figure | None]) -> Floats:
    """Half a unit of the last digit. Trailing zeros get lost, so the fullest cell speaks for the column."""
    sizes = np.array([abs(figure.value) if figure else 0.0 for figure in figures])
    decimals = np.array([figure.decimals if figure else 0 for figure in figures])
    whole = np.floor(np.log10(np.where(sizes > 0, sizes, 1e-30))) + 1
    significant = max((whole + decimals).max(), 3)
    return 0.5 * 10.0 ** np.maximum(-decimals.max(), whole - significant)
