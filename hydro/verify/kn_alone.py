"""A KN table against itself: nothing at 0°, and no cell out of line."""

import numpy as np

from hydro.arrays import Floats, Ints
from hydro.stability.printed import PrintedHydrostatics, PrintedKn
from hydro.stability.smoothness import smooth
from hydro.verify.cells import KN, Comparison, Finding, Grid, count
from hydro.verify.gross import check_order, gross_errors
from hydro.verify.tolerances import allowance


def check_kn(
    table: PrintedKn, hydrostatics: PrintedHydrostatics | None, tolerance: str
) -> tuple[list[Comparison], list[Finding], list[str], Floats]:
    """The comparisons, findings and warnings, and the table's KN with its typing errors mended."""
    grid = Grid.of(table, [KN])
    least = allowance(tolerance, KN, grid.booklet) + grid.rounding
    upright, findings, warnings = _check_upright(grid, least, hydrostatics)
    mended = np.where(upright.failed, 0.0, grid.booklet)
    expected, allowed = np.full((2, *mended.shape), np.nan)
    for rows in grid.runs:
        # A hull that barely touches the water has levers that owe nothing to the next row's.
        touching = grid.displacement[rows] < 0.002 * np.nan_to_num(grid.displacement).max()
        rows = rows[np.isfinite(mended[rows]).any(axis=1) & ~touching]
        if not len(rows):
            continue
        depths = _depths(grid, rows)
        found = smooth(mended[rows], grid.rounding[rows], depths, grid.heels, least[rows])
        expected[rows], allowed[rows] = found.expected, np.maximum(found.doubt, least[rows])
        rest = np.where(found.broken, found.expected, mended[rows])
        gross = gross_errors(rest, grid.rounding[rows], depths, grid.heels)
        expected[rows] = np.where(np.isnan(gross), expected[rows], gross)
        allowed[rows] = np.where(np.isnan(gross), allowed[rows], least[rows])
    allowed[upright.checked] = np.nan
    smoothness = Comparison(grid, "smoothness", expected, allowed)
    for row, column in np.argwhere(smoothness.failed):
        findings.append(grid.typo(row, column, expected[row, column], "It is out of line with the cells round it."))
    order, misplaced = check_order(table)
    return (
        [smoothness, upright, *order],
        [*misplaced, *findings],
        warnings,
        np.where(smoothness.failed, expected, mended),
    )


def _depths(grid: Grid, rows: Ints) -> Floats:
    """KN runs more evenly over the logarithm of displacement, since BM goes as its inverse."""
    depths = grid.displacement[rows] if np.isfinite(grid.displacement[rows]).all() else grid.draft[rows]
    return np.log(depths) if (depths > 0).all() else depths


def _check_upright(
    grid: Grid, least: Floats, hydrostatics: PrintedHydrostatics | None
) -> tuple[Comparison, list[Finding], list[str]]:
    zeros = np.zeros_like(least)
    upright = Comparison(grid, "upright", zeros, np.where(grid.heels == 0, least, np.nan))
    if not upright.failed.any():
        return upright, [], []
    column = int(np.flatnonzero(grid.heels == 0)[0])
    values = grid.booklet[:, column]
    off = abs(values) > grid.rounding[:, column] + 1e-4
    beside = np.convolve(off, [1, 0, 1])[1:-1] > 0
    if (
        len(values) > 1
        and off.sum() <= max(1, len(values) / 3)
        and not (off & beside).any()
        and not _lopsided(grid, hydrostatics)
    ):
        rows = np.flatnonzero(upright.failed[:, column]).tolist()
        return upright, [grid.typo(row, column, 0.0, "An upright ship has no lever.") for row in rows], []
    if _lopsided(grid, hydrostatics) or not _others_start_at_zero(grid, column):
        warning = (
            f"KN at 0° is up to {np.nanmax(abs(values)):.3f} m and not zero. That is right only if the hull is not "
            "symmetric, as the rest of the table suggests."
        )
        return Comparison(grid, "upright", zeros, zeros + np.nan), [], [warning]
    message = (
        f"KN at 0° is not zero in {count(upright.failed.sum(), 'row')}, though the other heels run towards zero. "
        f"The worst is {upright.describe_worst(upright.failed)}."
    )
    return upright, [Finding("kn_at_zero", message, grid.address(*upright.worst(upright.failed)))], []


def _lopsided(grid: Grid, hydrostatics: PrintedHydrostatics | None) -> bool:
    if hydrostatics is not None and (abs(hydrostatics.values.get("tcb_m", np.zeros(1))) > 0.004).sum() > 1:
        return True
    _, starboard, port = np.intersect1d(grid.heels, -grid.heels, return_indices=True)
    uneven = abs(grid.booklet[:, starboard] + grid.booklet[:, port]) > 2 * grid.rounding[:, port] + 0.004
    return bool(uneven[:, grid.heels[starboard] > 0].sum() > 2)


def _others_start_at_zero(grid: Grid, column: int) -> bool:
    """Whether the next heels, run back to 0°, end nearer to zero than to the printed value."""
    nearest = np.argsort(abs(grid.heels), kind="stable")[1:4]
    if len(nearest) < 3:
        return True
    heels = np.radians(grid.heels[nearest])
    terms = np.column_stack([np.cos(heels), np.sin(heels), np.sin(heels) ** 3])
    start = grid.booklet[:, nearest] @ np.linalg.pinv(terms)[0]
    printed = grid.booklet[:, column]
    return bool((abs(start) < 0.3 * abs(start - printed)).sum() > 0.6 * np.isfinite(start + printed).sum())
