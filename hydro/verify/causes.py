"""Fits the usual causes of a difference, and keeps the fewest that account for it.

Residuals are measured against the table's rounding and not against the tolerance, within which several
wrong causes would fit. A cell's weight is bounded, so that typing errors do not pull a fit.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.verify.cells import DISPLACEMENT, KN
from hydro.verify.model import LONGITUDINAL, Departure, Model

MOST_CAUSES = 3
_OUTLIER = 5.0  # times the noise: beyond this, a cell counts as simply wrong
_LEAST_GAIN = 5.0  # more than one wrong cell costs, so that no cause is fitted to a single cell


@dataclass(frozen=True)
class Cause:
    name: str
    fields: tuple[str, ...]  # of a Departure, which all take the fitted value
    reach: float = 0.0  # the greatest size of that value; 0 for a switch

    def value(self, departure: Departure) -> float:
        return float(getattr(departure, self.fields[0]))

    def set(self, departure: Departure, value: float) -> Departure:
        return replace(departure, **dict.fromkeys(self.fields, float(value)))


@dataclass(frozen=True)
class Explanation:
    causes: tuple[Cause, ...] = ()
    departure: Departure = field(default_factory=Departure)


def usual_causes(model: Model) -> list[Cause]:
    """Those that could change this table, the plainer first."""
    grid, keys, depth = model.grid, set(model.grid.keys), float(model.hull.mesh.extents[2])
    heights, drafts = bool(keys & {KN, "kb_m", "kmt_m", "kml_m"}), bool(np.isfinite(grid.draft).any())
    weighed, rates = DISPLACEMENT in keys or not model.by_draft.all(), bool(keys & {"tpc_t_cm", "mct_tm_cm"})
    possible = (
        (KN in keys, Cause("trim_mode", ("other_mode",))),
        (grid.trim.any(), Cause("trim_sign", ("other_sign",))),
        (heights, Cause("datum", ("height",), 3 * depth)),
        (heights and drafts, Cause("datum", ("height", "draft"), 0.5 * depth)),
        (drafts, Cause("datum", ("draft",), 0.5 * depth)),
        (weighed, Cause("displacement_scale", ("mass",), 0.15)),
        (rates, Cause("displacement_scale", ("mass", "rate"), 0.15)),
        ("volume_m3" in keys, Cause("displacement_scale", ("mass", "volume"), 0.15)),
        (rates and "volume_m3" in keys, Cause("displacement_scale", ("mass", "rate", "volume"), 0.15)),
        (KN in keys and not model.fixed_trim, Cause("trim_mode", ("vcg",), 2 * depth)),
        (keys & set(LONGITUDINAL), Cause("x_origin", ("shift",), model.hull.lpp)),
        (keys & set(LONGITUDINAL), Cause("x_positive", ("other_way",))),
        ("mct_tm_cm" in keys, Cause("lpp", ("arm",), 0.15)),
    )
    return [cause for applies, cause in possible if applies]


class Fitter:
    def __init__(self, model: Model, noise: Floats, used: Mask) -> None:
        self.model, self.noise, self.used = model, noise, used

    def residuals(self, departure: Departure) -> Floats:
        """In units of the noise. A cell that cannot be worked out is far off."""
        return np.nan_to_num(
            ((self.model.grid.booklet - self.model.values(departure)) / self.noise)[self.used], nan=1e4
        )

    def simplest(self) -> Explanation:
        best, kept = [Explanation()], [Explanation()]
        causes = usual_causes(self.model)
        while self.used.any() and len(best) <= MOST_CAUSES and self._cost(best[-1], 1.0, _OUTLIER) > _LEAST_GAIN:
            sets = {
                frozenset((*each.causes, cause)): Explanation((*each.causes, cause), each.departure)
                for each in kept
                for cause in causes
                if cause.name not in {known.name for known in each.causes}
            }
            fitted = sorted(map(self.fit, sets.values()), key=lambda each: round(self._cost(each, 1.0, np.inf), 3))
            if not fitted:
                break
            best.append(fitted[0])
            kept = fitted[: 3 if len(best) == 2 else 1]
            if (abs(self.residuals(fitted[0].departure)) > 1.5).sum() < 2:
                break
        if len(best) == 1:
            return best[0]
        # Another program's table differs a little everywhere, and the best fit shows by how much.
        scatter = max(1.0, min(float(np.median(abs(self.residuals(each.departure)))) for each in best))
        costs = np.array([self._cost(each, scatter, _OUTLIER) for each in best])
        return best[np.argmin(costs + max(_LEAST_GAIN, 0.3 * costs.min()) * np.arange(len(best)))]

    def fit(self, start: Explanation) -> Explanation:
        """Gauss–Newton on the causes that have a value."""
        departure = start.departure
        for cause in start.causes:
            departure = departure if cause.reach else cause.set(departure, 1.0)
        free = [cause for cause in start.causes if cause.reach]
        for _ in range(6 if free else 0):
            residuals, slopes = self.residuals(departure), []
            for cause in free:
                step = 1e-3 * cause.reach
                moved = self.residuals(cause.set(departure, cause.value(departure) + step))
                slopes.append(np.where((moved == 1e4) | (residuals == 1e4), 0.0, (residuals - moved) / step))
            change = _solve(np.column_stack(slopes), residuals)
            before = departure
            for cause, each in zip(free, change, strict=True):
                departure = cause.set(departure, np.clip(cause.value(departure) + each, -cause.reach, cause.reach))
            if departure == before or abs(np.column_stack(slopes) @ change).max() < max(
                1, 0.2 * np.median(abs(residuals))
            ):
                break
        return Explanation(start.causes, departure)

    def _cost(self, explanation: Explanation, scatter: float, bound: float) -> float:
        return float(np.log1p(np.minimum(abs(self.residuals(explanation.departure)) / scatter, bound) ** 2).sum())


def _solve(slopes: Floats, residuals: Floats) -> Floats:
    """Least squares, reweighted towards least absolute values and then against outliers."""
    weights, telling = np.ones(len(residuals)), slopes.any(axis=1)
    # No cell may outvote the others because it is the most sensitive, as a light draft is.
    leverage = np.linalg.norm(slopes / np.maximum(np.linalg.norm(slopes, axis=0), 1e-300), axis=1)
    fair = 1 / np.maximum(leverage / np.median(leverage[telling]), 1) if telling.any() else weights
    for turn in range(16):
        root = np.sqrt(weights * fair)
        change = np.linalg.lstsq(slopes * root[:, None], residuals * root, rcond=1e-12)[0]
        left = abs(residuals - slopes @ change)
        scale = max(1.0, float(np.median(left[telling]))) if telling.any() else 1.0
        weights = 1 / np.maximum(left, 1) if turn < 12 else 1 / (1 + (left / scale) ** 2)
    return np.asarray(change, dtype=np.float64)
