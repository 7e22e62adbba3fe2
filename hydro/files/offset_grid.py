"""Offsets as a grid of half-breadths by station and waterline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.files.offset_axes import Axis, find_layout, placed
from hydro.files.offset_cells import Block, Cell
from hydro.files.offset_units import (
    check_proportions,
    describe,
    factor,
    has_unit_note,
    in_unit,
    settle_units,
    unit_among,
)
from hydro.geometry.loft import loft_grid
from hydro.geometry.surface import Surface


def read_grid(block: Block) -> Surface:
    layout = find_layout(block)
    warnings: list[str] = []
    stations, how_x = placed(block, layout.stations, "x", warnings)
    stations_doubtful = bool(warnings)
    waterlines, how_z = placed(block, layout.waterlines, "z", warnings)
    rows = _in_order(block, stations, layout.body, "station", warnings)
    lines = _in_order(block, waterlines, [list(line) for line in zip(*layout.body, strict=True)], "waterline", warnings)
    body = [[layout.body[row][line] for line in lines] for row in rows]

    unit = unit_among(cell for row in body for cell in row) or block.unit_row.get(body[-1][-1].column)
    stated = {"x": stations.unit, "y": unit, "z": waterlines.unit}
    if how_x and not unit and stations.unit in ("m", "mm") and not has_unit_note(block):
        # A spacing's unit says nothing of the offsets', but only one of the two gives a hull's proportions.
        widest = max(cell.value or 0.0 for row in body for cell in row)
        unit = "mm" if 4 * widest > 20 * stations.span * factor(stations.unit, "m") else "m"
        stated |= {"y": unit, "z": waterlines.unit or unit}
    units = settle_units(block, stated)
    x = in_unit(block, (stations.cells[row] for row in rows), units["x"], units["y"])
    z = in_unit(block, (waterlines.cells[line] for line in lines), units["z"], units["y"])
    y = np.array([[_half_breadth(block, cell, units["y"]) for cell in row] for row in body])
    if stations_doubtful and np.ptp(x) < 5 * y.max():
        raise InputError(
            f"the hull would be {np.ptp(x):g} long and {2 * y.max():g} wide, so its stations seem to be numbered",
            "Give their positions under a heading such as 'x (m)', or add a line 'Station spacing 2.5'.",
            block.place(stations.cells[0]),
        )
    check_proportions(float(np.ptp(x)), 2 * y.max(), float(np.ptp(z)))
    _check_lines(block, [stations.cells[row] for row in rows], body, "station")
    _check_lines(block, [waterlines.cells[line] for line in lines], list(zip(*body, strict=True)), "waterline")
    _check_fairness(block, body, y, warnings)
    if not y[:, -1].any():
        warnings.append(f"The top waterline, {z[-1]:g}, has no breadth at any station.")
    _check_bottom(x, z, y, warnings)
    y = _cut_at_deck(y, z)
    if short := int(np.isnan(y[:, -1]).sum()):
        warnings.append(
            f"{short} of the {len(x)} stations stop under the top waterline, so the deck lies at their last offsets."
        )
    step = (
        f"lofted from half-breadths at {len(x)} stations ({'rows' if layout.stations_down else 'columns'}, "
        f"x {x[0]:g} to {x[-1]:g}) and {len(z)} waterlines (z {z[0]:g} to {z[-1]:g}), {describe(units)}{how_x}{how_z}"
    )
    return Surface(loft_grid(x, z, y), units["y"], steps=(step,), warnings=tuple(warnings))


def _in_order(block: Block, axis: Axis, body: list[list[Cell]], name: str, warnings: list[str]) -> list[int]:
    """The lines that have a position, in its order."""
    kept: list[int] = []
    for index, cell in enumerate(axis.cells):
        if cell.value is not None:
            kept.append(index)
        elif cell.label or any(other.value is not None for other in body[index]):
            outermost = not kept or all(other.value is None for other in axis.cells[index:])
            if cell.label or not (outermost and cell.text[:1].isalpha()):
                cause = f"the {name} {excerpt(cell.text)} has no position" if cell.text else f"a {name} has no position"
                raise InputError(cause, "Give it as a number.", block.place(cell))
            warnings.append(f"{excerpt(cell.text)} ({block.place(cell)}) has no position, so its values were left out.")
    positions = in_unit(block, (axis.cells[index] for index in kept), axis.unit, axis.unit)
    order = [kept[index] for index in np.argsort(positions, kind="stable")]
    gaps = np.diff(np.sort(positions))
    if gaps.min() <= 1e-9 * max(gaps.sum(), abs(positions).max()):
        cell = axis.cells[order[gaps.argmin() + 1]]
        raise InputError(f"the {name} at {cell.text} comes twice", "Keep one, or move it a little.", block.place(cell))
    if order not in (kept, kept[::-1]):
        warnings.append(f"The {name}s were out of order, and were sorted. Check for a mistyped position.")
    return order


def _half_breadth(block: Block, cell: Cell, unit: str | None) -> float:
    if cell.dash or not cell.text:
        return 0.0
    value = block.number(replace(cell, value=None) if cell.label else cell) * factor(cell.unit, unit)
    if value < -1e-9:
        raise InputError(
            f"the half-breadth {cell.text} is negative", "Give 0 where there is no hull.", block.place(cell)
        )
    return value if value > 1e-9 else 0.0


def _check_lines(block: Block, heads: list[Cell], lines: Sequence[Sequence[Cell]], name: str) -> None:
    filled = [index for index, line in enumerate(lines) if any(cell.value for cell in line)]
    for index in range(filled[0], filled[-1]):
        if not any(cell.text for cell in lines[index]):
            raise InputError(f"this {name} has no offsets", "Fill them in, or remove it.", block.place(heads[index]))


def _check_fairness(block: Block, body: list[list[Cell]], y: Floats, warnings: list[str]) -> None:
    """An offset that is missing or mistyped stands out from all its neighbours."""
    padded = np.pad(y, 1, mode="reflect")
    around = np.array([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]])
    inner = np.zeros(y.shape, dtype=bool)
    inner[1:-1, 1:-1] = True
    if (holes := np.argwhere(inner & (y == 0) & (around.min(axis=0) > 0))).size:
        raise InputError(
            "an offset is missing in the midst of the hull", "Fill it in.", block.place(body[holes[0][0]][holes[0][1]])
        )
    lone = y > 1.5 * around.max(axis=0) + 0.1 * np.median(y[y > 0])
    for row, line in np.argwhere(lone | (inner & (y < 0.5 * around.min(axis=0))))[:3]:
        cell = body[row][line]
        warnings.append(f"The offset {cell.text} ({block.place(cell)}) is far from its neighbours. Check it.")


def _check_bottom(x: Floats, z: Floats, y: Floats, warnings: list[str]) -> None:
    """Under a station's first offset, the grid says only that the bottom is somewhere above the next waterline."""
    first = (y > 0).argmax(axis=1)
    wedges = np.where(first > 1, y[np.arange(len(x)), first] * (z[first] - z[first - 1]) / 2, 0.0)
    if (share := np.trapezoid(wedges, x) / np.trapezoid(np.trapezoid(y, z), x)) > 0.005:
        warnings.append(
            f"At {np.count_nonzero(wedges)} stations the bottom lies between two waterlines, which leaves up to "
            f"{share:.1%} of the volume to the deck in doubt. Closer waterlines, or x y z points, would settle it."
        )


def _cut_at_deck(y: Floats, z: Floats) -> Floats:
    """No hull over a station's last offset means that the deck is passed, unless the section is closing, as a bulb."""
    y = y.copy()
    for index, offsets in enumerate(y):
        if not offsets.any():
            continue
        last = np.flatnonzero(offsets)[-1]
        at_an_end = not (y[:index, last + 1 :] > 0).any() or not (y[index + 1 :, last + 1 :] > 0).any()
        closing = offsets[last] < 0.8 * offsets.max() or (offsets.max() < 0.4 * np.nanmax(y) and z[last] < z.mean())
        if not (closing and at_an_end):
            offsets[last + 1 :] = np.nan
    return y
