"""The units of booklet tables, as headings and titles write them."""

import re
from typing import NamedTuple

LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
MASSES = {"t": 1.0, "lt": 1.0160469088, "st": 0.90718474, "kg": 0.001, "lb": 0.00045359237}
TONS = "tons"  # metric or long: the lengths tell
UNIT_NAMES = {"lt": "long tons", "st": "short tons"}

_LENGTH_WORDS = {
    "mm": r"mm|millimet\w+|мм",
    "cm": r"cm|centimet\w+|см",
    "ft": r"ft|feet|foot",
    "in": r"inch(?:es)?|ins?(?= ?$)",
    "m": r"m|met(?:er|re)s?|mtrs?|cbm|м",
}
_MASS_WORDS = {
    "lt": r"lt|l ?tons?|l t|long ?tons?|tons? long",
    "st": r"st|s tons?|short ?tons?",
    "lb": r"lbs?|pounds?",
    "t": r"t|te|mt|tonnes?|tonnen|metric tons?|т",
    "kg": r"kgs?|kilograms?",
    TONS: r"tons?",
}


class Units(NamedTuple):
    length: str | None = None
    mass: str | None = None


def units_in(words: str) -> Units:
    """The units in a heading's plain words."""
    return Units(_first(_LENGTH_WORDS, words), _first(_MASS_WORDS, words))


def title_units(words: str) -> Units:
    """The units that a title gives for the whole table. One that follows a number is that number's own."""
    words = re.sub(r"\d ?(long |short |metric )?[^\W\d]+( m3| ft3)?", " ", words)
    units = units_in(re.sub(r"\b(kgs?|st|mt|m t|m v|m s|t|in|ins)\b", " ", words))  # "KG", "M/T Anna"
    return units if "imperial" not in words else Units(units.length or "ft", units.mass or "lt")


def _first(patterns: dict[str, str], words: str) -> str | None:
    return next((unit for unit, pattern in patterns.items() if re.search(rf"\b(?:{pattern})[23]?\b", words)), None)
