"""Differences that begin where the deck dips: another deck height, or other superstructures."""

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.verify.cells import Comparison

_LOWEST = 0.3  # of the hull's height: the most by which the booklet's deck may be lower


def driest(clearance: Floats, heels: Floats) -> Mask:
    """The cells that no likely deck would change, and those that are not KN."""
    dry = clearance[(clearance > 0) & (heels != 0)]
    return (clearance >= np.quantile(dry, 0.4) if len(dry) else np.zeros(clearance.shape, dtype=bool)) | np.isnan(heels)


def deck_cells(left: Comparison, among: Mask, clearance: Floats, noise: Floats, height: float) -> Mask:
    """Those of the failing cells that another deck would account for; none, if the pattern is not a deck's."""
    heels, none = left.grid.heels, np.zeros_like(among)
    known = left.checked & np.isfinite(left.deviation) & np.isfinite(clearance) & (heels != 0) & (among | ~left.failed)
    sure = known & driest(clearance, heels)
    wet = among & known
    if wet.sum() < 2 or sure.sum() < 2:
        return none
    lever = np.where(known, left.deviation * np.sign(heels), 0.0)
    size = np.quantile(abs(lever[wet]), 0.9)
    # Up to 90° more buoyancy on deck gives more lever. Beyond that it may give less.
    upright = wet & (abs(heels) <= 90)
    gain = float(np.sign(lever[upright if upright.any() else wet]).mean())
    scatter = np.quantile(abs(lever[sure]), 0.8)
    if abs(gain) < 0.6 or scatter > max(0.08 * size, np.median(noise[sure])):
        return none
    differing = known & (abs(lever) > np.maximum(3 * noise, max(4 * scatter, 0.02 * size)))
    if not differing.any():
        return none
    onset = max(float(np.quantile(clearance[differing], 0.95)), 0.0)
    dry = known & (clearance > onset)
    if onset > (0.03 if gain > 0 else _LOWEST) * height or dry.sum() < 2:
        return none
    # A deck changes all rows alike, from its onset on. A wrong row, column or patch does not.
    deepest = known & (abs(heels) <= 90) & (clearance <= np.median(clearance[wet]))
    if (differing & deepest).sum() < 0.6 * deepest.sum():
        return none
    return wet & (clearance <= onset + 0.05 * height)
