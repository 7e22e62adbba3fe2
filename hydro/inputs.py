"""Checks on the numbers and lists that users give, and the stated limits on their size."""

import math
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt

MAX_TRIANGLES = 10_000_000
MAX_FILE_BYTES = 2**30  # unpacked
MAX_CELLS = 1_000_000
MAX_LIST = 100_000
MAX_MAGNITUDE = 1e12

Numbers = str | float | Iterable[float]

_LIST_REMEDY = "Write values as 10,20,30, a range as start:stop:step, or both, as in 0:30:5,40:90:10."


def number(value: object, name: str, *, low: float = -MAX_MAGNITUDE, high: float = MAX_MAGNITUDE) -> float:
    try:
        checked = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        checked = math.nan
    if not math.isfinite(checked):
        raise InputError(f"{excerpt(value)} is not a finite number", "Give one such as 1.5.", name)
    if checked < low:
        raise InputError(f"{checked:g} is too low", f"Give {low:g} or more.", name)
    if checked > high:
        raise InputError(f"{checked:g} is too high", f"Give {high:g} or less.", name)
    return checked


def positive(value: object, name: str, *, high: float = MAX_MAGNITUDE) -> float:
    checked = number(value, name, high=high)
    if checked <= 0:
        raise InputError(f"{checked:g} is not positive", "Give a value above zero.", name)
    return checked


def density_of(value: object, name: str = "density") -> float:
    checked = positive(value, name)
    if checked > 25:
        raise InputError(f"{checked:g} t/m³ is denser than any liquid", "Give t/m³: sea water is 1.025.", name)
    return checked


def numbers(values: Numbers, name: str, *, low: float = -MAX_MAGNITUDE, high: float = MAX_MAGNITUDE) -> Floats:
    """A checked array from numbers or from a list as users type it. A typed list drops repeats."""
    if isinstance(values, str):
        values = _parse_list(values, name)
    elif isinstance(values, range):
        _check_length(len(values), name)
    elif isinstance(values, Iterable) and not isinstance(values, np.ndarray):
        values = list(values)
    try:
        array = np.array(values, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        raise InputError("these are not all numbers", _LIST_REMEDY, name) from None
    if array.ndim != 1 or not len(array):
        raise InputError("the list is empty or nested", _LIST_REMEDY, name)
    _check_length(len(array), name)
    for extreme in (array.min(), array.max()):
        number(extreme, name, low=low, high=high)
    return array + 0.0  # turns −0 into 0


def check_cells(*sizes: int) -> None:
    if math.prod(sizes) > MAX_CELLS:
        raise InputError(
            f"the table would have {math.prod(sizes):,} cells, and the limit is {MAX_CELLS:,}",
            "Use wider steps, or split it into several runs.",
        )


def check_triangles(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"the mesh has {count:,} triangles or more, and the limit is {MAX_TRIANGLES:,}",
            "Make a coarser mesh.",
        )


def _check_length(count: float, name: str) -> None:
    if count > MAX_LIST:
        raise InputError(f"the list is longer than the limit of {MAX_LIST:,} values", "Use a wider step.", name)


def _parse_list(text: str, name: str) -> list[float]:
    values: list[float] = []
    for item in text.replace("−", "-").split(","):
        try:
            # Decimal keeps 0:1:0.1 on the values that were meant.
            parts = [Decimal(part.strip()) for part in item.split(":")]
        except InvalidOperation:
            parts = []
        if len(parts) not in (1, 3) or not all(part.is_finite() and math.isfinite(part) for part in parts):
            raise InputError(f"{excerpt(item)} is not a number or a range", _LIST_REMEDY, name)
        if len(parts) == 1:
            if len(item.strip()) == 3 and item.strip().startswith("00") and values:
                raise InputError(f"{excerpt(text)} seems to have a thousands separator", "Leave it out.", name)
            values.append(float(parts[0]))
            continue
        start, stop, step = parts
        if float(step) == 0:
            raise InputError(f"the step of {excerpt(item)} is zero", _LIST_REMEDY, name)
        steps = (stop - start) / step
        if steps < 0:
            raise InputError(f"{excerpt(item)} steps away from its end", "Swap its start and stop.", name)
        _check_length(len(values) + float(steps), name)
        values += [float(start + index * step) for index in range(int(steps) + 1)]
    return list(dict.fromkeys(values))


def round_step(span: float, count: int) -> float:
    """The least step of 1, 2, 2.5 or 5 times a power of ten that covers `span` in `count` steps."""
    power = 10.0 ** math.floor(math.log10(span / count))
    return next(factor * power for factor in (1, 2, 2.5, 5, 10) if factor * power * count >= span * (1 - 1e-9))


def round_values(low: float, high: float, count: int) -> Floats:
    """At most `count` + 1 evenly spaced round values from `low` to `high`."""
    step = round_step(high - low, count)
    multiples = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return np.array([float(f"{multiple * step:.12g}") for multiple in multiples])
