"""Offsets as x y z points on stations, in any order."""

import re

import numpy as np

from hydro.arrays import Floats, Ints
from hydro.errors import InputError
from hydro.files.offset_cells import Block, role_of, unit_in
from hydro.files.offset_units import check_proportions, describe, in_unit, settle_units, unit_among
from hydro.geometry.fairing import girths, turns
from hydro.geometry.loft import loft_grid, loft_sections
from hydro.geometry.mesh import Mesh
from hydro.geometry.surface import Surface

_SAME_STATION = 2e-5  # of the length
_AS_MESH = "give the hull as a mesh, IGES or GHS file."


def point_columns(block: Block) -> dict[str, int] | None:
    """The columns of x, y and z, if the block is a list of points."""
    used = [index for index in range(len(block.rows[0])) if any(row[index].tabular for row in block.rows)]
    heads = [cell for cell in block.heading if cell.text]
    # A column headed x comes before one headed Station.
    heads.sort(key=lambda cell: (cell.text[:1].lower() in "xyz", bool(unit_in(cell.text))))
    named = {role: cell.column for cell in heads if (role := role_of(cell.text))}
    unheaded = len(used) == 3 and all(block.rows[0][index].value is not None for index in used)
    where = named if len(named) == 3 else dict(zip("xyz", used, strict=True)) if unheaded else None
    if where is None:
        return None
    # A grid has each station once, whatever its title says.
    x = [round(row[where["x"]].value or 0.0, 6) for row in block.rows]
    lettered = sorted(cell.text[:1].lower() for cell in heads) == ["x", "y", "z"]
    return where if lettered or len(set(x)) < 0.75 * len(x) else None


def read_points(block: Block, where: dict[str, int]) -> Surface:
    cells = {role: [row[column] for row in block.rows] for role, column in where.items()}
    heads = {role: block.heading[column].text if block.heading else "" for role, column in where.items()}
    units = settle_units(
        block,
        {role: unit_among(cells[role]) or block.unit_row.get(where[role]) or unit_in(heads[role]) for role in "xyz"},
    )
    points = np.column_stack([in_unit(block, cells[role], units[role], units["y"]) for role in "xyz"])
    length, breadth, depth = np.ptp(points[:, 0]), 2 * abs(points[:, 1]).max(), np.ptp(points[:, 2])
    check_proportions(length, breadth, depth)
    points[:, 1:] = np.round(points[:, 1:], 7 - int(np.floor(np.log10(breadth))))

    order = np.argsort(points[:, 0], kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(points[order, 0]) > _SAME_STATION * length) + 1)
    x = np.array([np.median(points[group, 0]) for group in members]).round(9) + 0.0
    warnings = _numbered(block, heads["x"], x, breadth)
    places = [block.sheet.place(block.rows[group.min()][0].row) for group in members]
    sections = [_section(points[np.sort(group), 1:], place) for group, place in zip(members, places, strict=True)]
    mesh = _loft(x, sections, places, warnings)
    step = f"lofted from {len(points):,} x y z points on {len(x)} stations (x {x[0]:g} to {x[-1]:g}), {describe(units)}"
    return Surface(mesh, units["y"], steps=(step,), warnings=tuple(warnings))


def _numbered(block: Block, heading: str, x: Floats, breadth: float) -> list[str]:
    counts = len(x) > 2 and (x * 4 % 1 == 0).all() and np.diff(x).max() == 1
    if unit_in(heading) or heading[:1].lower() == "x" or not (counts or re.match(r"(?i)fr", heading)):
        return []
    remedy = "Give their positions in a column headed 'x (m)'."
    if role_of(heading) == "x" or np.ptp(x) < 2.5 * breadth:
        raise InputError("the stations seem to be numbered, not placed", remedy, block.place(block.rows[0][0]))
    return [f"The stations {x[0]:g} to {x[-1]:g} were taken as lengths. If they are only numbers, the hull is wrong."]


def _section(given: Floats, place: str) -> Floats:
    """One side's (y, z) points from keel to deck, less those on a flat bottom or deck."""
    port, starboard = given[given[:, 0] > 0], given[given[:, 0] < 0] * [-1, 1]
    if len(port) and len(starboard):
        apart = np.linalg.norm(port[:2000, None] - starboard[:2000], axis=2)
        if max(apart.min(axis=0).max(), apart.min(axis=1).max()) > 1e-3 * np.ptp(given, axis=0).max():
            raise InputError("port and starboard differ at this station", f"Give one side alone, or {_AS_MESH}", place)
        given = given[given[:, 0] >= 0]
    given = np.column_stack([abs(given[:, 0]), given[:, 1]])
    given = given[np.sort(np.unique(given + 0.0, axis=0, return_index=True)[1])]
    # The file's order is kept if it makes a shorter way round than height does, as in a tunnel or under a spray rail.
    routes = [given[_by_height(given)], given if given[0, 1] <= given[-1, 1] else given[::-1]]
    section = min(
        routes, key=lambda route: round((girths(route)[-1] + route[0, 0] + route[-1, 0]) / (given[:, 0].max() or 1), 6)
    )
    sharp = turns(section) > np.radians(110)
    if (sharp[1:] & sharp[:-1]).any() or section[0, 1] > section[:, 1].min() + 0.75 * np.ptp(section[:, 1]):
        raise InputError(
            "the points of this station do not form one line from keel to deck",
            f"List them in that order, or {_AS_MESH}",
            place,
        )
    while len(section) > 1 and section[0, 1] == section[1, 1]:
        section = section[1:]
    while len(section) > 1 and section[-1, 1] == section[-2, 1]:
        section = section[:-1]
    return section


def _by_height(points: Floats) -> Ints:
    """Upwards. Points at one height run away from the last one under them, and inwards on the deck."""
    order = np.lexsort(points.T)
    levels = np.split(order, np.flatnonzero(np.diff(points[order, 1])) + 1)
    for index in range(1, len(levels)):
        before, inner, outer = points[[levels[index - 1][-1], levels[index][0], levels[index][-1]], 0]
        after = points[levels[index + 1], 0].mean() if index + 1 < len(levels) else 0.0
        if abs(before - outer) + abs(inner - after) < abs(before - inner) + abs(outer - after) + 1e-9 * outer:
            levels[index] = levels[index][::-1]
    return np.concatenate(levels)


def _loft(x: Floats, sections: list[Floats], places: list[str], warnings: list[str]) -> Mesh:
    heights = sections[0][:, 1]
    if len(heights) > 4 and (np.diff(heights) > 0).all() and all(np.array_equal(s[:, 1], heights) for s in sections):
        return loft_grid(x, heights, np.array([section[:, 0] for section in sections]))
    wide = [index for index, section in enumerate(sections) if section[:, 0].any()]
    for index in wide[1:-1] if len(wide) > 2 else []:
        if len(sections[index]) < 2:
            raise InputError(
                "no other point lies above or below this one, at its x",
                "Give points on stations, each with one x.",
                places[index],
            )
    if stray := wide[-1] - wide[0] + 1 - len(wide):
        warnings.append(f"Centreline points at {stray} places between the stations were left out.")
    # A lone line of centreline points at an end is a station. Several x values there trace a stem or a stern.
    first, last = (0 if wide[0] == 1 else wide[0]), (len(x) - 1 if wide[-1] == len(x) - 2 else wide[-1])
    kept = sorted({first, *wide, last})
    if len(kept) < 2 or max(len(sections[index]) for index in wide) < 2:
        raise InputError("it needs two stations of two points or more", "Give more points.", places[0])
    stern, stem = (
        np.array([(x[index], z) for index in beyond for z in sections[index][:, 1]]).reshape(-1, 2)
        for beyond in (range(first), range(last + 1, len(x)))
    )
    return loft_sections(x[kept], [sections[index] for index in kept], stern, stem)
