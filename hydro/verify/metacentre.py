"""KN / sin φ tends to KM as the heel goes to zero, which ties the two tables together."""

import numpy as np

from hydro.arrays import Floats
from hydro.verify.cells import Comparison, Finding, Grid, count
from hydro.verify.tolerances import allowance

KM = "kmt_m"
_SMALL_HEEL = 15.0


def km_from_kn(heels: Floats, kn: Floats, rounding: Floats) -> Floats:
    """For each row: the likeliest KM, the least, the greatest, and KN / sin φ at the first heel (4 × row)."""
    sizes = np.unique(abs(heels[abs(heels) >= 1]))[:3]
    if len(sizes) < 2 or sizes[0] > _SMALL_HEEL:
        return np.full((4, len(kn)), np.nan)
    # A hull that is not symmetric has a lever when upright, which is no part of the slope.
    levers = kn - (kn[:, heels == 0] if (heels == 0).any() else 0) * np.cos(np.radians(heels))
    sines, squares = np.sin(np.radians(sizes)), np.tan(np.radians(np.minimum(sizes, 60))) ** 2
    slopes = (
        np.array([(levers * np.sign(heels))[:, abs(heels) == size].mean(axis=1) for size in sizes]) / sines[:, None]
    )
    first, rise = slopes[0], slopes[1] - slopes[0]
    lever = squares[0] / (squares[1] - squares[0])
    likely = first - lever * rise  # exact for wall sides
    noise = 2 * np.nanmax(rounding, axis=1) / sines[0] * (1 + 2 * lever)
    doubt = 2.5 * abs(rise) * sizes[0] / (sizes[1] - sizes[0]) + squares[0] * abs(first) + noise
    if len(sizes) == 3:  # where a third heel bears out the wall-sided formula, it can be trusted
        again = first - squares[0] / (squares[2] - squares[0]) * (slopes[2] - first)
        borne_out = (rise > 0) & (abs(again - likely) < 0.1 * lever * rise)
        doubt = np.where(borne_out, np.minimum(doubt, lever * rise + noise), doubt)
        if sizes[0] < 10 and 0 not in heels and -sizes[0] not in heels:  # an upright lever, unseen, would swamp it
            terms = np.column_stack([np.ones(3), 1 / np.tan(np.radians(sizes)), squares])
            doubt = np.maximum(doubt, 1.5 * abs(np.linalg.pinv(terms)[0] @ slopes - likely))
    # Once the bilge is out or the deck is in, the slope falls, and KM may be far above it.
    return np.array([likely, likely - doubt, np.where(rise < -0.02 * abs(first), np.inf, likely + doubt), first])


def check_metacentre(levers: Grid, heights: Grid, tolerance: str) -> tuple[Comparison | None, list[Finding]]:
    """Compares each KM of `heights` with the KN table at its displacement or draft."""
    column = heights.keys.index(KM)
    bounds = km_from_kn(levers.heels, levers.booklet, levers.rounding)
    at_rows = bounds if heights.table is levers.table else _at_rows(levers, bounds, heights, 2e-4)
    if np.isnan(at_rows[0]).all():  # the tables may have no depth in common, and still lie close
        at_rows = _at_rows(levers, bounds, heights, 0.15)
    likely, low, high, first = at_rows
    km = heights.booklet[:, column]
    room = np.where(km > likely, high - likely, likely - low)
    room = np.where(np.isfinite(room), room, np.nan) + allowance(tolerance, KM, km) + heights.rounding[:, column]
    wrong, tested = abs(km - likely) > room, np.isfinite(km + room)
    if wrong.sum() < 0.5 * tested.sum():
        # A lone row may lie at a chine or at the deck, where the waterplane changes within the first degrees.
        room[wrong] = np.nan
    if not np.isfinite(km + room).any():
        return None, []
    computed, allowed = np.full((2, *heights.booklet.shape), np.nan)
    computed[:, column], allowed[:, column] = likely, room
    found = Comparison(heights, "km_slope", computed, allowed)
    if not found.failed.any():
        return found, []
    row, _ = found.worst(found.failed)
    gaps, heel = found.deviation[found.failed], abs(levers.heels[abs(levers.heels) >= 1]).min()
    message = (
        f"KMt contradicts the KN table in {found.failed.sum():,} of {count(found.checked.sum(), 'row')}. At "
        f"{heights.waterline(row)} it is {km[row]:.2f} m, but KN({heel:g}°) / sin {heel:g}° is {first[row]:.2f} m, "
        f"which points to a KMt of {likely[row]:.2f} m."
    )
    if len(gaps) > 2 and np.ptp(np.quantile(gaps, [0.25, 0.75])) < 0.2 * abs(np.median(gaps)):
        message += (
            f" The gap is near {np.median(gaps):+.2f} m throughout, as if the tables had different keels or the "
            "levers were for an assumed KG (--assumed-kg)."
        )
    return found, [Finding("km_mismatch", message, heights.address(row, column) | {"likely": likely[row]})]


def _at_rows(levers: Grid, bounds: Floats, heights: Grid, reach: float) -> Floats:
    by_weight = np.isfinite(levers.displacement).all() and np.isfinite(heights.displacement).all()
    known, wanted = (each.displacement if by_weight else each.draft for each in (levers, heights))
    found = np.full((4, len(wanted)), np.nan)
    for rows in levers.runs:
        for row in np.flatnonzero(abs(heights.trim - levers.trim[rows[0]]) + np.ptp(levers.trim[rows]) < 0.002):
            found[:, row] = _between(known[rows], bounds[:, rows], wanted[row], reach)
    return found


def _between(depths: Floats, bounds: Floats, depth: float, reach: float) -> Floats:
    """The bounds at a depth between two rows or within `reach` of one, widened by how KM may change meanwhile."""
    if not depth > 0:
        return np.full(4, np.nan)
    gaps = np.nan_to_num(abs(depths / depth - 1), nan=np.inf)
    if gaps.min() <= reach:
        return bounds[:, gaps.argmin()] * (1 + np.array([0, -1.2, 1.2, 0]) * gaps.min())
    after = int(np.searchsorted(depths, depth))
    if not 0 < after < len(depths) or not depths[after - 1] < depth < depths[after] < 1.5 * depths[after - 1]:
        return np.full(4, np.nan)
    pair, share = bounds[:, after - 1 : after + 1], (depth - depths[after - 1]) / (depths[after] - depths[after - 1])
    likely, first = pair[[0, 3]] @ [1 - share, share]
    sag = abs(likely) * (depths[after] / depths[after - 1] - 1) ** 2 / 4
    return np.array([likely, pair[1].min() - sag, pair[2].max() + sag, first])
