"""The units of a table of offsets, which may differ between stations, waterlines and half-breadths."""

import re
from collections.abc import Iterable

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.files.offset_cells import Block, Cell, role_of, unit_in
from hydro.geometry.frame import METRES

_REMEDY = "Give all lengths in one unit, or state each, as in 'Stations in m, waterlines in m, half-breadths in mm'."
_PARTICULAR = re.compile(r"[)\]:=],? ?[-+]?\d|spacing|interval")  # such as "Draft (m): 6"


def has_unit_note(block: Block) -> bool:
    return any(unit_in(note) for note in block.notes if not _PARTICULAR.search(note))


def settle_units(block: Block, stated: dict[str, str | None]) -> dict[str, str | None]:
    """The unit of x, y and z, from those `stated` beside the numbers and from the notes. All or none are known."""
    by_role: dict[str | None, set[str]] = {}
    for note in block.notes:
        if _PARTICULAR.search(note):
            continue
        for clause in re.split(r"[,;.] (?!inch|eighth)| and (?!eighth)|(?<=[)\]]) ", note):
            if unit := unit_in(clause):
                by_role.setdefault(role_of(clause), set()).add(unit)
    found = {role: {unit} if unit else by_role.get(role, set()) for role, unit in stated.items()}
    general = by_role.get(None) or set().union(*found.values())
    if any(len(units or general) > 1 for units in found.values()):
        raise InputError("it names several units, and not what each is for", _REMEDY)
    return {role: next(iter(units or general), None) for role, units in found.items()}


def in_unit(block: Block, cells: Iterable[Cell], unit: str | None, target: str | None) -> Floats:
    """The cells' lengths in `target`. A cell's own unit comes before `unit`."""
    return np.array([block.number(cell) * factor(cell.unit or unit, target) for cell in cells])


def factor(unit: str | None, target: str | None) -> float:
    return METRES[unit] / METRES[target] if unit and target else 1.0


def unit_among(cells: Iterable[Cell]) -> str | None:
    return next((cell.unit for cell in cells if cell.unit), None)


def describe(units: dict[str, str | None]) -> str:
    if len(set(units.values())) > 1:
        return ", ".join(f"{role} in {units[role]}" for role in "xyz")
    return f"in {units['y']}" if units["y"] else "no unit stated"


def check_proportions(length: float, breadth: float, depth: float) -> None:
    if min(length, breadth, depth) <= 0:
        raise InputError("the offsets enclose no volume", "Give two stations or more, with breadth and height.")
    if not (0.2 < length / breadth < 100 and 0.02 < depth / breadth < 30 and depth < 3 * length):
        raise InputError(
            f"the hull would be {length:g} long, {breadth:g} wide and {depth:g} deep, "
            "so the units differ, or stations or waterlines are numbered and not placed",
            _REMEDY,
        )
