"""Joins blocks into one table with a row for each waterline, and refuses blocks that contradict each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.files.table_headings import DISPLACEMENT, DRAFT, HEEL, KN, NAMES, TRIM
from hydro.files.table_values import Values
from hydro.inputs import check_cells

Key = str | float  # a quantity, or the heel of a column of KN


@dataclass(frozen=True)
class Part:
    """One block's columns. A block with one line a cell has HEEL and KN among them."""

    name: str
    columns: dict[Key, Values]

    def numbers(self, key: Key) -> Floats:
        return self.columns[key].numbers if key in self.columns else np.full(len(self.columns[TRIM].numbers), np.nan)


def join(parts: Sequence[Part], remedy: str) -> dict[Key, Values]:
    """`remedy` says how to choose, when the parts are not all of one table."""
    shared = [key for key in (DISPLACEMENT, DRAFT) if all(np.isfinite(part.numbers(key)).any() for part in parts)]
    if not shared:
        raise InputError(f"{parts[0].name} and {parts[-1].name} have neither draft nor displacement in common", remedy)
    _check_apart(parts, shared[0], remedy)
    rows: dict[tuple[float, ...], dict[Key, tuple[float, float, str]]] = {}
    for part in parts:
        names = np.column_stack([part.numbers(key) for key in (TRIM, *shared)])
        heels = part.numbers(HEEL)
        for index, name in enumerate(np.nan_to_num(names, nan=np.inf).tolist()):
            cells = {
                float(heels[index]) if key == KN else key: (
                    each.numbers[index],
                    each.rounding[index],
                    each.places[index],
                )
                for key, each in part.columns.items()
                if key != HEEL and np.isfinite(each.numbers[index])
            }
            given = [cell for key, cell in cells.items() if key not in (TRIM, DRAFT, DISPLACEMENT)]
            if np.isinf(name[0]) or np.isinf(name[1:]).all() or any(key != key for key in cells):
                if given:
                    raise InputError(
                        "this value's row lacks its trim, heel, draft or displacement", "Fill it in.", given[0][2]
                    )
                continue
            if not given and np.isinf(name).any():  # a row that could not be worked out
                continue
            row = rows.setdefault(tuple(name), {})
            for key, cell in cells.items():
                first = row.setdefault(key, cell)
                if abs(first[0] - cell[0]) > min(first[1] + cell[1], 0.01) * 0.99:
                    what = NAMES[key] if isinstance(key, str) else f"KN at {key:g}°"
                    raise InputError(
                        f"{what} is given twice for one trim and waterline: {first[0]:g} at {first[2]}, "
                        f"and {cell[0]:g} at {cell[2]}",
                        remedy,
                    )
    if not rows:
        raise InputError("the table has no values", "Check that it is the right file.", parts[0].name)
    ordered = [rows[name] for name in sorted(rows)]
    keys = dict.fromkeys([TRIM, DRAFT, DISPLACEMENT, *(key for row in ordered for key in row)])
    check_cells(len(ordered), len(keys))
    table = {}
    for key in keys:
        numbers, rounding, places = zip(*(row.get(key, (np.nan, 0.0, "")) for row in ordered), strict=True)
        table[key] = Values(np.array(numbers), np.array(rounding), list(places))
    return table


def _check_apart(parts: Sequence[Part], key: str, remedy: str) -> None:
    """Parts at one trim are pages of one table only if they have the same rows, or follow each other."""
    for first, second in combinations(parts, 2):
        for trim in np.intersect1d(first.numbers(TRIM), second.numbers(TRIM)):
            one, other = (
                np.unique(part.numbers(key)[(part.numbers(TRIM) == trim) & np.isfinite(part.numbers(key))])
                for part in (first, second)
            )
            if not len(one) or not len(other) or np.isin(one, other).all() or np.isin(other, one).all():
                continue
            if max(one[0], other[0]) < min(one[-1], other[-1]):
                raise InputError(f"there are two tables for trim {trim:g} m, at {first.name} and {second.name}", remedy)
