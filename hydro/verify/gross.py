"""Faults of several cells at once, which hide each other from the search for a single one."""

import numpy as np

from hydro.arrays import Floats, Ints
from hydro.stability.printed import PrintedKn
from hydro.stability.smoothness import smooth
from hydro.verify.cells import DISPLACEMENT, Comparison, Finding, Grid

GROSS = 0.06  # of a row's greatest lever


def gross_errors(values: Floats, rounding: Floats, depths: Floats, heels: Floats) -> Floats:
    """For one trim's KN, the likely value of each cell that is grossly wrong, and NaN elsewhere."""
    likely = np.full(values.shape, np.nan)
    size = GROSS * abs(np.nan_to_num(values)).max(axis=1, keepdims=True)
    if len(values) >= 7:  # neighbours in a row are each alone in their columns
        for column in range(len(heels)):
            part = np.s_[:, column : column + 1]
            found = smooth(values[part], rounding[part], depths, np.zeros(1), size)
            likely[1:-1, column] = np.where(found.broken, found.expected, np.nan)[1:-1, 0]
    # Up, down and up again, each by much, is two heels in each other's place.
    steps = np.diff(values, axis=1)
    early = (heels[:-3] >= 0) & (heels[3:] <= 75) if len(heels) > 3 else False
    for row, first in np.argwhere((steps[:, :-2] > size) & (steps[:, 1:-1] < -size) & (steps[:, 2:] > size) & early):
        if values[row, first] < values[row, first + 2] and values[row, first + 1] < values[row, first + 3]:
            likely[row, first + 1 : first + 3] = values[row, [first + 2, first + 1]]
    # A row that repeats the one before it, where its other neighbour differs plainly.
    changes = abs(np.nan_to_num(np.diff(values, axis=0))).max(axis=1)
    for row in np.flatnonzero(changes[1:-1] == 0) + 2 if np.count_nonzero(heels) > 3 else ():
        if min(changes[row - 2], changes[row]) > 30 * rounding[row].max() + 0.005:
            share = (depths[row] - depths[row - 1]) / (depths[row + 1] - depths[row - 1])
            likely[row] = values[row - 1] + share * (values[row + 1] - values[row - 1])
    return likely


def check_order(table: PrintedKn) -> tuple[list[Comparison], list[Finding]]:
    """Displacement must rise with draft."""
    if not np.isfinite(table.draft + table.displacement).all() or table.stated.lcg is not None:
        return [], []
    grid = Grid.of(table, [DISPLACEMENT])
    expected = np.full(grid.booklet.shape, np.nan)
    for trim in np.unique(table.trim):
        rows: Ints = np.flatnonzero(table.trim == trim)
        rows = rows[np.argsort(table.draft[rows], kind="stable")]
        drafts, tonnes = table.draft[rows], table.displacement[rows]
        for first in np.flatnonzero((np.diff(tonnes) < 0) & (np.diff(drafts) > 0)) if len(rows) > 3 else ():
            others = np.delete(np.arange(len(rows)), [first, first + 1])
            near = others[np.argsort(abs(others - first - 0.5))[:2]]
            guesses = np.polyval(np.polyfit(drafts[near], tonnes[near], 1), drafts[first : first + 2])
            worse = int(abs(guesses - tonnes[first : first + 2]).argmax())
            expected[rows[first + worse]] = guesses[worse]
    order = Comparison(grid, "smoothness", expected, np.where(np.isnan(expected), np.nan, grid.rounding))
    reason = "Displacement must rise with draft."
    return [order], [grid.typo(row, 0, expected[row, 0], reason) for row in np.flatnonzero(order.failed).tolist()]
