"""A table of offsets, in a text file or a workbook, lofted into a closed hull."""

import re
from dataclasses import replace

from hydro.errors import InputError, excerpt, suggest
from hydro.files.grid import Sheet, read_sheets
from hydro.files.offset_cells import find_block
from hydro.files.offset_grid import read_grid
from hydro.files.offset_points import point_columns, read_points
from hydro.geometry.frame import LONGEST_SHIP, METRES
from hydro.geometry.mesh import Mesh
from hydro.geometry.options import HullOptions
from hydro.geometry.surface import Surface


def read_offsets(data: bytes, suffix: str, options: HullOptions) -> Surface:
    sheets = _chosen(read_sheets(data, suffix), options.sheet)
    hulls, faults = {}, {}
    for sheet in sorted(sheets, key=lambda sheet: -sum(isinstance(cell, float) for row in sheet.rows for cell in row)):
        try:
            hulls[sheet.name] = _read_sheet(sheet, options)
        except InputError as fault:
            faults[sheet.name] = fault
    if not hulls:
        raise next(iter(faults.values()))
    if len(hulls) > 1:
        raise InputError(f"the sheets {', '.join(map(excerpt, hulls))} could each be offsets", "Name one with --sheet.")
    ((name, surface),) = hulls.items()
    if faults:
        others = ", ".join(map(excerpt, faults))
        warning = f"The offsets were read from sheet {excerpt(name)}, not from {others}. --sheet chooses."
        surface = replace(surface, warnings=(*surface.warnings, warning))
    return surface


def _chosen(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    if not sheets[0].name:
        raise InputError("a text file has no sheets", "Leave out --sheet.")
    found = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
    if not found:
        raise InputError(f"there is no sheet {excerpt(name)}", suggest(name, (sheet.name for sheet in sheets)))
    return found[:1]


def _read_sheet(sheet: Sheet, options: HullOptions) -> Surface:
    block = find_block(sheet)
    where = point_columns(block)
    surface = read_points(block, where) if where else read_grid(block)
    words = " ".join(text for row in sheet.texts for text in row).lower()
    if re.search(r"(full|whole|total)[ -]?(breadths|beams|widths)", words) and "half" not in words:
        halved = Mesh(surface.mesh.vertices * [1, 0.5, 1], surface.mesh.faces)
        surface = replace(surface, mesh=halved, steps=(f"{surface.steps[0]}, halved since they are full breadths",))
    mesh = surface.mesh
    if not len(mesh.faces) or mesh.volume <= 0:
        raise InputError("the offsets enclose no volume", "Give two stations or more, with breadth and height.")
    if surface.units and not options.units and mesh.size * METRES[surface.units] > LONGEST_SHIP:
        raise InputError(f"the hull would be {mesh.size:,.0f} {surface.units} long", "Give its unit with --units.")
    warnings = surface.warnings
    if options.forward == "+x" and _blunt_end_first(mesh):
        warnings += (
            "The offsets end in a point aft and a transom forward. If x runs from the bow, give --forward=-x.",
        )
    source = f", on sheet '{sheet.name}'" if sheet.name else ""
    steps = (surface.steps[0] + source, "closed the deck straight across at the top of the offsets")
    return replace(surface, steps=steps, warnings=warnings, deck_supplied=True)


def _blunt_end_first(mesh: Mesh) -> bool:
    x, y, _ = mesh.vertices.T
    aft, forward = y[x == x.min()].max(), y[x == x.max()].max()
    return bool(forward > 0.4 * y.max() and aft < 0.1 * y.max())
