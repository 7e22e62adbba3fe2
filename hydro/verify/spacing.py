"""Whether a KN table has the rows and heels that its use needs. A table that lacks them is not wrong."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hydro.arrays import Floats
from hydro.results import figure
from hydro.verify.cells import Finding, Grid
from hydro.verify.model import Model

INTERPOLATION = 0.005  # m
_WIDEST_STEP = 15.0  # degrees


def coarse_rows(grid: Grid, model: Model | None = None) -> list[Finding]:
    """The error of linear interpolation: measured on the hull, or else estimated from the table's curvature."""
    pairs = np.array([pair for rows in grid.runs for pair in pairwise(rows)], dtype=int)
    if not len(pairs):
        return []
    errors = np.nan_to_num(_measured(model, *pairs.T) if model else _estimated(grid))[:, grid.is_kn]
    if errors.max() <= INTERPOLATION:
        return []
    interval, column = np.unravel_index(errors.argmax(), errors.shape)
    low, high = (grid.waterline(row) for row in pairs[interval])
    coarse = (errors.max(axis=1) > INTERPOLATION).sum()
    message = (
        f"Linear interpolation between rows is off by more than 5 mm in {coarse:,} of {len(pairs):,} intervals, and by "
        f"{'' if model else 'about '}{errors.max():.3f} m at {figure(grid.heels[column])}° between {low} and {high}. "
        "This does not make the table wrong."
    )
    return [Finding("coarse_rows", message, {"error_m": errors.max()})]


def missing_heels(heels: Floats) -> tuple[list[Finding], list[str]]:
    """A finding if the general criteria cannot be worked out, and a warning if they rest on interpolation."""
    sizes = np.union1d(abs(heels), [0])
    if sizes[-1] < 40:
        lack = f"The table ends at {sizes[-1]:g}°, and the criteria need KN at 30° and 40°."
    elif (steps := np.diff(sizes)[sizes[:-1] < 40]).max() > _WIDEST_STEP:
        at = int(steps.argmax())
        lack = f"The table has no heel between {sizes[at]:g}° and {sizes[at + 1]:g}°, which the areas to 40° need."
    else:
        absent = " or ".join(f"{heel}°" for heel in (30, 40) if heel not in sizes)
        return [], [
            f"The KN table has no column at {absent}, so the criteria must interpolate there."
        ] if absent else []
    return [Finding("missing_heels", f"{lack} This does not make the table wrong.")], []


def _measured(model: Model, low: np.ndarray, high: np.ndarray) -> Floats:
    grid, values = model.grid, model.values()
    middles = {
        name: (getattr(grid, name)[low] + getattr(grid, name)[high]) / 2 for name in ("trim", "draft", "displacement")
    }
    return abs(replace(model, grid=replace(grid.take(low), **middles)).values() - (values[low] + values[high]) / 2)


def _estimated(grid: Grid) -> Floats:
    errors = []
    for rows in (rows for rows in grid.runs if len(rows) > 1):
        depths = grid.displacement[rows] if np.isfinite(grid.displacement[rows]).all() else grid.draft[rows]
        steps = np.diff(depths)[:, None]
        steps = np.where(steps > 0, steps, np.nan)
        spans = steps[1:] + steps[:-1]
        bends = abs(np.diff(np.diff(grid.booklet[rows], axis=0) / steps, axis=0)) * 2 / spans
        bends = np.maximum(bends - 4 * grid.rounding[rows[1:-1]] / (steps[1:] * steps[:-1]), 0)
        ends = np.pad(bends, [(1, 1), (0, 0)], "edge") if len(bends) else np.zeros((2, len(grid.keys)))
        errors.append(np.sqrt(ends[1:] * ends[:-1]) * steps**2 / 8)
    return np.vstack(errors)
