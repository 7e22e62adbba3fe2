"""Finds single cells that break a table's smoothness, and tells them from the kinks of a true table.

Divided differences along rows, along columns and across both each give the correction that would make a cell
fit best, and the roughness that would then remain round it. A typing error leaves none. A kink, where the deck
edge dips or the bilge emerges, runs on through the neighbouring cells, so no single correction removes it.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydro.arrays import Floats, Mask

# How many times the remaining roughness an error must be. benchmarks/verify_detection.py measures the outcome.
CLEAR = 6.5
CLEAR_AT_ENDS = 14.0  # the first or last row may lie beyond a kink, with no row to show it
CLEAR_ALONE = 15.0  # with too few rows or heels for a second direction


@dataclass(frozen=True)
class Smoothed:
    """`expected` is what the neighbours suggest, give or take `doubt`. Both are NaN where they cannot tell."""

    expected: Floats
    doubt: Floats
    broken: Mask


def smooth(values: Floats, rounding: Floats, down: Floats, across: Floats, least: Floats) -> Smoothed:
    """`down` and `across` place the rows and columns. Only an error above `least` counts as a break."""
    mended, broken = values.copy(), np.zeros(values.shape, dtype=bool)
    for _ in range(2 + min(values.size // 20, 50)):
        error, _, clearness = estimate(mended, rounding, down, across)
        clearness[broken | (abs(error) <= least)] = 0
        if not (clearness > 1).any():
            break
        worst = np.unravel_index(np.nanargmax(clearness), values.shape)
        mended[worst] -= error[worst]
        broken[worst] = True
    error, doubt, _ = estimate(mended, rounding, down, across)
    expected = mended - error
    broken &= abs(values - expected) > least
    undecided = ~broken & ~(abs(error) <= np.fmax(doubt, least))
    doubt = np.where(broken, np.minimum(doubt, 0.999 * abs(values - expected)), doubt)
    return Smoothed(np.where(undecided, np.nan, expected), np.where(undecided, np.nan, doubt), broken)


def estimate(values: Floats, rounding: Floats, down: Floats, across: Floats) -> tuple[Floats, Floats, Floats]:
    """Each cell's likeliest error, the size from which an error is clear, and its clearness, which is then over 1."""
    rows, columns = values.shape
    orders = [order for order in ((min(4, rows - 3), 0), (0, min(4, columns - 3))) if max(order) >= 2]
    orders += [(2, 2), (3, 3)][: (min(rows, columns) > 3) + (min(rows, columns) > 5)]
    if not orders:
        return np.full(values.shape, np.nan), np.full(values.shape, np.nan), np.zeros(values.shape)
    errors, roughs = np.stack([_by_differences(values, rounding, down, across, order) for order in orders], axis=1)
    best = roughs.argmin(axis=0)[None]
    error, rough = (np.take_along_axis(each, best, 0)[0] for each in (errors, roughs))
    support = np.maximum(errors * np.sign(error) / roughs, 0)
    if len(orders) == 1:
        doubt = (CLEAR if columns == 1 else CLEAR_ALONE) * rough
        doubt[:, [0, -1]] *= 1 if columns == 1 else 4
        clearness = abs(error) / doubt
    else:
        # One direction may be smooth by chance, so the second best counts for more.
        second, first = np.sort(support, axis=0)[-2:]
        needed = np.full(values.shape, CLEAR)
        across_heels = support[[order[0] == 0 for order in orders]].sum(axis=0)
        needed[[0, -1]] = np.where(across_heels[[0, -1]] > 2.5, CLEAR, CLEAR_AT_ENDS)
        clearness = np.cbrt(first * second**2) / needed
        clearness *= (abs(errors - error) <= np.maximum(2.5 * roughs, 0.2 * abs(error))).all(axis=0)
        doubt = needed * np.cbrt(rough * np.sort(roughs, axis=0)[1] ** 2)
    known = np.isfinite(doubt) & np.isfinite(values)
    return np.where(known, error, np.nan), np.where(known, doubt, np.nan), np.where(known, clearness, 0.0)


def _by_differences(
    values: Floats, rounding: Floats, down: Floats, across: Floats, order: tuple[int, int]
) -> tuple[Floats, Floats]:
    """The least-squares error of each cell, and the roughness left round it, both as a change in that cell."""
    shape = (order[0] + 1, order[1] + 1)
    weights = np.einsum("ia,jb->ijab", _differences(down, order[0]), _differences(across, order[1]))
    differences = (sliding_window_view(values, shape) * weights).sum(axis=(2, 3))
    whole = np.isfinite(differences)
    differences, weights = np.nan_to_num(differences), np.nan_to_num(weights) * whole[..., None, None]
    pull, stiffness, energy, number = np.zeros((4, *values.shape))
    for row, column in product(*map(range, shape)):
        cells = np.s_[row : row + differences.shape[0], column : column + differences.shape[1]]
        pull[cells] += weights[..., row, column] * differences
        stiffness[cells] += weights[..., row, column] ** 2
        energy[cells] += differences**2
        number[cells] += whole
    stiffness = np.where(stiffness > 1e-12, stiffness, np.nan)
    error = pull / stiffness
    # Widen the view by a cell each way, to the differences that this cell takes no part in.
    wide = (shape[0] + 2, shape[1] + 2)
    margin = [(shape[0], shape[0]), (shape[1], shape[1])]
    near_energy, near_number = (
        sliding_window_view(np.pad(each, margin), wide).sum(axis=(2, 3)) for each in (differences**2, 1.0 * whole)
    )
    spare = near_number - 1
    left = np.maximum(near_energy - pull * error, 0) / np.maximum(spare, 1) * number
    few = 1 + 12 / np.maximum(spare, 0.5) ** 1.5  # a few differences may be small by chance
    rough = np.sqrt((left * few**2 + rounding**2 / 3) / stiffness + 1e-18)
    usable = np.isfinite(rough) & (spare >= 2)
    return np.where(usable, error, 0.0), np.where(usable, rough, np.inf)


def _differences(places: Floats, order: int) -> Floats:
    """The weights of each divided difference (window × place), scaled to unit length."""
    windows = sliding_window_view(places, order + 1)
    gaps = windows[:, :, None] - windows[:, None, :] + np.eye(order + 1)
    products = gaps.prod(axis=2)
    weights = 1 / np.where(products != 0, products, np.nan)
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)
