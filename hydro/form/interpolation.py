"""How wrong it is to interpolate linearly between a KN table's rows, and the rows that would mend it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydro import inputs, progress
from hydro.arrays import Floats

# Gives displacements (trim × row) and KN (trim × row × heel) for some rows.
Sampler = Callable[[Floats], tuple[Floats, Floats]]

MAX_ROWS = 5000
PARTS = 8  # each interval is tried at the points that divide it so
SEEN = 1 - 1 / PARTS  # the least share of a kink's error that those points show


@dataclass(frozen=True, order=True)
class InterpolationError:
    size: float
    displacement: float
    heel: float
    low: float  # the interval, in the table's own argument
    high: float
    share: float  # where in it


def refine_rows(
    sample: Sampler, rows: Floats, heels: Floats, trim_count: int, max_error: float | None
) -> tuple[Floats, InterpolationError | None]:
    """The rows, with more if `max_error` needs them, and the worst error left (None with no interval)."""
    ordered = np.unique(rows)
    cells_a_row = trim_count * len(heels)
    most_rows = min(MAX_ROWS, inputs.MAX_CELLS // cells_a_row)
    parts = PARTS if max_error or len(ordered) * cells_a_row <= 20_000 else 2
    shares = np.linspace(0, 1, parts + 1)
    pending = np.column_stack([ordered[:-1], ordered[1:]])
    settled: list[InterpolationError] = []
    added: list[float] = []
    while len(pending):
        halves = []
        for error in _errors(sample, pending, shares, heels, cells_a_row):
            divisible = error.high - error.low > 1e-6 * np.ptp(ordered) and len(ordered) + len(added) < most_rows
            if max_error and error.size > SEEN * max_error and divisible:
                added.append(_round_middle(error.low, error.high))
                halves += [(error.low, added[-1]), (added[-1], error.high)]
            else:
                settled.append(error)
        pending = np.array(halves)
    rows = np.union1d(ordered, added) if added else rows
    # Look closely round the worst few, since the true peak lies between the points tried.
    for error in sorted(settled)[-3:]:
        near = np.clip(error.share + np.linspace(-1, 1, 17) / parts, 0, 1)
        settled += _errors(sample, np.array([[error.low, error.high]]), np.r_[0, near, 1], heels, cells_a_row)
    return rows, max(settled, default=None)


def _errors(
    sample: Sampler, intervals: Floats, shares: Floats, heels: Floats, cells_a_row: int
) -> list[InterpolationError]:
    """The worst error in each interval whose ends both float. `shares` run from 0 to 1."""
    found = []
    block = max(1, 20_000 // (cells_a_row * len(shares)))
    with progress.task("Checking between rows", len(intervals)) as advance:
        for first in range(0, len(intervals), block):
            ends = intervals[first : first + block]
            displacement, kn = sample((ends[:, :1] * (1 - shares) + ends[:, 1:] * shares).ravel())
            displacement = displacement.reshape(-1, len(ends), len(shares), 1)
            kn = kn.reshape(-1, len(ends), len(shares), len(heels))
            span = displacement[:, :, -1:] - displacement[:, :, :1]
            weight = (displacement - displacement[:, :, :1]) / np.where(span > 0, span, np.nan)
            errors = abs(kn[:, :, :1] * (1 - weight) + kn[:, :, -1:] * weight - kn)
            for index, (low, high) in enumerate(ends.tolist()):
                if not np.isnan(errors[:, index]).all():
                    trim, point, heel = np.unravel_index(np.nanargmax(errors[:, index]), errors[:, index].shape)
                    size, where = errors[trim, index, point, heel], displacement[trim, index, point, 0]
                    found.append(
                        InterpolationError(float(size), float(where), float(heels[heel]), low, high, shares[point])
                    )
            advance(len(ends))
    return found


def _round_middle(low: float, high: float) -> float:
    """The roundest number near the middle."""
    middle, width = (low + high) / 2, high - low
    power = 10.0 ** math.ceil(math.log10(width))
    candidates = (round(middle / (power / part)) * (power / part) for part in (1, 2, 10, 20, 100))
    return float(f"{next(value for value in candidates if abs(value - middle) <= 0.11 * width):.12g}")
