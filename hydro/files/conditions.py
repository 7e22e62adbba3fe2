"""Loads a loading condition, from TOML or from a list of weights in a table."""

import hashlib
import math
import re
from dataclasses import replace
from pathlib import Path

from hydro.errors import InputError, excerpt, in_file, suggest
from hydro.files.disk import Pathlike, read_bytes
from hydro.files.grid import MAX_TABLE_BYTES, TABLE_SUFFIXES, Sheet, read_sheets
from hydro.stability.condition import Condition, Weight

_HEADINGS = {
    "name": ("name", "item", "description", "weight name", "item name", "load", "compartment", "tank"),
    "mass": ("mass", "weight", "wt", "w", "tonnes", "total mass"),
    "lcg": ("lcg", "xg", "x", "long arm"),
    "tcg": ("tcg", "yg", "y", "trans arm"),
    "vcg": ("vcg", "kg", "zg", "z", "vert arm"),
    "fsm": ("fsm", "fs moment", "fs mom", "fsmt", "free surface", "free surface moment", "total fsm"),
}
_MEANINGS = {word: key for key, words in _HEADINGS.items() for word in words}
_LONG_TON, _FOOT = 1.0160469088, 0.3048
_MASSES = {"t": 1.0, "tonne": 1.0, "tonnes": 1.0, "mt": 1.0, "te": 1.0, "kg": 1e-3, "lt": _LONG_TON, "lb": 4.5359237e-4}
_LENGTHS = {"m": 1.0, "metres": 1.0, "meters": 1.0, "cm": 0.01, "mm": 1e-3, "ft": _FOOT}
_MOMENTS = {
    joined: _MASSES[mass] * _LENGTHS[length]
    for mass in _MASSES
    for length in _LENGTHS
    for joined in (mass + length, length + mass)
}
_UNITS = {"mass": _MASSES, "lcg": _LENGTHS, "tcg": _LENGTHS, "vcg": _LENGTHS, "fsm": _MOMENTS}
_SUM = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|displacement|deadweight|dwt)\b", re.IGNORECASE)


def load_condition(path: Pathlike) -> Condition:
    """A condition file (.toml), or a CSV file or spreadsheet with the columns name, mass, lcg, tcg, vcg and fsm."""
    file = Path(path)
    data = read_bytes(file, MAX_TABLE_BYTES)
    with in_file(file):
        if file.suffix.lower() == ".toml":
            from hydro.files.condition_file import read_condition_file

            condition = read_condition_file(file)
        elif file.suffix.lower() in TABLE_SUFFIXES:
            condition = _read_weight_list(read_sheets(data, file.suffix), file.stem)
        else:
            raise InputError("this is not a condition", f"Use .toml or one of {' '.join(TABLE_SUFFIXES)}.")
        condition.check()
    return replace(condition, file=file.name, sha256=hashlib.sha256(data).hexdigest())


def _read_weight_list(sheets: list[Sheet], name: str) -> Condition:
    headed = [
        (sheet, row)
        for sheet in sheets
        for row, texts in enumerate(sheet.texts)
        if len({_heading(text)[0] for text in texts} & set(_UNITS)) >= 2
    ]
    if not headed:
        raise InputError("no row has the headings 'mass' and 'vcg'", "Head the columns name, mass, lcg, tcg, vcg, fsm.")
    if len({id(sheet) for sheet, _ in headed}) > 1:
        names = ", ".join(dict.fromkeys(excerpt(sheet.name) for sheet, _ in headed))
        raise InputError(f"several sheets hold weights ({names})", "Save each condition in a file of its own.")
    sheet, top = headed[0]
    for comment in sheet.comments:
        if sum(bool(re.fullmatch(r"\s*[-+]?[\d. ]*\d\s*", part)) for part in re.split(r"[,;\t]", comment)) >= 2:
            cause = f"the line {excerpt('# ' + comment)} starts as a comment does, but holds numbers"
            raise InputError(cause, "To count it, start its name with 'No.' in place of '#'. Otherwise delete it.")
    columns, factors, warnings = _columns(sheet, top)
    weights: list[Weight] = []
    for row in range(top + 1, len(sheet.rows)):
        cells = {key: sheet.rows[row][column] for key, column in columns.items() if key != "name"}
        cells = {key: None if value in ("-", "–", "—") else value for key, value in cells.items()}
        if sheet.texts[row] == sheet.texts[top] or all(value is None for value in cells.values()):
            continue
        if not weights and not any(isinstance(value, float) for value in cells.values()):
            factors |= {
                key: _factor(key, str(unit), sheet.place(row, columns[key])) for key, unit in cells.items() if unit
            }
            continue
        label = sheet.texts[row][columns["name"]] if "name" in columns else ""
        if _is_sum(label, cells["mass"], factors["mass"], weights, sheet.place(row)):
            warnings.append(
                f"{sheet.place(row).capitalize()} ({excerpt(label)}) is a total, and was not counted again."
            )
            continue
        values = {}
        for key, value in cells.items():
            if isinstance(value, float):
                values[key] = value * factors[key]
            elif value is not None or key == "mass" or (key == "vcg" and cells["mass"]):
                cause = f"{excerpt(value)} is not a number" if value else f"the {key} is missing"
                raise InputError(cause, "Give a number.", sheet.place(row, columns[key]))
        if values.get("fsm", 0) < 0:
            raise InputError(
                "a free-surface moment cannot be negative", "Correct it.", sheet.place(row, columns["fsm"])
            )
        weight = Weight(name=label or sheet.place(row), **({"vcg": 0.0} | values))
        if _repeats_those_above(weight, weights):
            warnings.append(
                f"{sheet.place(row).capitalize()} ({excerpt(label)}) has the mass and centre of the lines above it "
                "together, so it was taken as their total, and not counted again."
            )
        else:
            weights.append(weight)
    return Condition(name=name, weights=tuple(weights), warnings=tuple(warnings))


def _heading(text: str) -> tuple[str | None, str]:
    """A column's meaning, and what follows it."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=\b\w)\.(?=\w\b)", "", text.lower()))
    for count in range(len(words), 0, -1):
        if key := _MEANINGS.get(" ".join(words[:count])):
            rest = "".join(words[count:])
            return (None, "") if "mom" in rest else (key, rest)
    return None, ""


def _factor(key: str, unit: str, place: str, heading: str = "") -> float:
    bare = "".join(re.findall(r"[^\W_]+", unit.lower()))
    if bare and bare not in _UNITS[key]:
        remedy = "Give tonnes and metres, with x forward of the hull's zero and y to port, under a plain heading."
        raise InputError(
            f"{excerpt(heading or unit)} has a unit, origin or sign that hydro does not read", remedy, place
        )
    return _UNITS[key].get(bare, 1.0)


def _columns(sheet: Sheet, top: int) -> tuple[dict[str, int], dict[str, float], list[str]]:
    columns: dict[str, int] = {}
    factors, ignored = {}, []
    for column, text in enumerate(sheet.texts[top]):
        key, unit = _heading(text)
        numeric = any(isinstance(row[column], float) for row in sheet.rows[top + 1 :])
        if key == "name" or (not numeric and (key is None or key in columns or unit not in (*_UNITS[key], ""))):
            if any(row[column] for row in sheet.texts[top + 1 :]):
                columns["name"] = column if key == "name" and not numeric else columns.get("name", column)
        elif key is None:
            if len(text) == 3 and any(sorted(text.lower()) == sorted(each) for each in _UNITS):
                raise InputError(f"there is no column {excerpt(text)}", suggest(text, _UNITS), sheet.place(top, column))
            ignored.append(excerpt(text) if text else f"column {column + 1}")
        elif key in columns:
            raise InputError(f"two columns give the {key}", "Keep one of them.", sheet.place(top, column))
        else:
            columns[key], factors[key] = column, _factor(key, unit, sheet.place(top, column), text)
    if missing := [key for key in ("mass", "vcg") if key not in columns]:
        raise InputError(f"there is no column '{missing[0]}'", "Head a column so.", sheet.place(top))
    return columns, factors, [f"These columns of the weight list were not used: {', '.join(ignored)}."] * bool(ignored)


def _is_sum(label: str, mass: float | str | None, factor: float, before: list[Weight], place: str) -> bool:
    """A line that adds up those above it. Counting it would double the displacement."""
    if not isinstance(mass, float) or not before or (label and not _SUM.match(label)):
        return False
    running = 0.0
    for count, weight in enumerate(reversed(before), start=1):
        running += weight.mass
        if math.isclose(running, mass * factor, rel_tol=5e-4) and (label or count == len(before) > 1):
            if not label:
                raise InputError("this line has no name, and may be a total", "Name it, or delete it.", place)
            return True
    if re.search("total|sum", label, re.IGNORECASE):
        raise InputError(f"{excerpt(label)} is not the sum of the lines above it", "Correct it, or delete it.", place)
    return False


def _repeats_those_above(weight: Weight, before: list[Weight]) -> bool:
    """A total under a name of its own. Tanks at one height may add up to the next by chance, and do not count."""
    mass = moment = 0.0
    low, high = math.inf, -math.inf
    for other in reversed(before[-500:]):
        mass, moment = mass + other.mass, moment + other.mass * other.vcg
        low, high = (min(low, other.vcg), max(high, other.vcg)) if other.mass else (low, high)
        if mass and math.isclose(mass, weight.mass, rel_tol=5e-4) and high - low > 0.2:
            return abs(moment / mass - weight.vcg) <= 0.051
    return False
