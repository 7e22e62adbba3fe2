"""What the file of a booklet's table cannot settle, checked."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hydro import inputs
from hydro.errors import InputError, excerpt, suggest
from hydro.files.table_headings import IGNORE, NAMES, meaning_of
from hydro.files.table_units import LENGTHS, MASSES, Units


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """None or empty means that the file must say."""

    kn_sheet: tuple[str, ...] = ()  # names, in which * matches any text
    hydrostatics_sheet: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()  # a heading, "column C" or "row 3", and its meaning
    table_units: Units = field(default_factory=Units)  # of the columns whose headings give none
    x_origin: str | float | None = None  # "ap", "midships", "fp", or an x in the ship frame
    x_positive: str | None = None  # "forward" or "aft"
    trim_positive: str | None = None  # "stern" or "head"
    assumed_kg: float | None = None  # metres

    @classmethod
    def checked(cls, **given: Any) -> "TableOptions":
        for key in given.keys() - _CHECKS.keys():
            raise InputError(f"{excerpt(key)} is not an option of the tables", suggest(key, _CHECKS))
        return cls(**{key: _CHECKS[key](value, key) for key, value in given.items() if value is not None})


def _texts(value: Any, name: str) -> tuple[str, ...]:
    return tuple(map(str, value)) if isinstance(value, list | tuple) else (str(value),)


def _columns(value: Any, name: str) -> tuple[tuple[str, str], ...]:
    if isinstance(value, Mapping):
        value = [f"{heading}={meaning}" for heading, meaning in value.items()]
    pairs = []
    for text in _texts(value, name):
        heading, _, meaning = (part.strip() for part in text.rpartition("="))
        if not heading:
            raise InputError(f"{excerpt(text)} is not HEADING=MEANING", 'Write it as "W=displacement".', name)
        if meaning.lower() != IGNORE and meaning_of([meaning]).key in ("", IGNORE):
            known = [IGNORE, *(re.sub(r"_(m\d?|t|deg|t_cm|tm_cm)$", "", key) for key in NAMES), "kn 30"]
            raise InputError(f"{excerpt(meaning)} is not a quantity of these tables", suggest(meaning, known), name)
        pairs.append((heading, meaning))
    return tuple(pairs)


def _units(value: Any, name: str) -> Units:
    if isinstance(value, Units):
        return value
    text = ",".join(_texts(value, name)).strip().lower()
    words = re.split(r"[\s,;/]+", {"metric": "m,t", "imperial": "ft,lt"}.get(text, text))
    lengths, masses = [word for word in words if word in LENGTHS], [word for word in words if word in MASSES]
    if len(lengths) > 1 or len(masses) > 1 or len(lengths) + len(masses) < len(words):
        raise InputError(
            f"{excerpt(text)} is not a length and a mass",
            f"Give metric, imperial, or one each of {' '.join(LENGTHS)} and {' '.join(MASSES)}, as in ft,lt.",
            name,
        )
    return Units(next(iter(lengths), None), next(iter(masses), None))


def _choice(**synonyms: str) -> Callable[[Any, str], str]:
    def check(value: Any, name: str) -> str:
        for choice, others in synonyms.items():
            if str(value).strip().lower() in (choice, *others.split()):
                return choice
        raise InputError(f"{excerpt(value)} is not one of the choices", f"Give {' or '.join(synonyms)}.", name)

    return check


def _origin(value: Any, name: str) -> str | float:
    if re.fullmatch(r"\s*[A-Za-z]+\s*", str(value)):
        return _choice(ap="", midships="midship amidships mid", fp="")(value, name)
    return inputs.number(value, name)


def _height(value: Any, name: str) -> float:
    if with_unit := re.fullmatch(r"(.*\d)\s*(m|ft)", str(value).strip().lower()):
        return _height(with_unit[1], name) * LENGTHS[with_unit[2]]
    return inputs.number(value, name, low=-1000, high=1000)


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "kn_sheet": _texts,
    "hydrostatics_sheet": _texts,
    "columns": _columns,
    "table_units": _units,
    "x_origin": _origin,
    "x_positive": _choice(forward="fwd fore", aft=""),
    "trim_positive": _choice(stern="aft", head="bow forward fwd"),
    "assumed_kg": _height,
}
