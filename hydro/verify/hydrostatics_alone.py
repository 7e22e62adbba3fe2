"""A hydrostatic table against itself: its identities, the slope of displacement, and its smoothness."""

from dataclasses import replace

import numpy as np

from hydro.arrays import Floats, Ints, Mask
from hydro.stability.printed import PrintedHydrostatics
from hydro.stability.smoothness import estimate
from hydro.verify.cells import DISPLACEMENT, Comparison, Finding, Grid, count
from hydro.verify.tolerances import QUANTITIES, allowance

TPC = "tpc_t_cm"
_SUMS = (("kmt_m", "kb_m", "bmt_m"), ("kml_m", "kb_m", "bml_m"))
_RATIOS = ((DISPLACEMENT, "volume_m3"), (TPC, "waterplane_area_m2"))
# Columns in one group tell the same story. A feature of the hull shows in several groups, and a slip in one.
_GROUPS = (
    (DISPLACEMENT, "volume_m3"),
    ("kb_m",),
    ("lcb_m",),
    ("tcb_m",),
    (TPC, "waterplane_area_m2"),
    ("lcf_m",),
    ("kmt_m", "bmt_m"),
    ("kml_m", "bml_m", "mct_tm_cm"),
)


class HydrostaticsCheck:
    """Runs the checks in turn. Each sees the values with the typing errors found so far mended."""

    def __init__(self, table: PrintedHydrostatics, tolerance: str) -> None:
        self.grid = grid = Grid.of(table, [key for group in _GROUPS for key in group])
        self.values = grid.booklet.copy()
        self.least = grid.rounding + 1e-9 * abs(np.nan_to_num(grid.booklet))
        for column, key in enumerate(grid.keys):
            centre = key in ("lcb_m", "lcf_m", "tcb_m")  # whose percentage is of a length that only a hull gives
            self.least[:, column] += allowance(tolerance, key, grid.booklet[:, column] + 50 * centre)
        self.comparisons: list[Comparison] = []
        self.findings: list[Finding] = []
        self._error, self._doubt = self._estimates()
        for total, *parts in _SUMS:
            self._check_sum(total, *parts)
        for keys in _RATIOS:
            self._check_ratio(*keys)
        self._check_smoothness()
        self._check_slope()

    def _columns(self, *keys: str) -> list[int]:
        return [self.grid.keys.index(key) for key in keys] if set(keys) <= set(self.grid.keys) else []

    def _estimates(self) -> tuple[Floats, Floats]:
        """Each cell's error by its column's smoothness, and the size from which that is clear."""
        grid = self.grid
        error, doubt = np.full((2, *self.values.shape), np.nan)
        for rows in grid.runs:
            by_draft = np.isfinite(grid.draft[rows]).all()
            depths = grid.draft[rows] if by_draft else grid.displacement[rows]
            slack = (
                0.0
                if not by_draft or not (depths.round(9) * 20 % 1).any()
                else grid.table.rounding.get("draft_m", 0 * grid.trim)[rows].max()
            )
            for column, key in enumerate(grid.keys):
                if key == DISPLACEMENT and not by_draft:
                    continue
                values = self.values[rows, column]
                # BM goes as the inverse of displacement, which is far from a polynomial at light drafts.
                inverse = key.startswith(("km", "bm")) and (depths > 0).all()
                factor = depths if inverse else np.ones(len(rows))
                rounding = grid.rounding[rows, column] + min(slack, 0.005) * _slope(values, depths)
                found = estimate((values * factor)[:, None], (rounding * factor)[:, None], depths, np.zeros(1))
                error[rows, column], doubt[rows, column] = found[0][:, 0] / factor, found[1][:, 0] / factor
        return error, doubt

    def _record(self, check: str, columns: int | Ints, computed: Floats, allowed: Floats) -> Comparison:
        cells = np.full((2, *self.values.shape), np.nan)
        cells[0][:, columns], cells[1][:, columns] = computed, np.where(np.isfinite(computed), allowed, np.nan)
        self.comparisons.append(Comparison(self.grid, check, *cells))
        return self.comparisons[-1]

    def _mend(self, row: int, column: int, likely: float, reason: str) -> None:
        self.findings.append(self.grid.typo(row, column, likely, reason))
        self.values[row, column] = likely

    def _identity(self, check: str, columns: list[int], wanted: Floats, allowed: Floats, cause: str, rule: str) -> None:
        """`wanted` (row × column) is what each column would have to be, if the others were right."""
        first, values = columns[0], self.values[:, columns]
        wrong = abs(values[:, 0] - wanted[:, 0]) > allowed
        untouched = values[:, 0] == self.grid.booklet[:, first]
        found = self._record(check, first, np.where(untouched, wanted[:, 0], np.nan), allowed)
        unplaced = wrong.copy()
        for row in np.flatnonzero(wrong).tolist() if wrong.sum() <= max(1, len(wrong) / 4) else ():
            needed = values[row] - wanted[row]
            misfit = np.nan_to_num(
                abs(self._error[row, columns] / np.where(needed != 0, needed, np.nan) - 1), nan=np.inf
            )
            if np.sort(misfit)[0] < 0.3 < np.sort(misfit)[1]:
                culprit = int(misfit.argmin())
                self._mend(row, columns[culprit], wanted[row, culprit], f"It breaks {rule}, and its column's run.")
                unplaced[row] = False
        if (cells := found.failed & unplaced[:, None]).any():
            message = (
                f"{rule} does not hold in {count(cells.sum(), 'row')}. The worst is {found.describe_worst(cells)}."
            )
            self.findings.append(Finding(cause, message, self.grid.address(*found.worst(cells))))
        self._error, self._doubt = self._estimates() if wrong.any() else (self._error, self._doubt)

    def _check_sum(self, *keys: str) -> None:
        if columns := self._columns(*keys):
            km, kb, bm = self.values[:, columns].T
            allowed = self.least[:, columns[0]] + self.grid.rounding[:, columns[1:]].sum(axis=1)
            rule = "{} = {} + {}".format(*(QUANTITIES[key].name for key in keys))
            self._identity(
                "km_sum", columns, np.column_stack([kb + bm, km - bm, km - kb]), allowed, "km_mismatch", rule
            )

    def _check_ratio(self, *keys: str) -> None:
        if not (columns := self._columns(*keys)):
            return
        weight, size = self.values[:, columns].T
        known = (weight > 0) & (size > 0)
        if known.sum() < 3:
            return
        ratio = float(np.median(weight[known] / size[known]))
        rounding = self.grid.rounding[:, columns] @ [1, ratio]
        # Shell and appendages add a larger share at light drafts.
        allowed = self.least[:, columns[0]] + rounding + np.median(rounding / np.maximum(weight, 1e-12)) * weight
        allowed += 0.005 * np.median(weight[known])
        rule = "the constant ratio of {} to {}".format(*(QUANTITIES[key].name for key in keys))
        self._identity("ratio", columns, np.column_stack([size * ratio, weight / ratio]), allowed, "unexplained", rule)

    def _check_smoothness(self) -> None:
        grid, expected = self.grid, np.full_like(self.values, np.nan)
        inner = np.zeros(self.values.shape, dtype=bool)  # an end row may lie beyond a kink, with nothing to show it
        for rows in grid.runs:
            inner[rows[2:-2]] = True
        for _ in range(2 + min(self.values.size // 20, 50)):
            clearness = np.nan_to_num(abs(self._error) / self._doubt)
            broken = inner & (clearness > 1) & (abs(self._error) > self.least) & ~self._shared(clearness)
            if not (broken := broken & (self.values == grid.booklet)).any():
                break
            row, column = map(int, np.unravel_index(np.where(broken, clearness, 0).argmax(), broken.shape))
            expected[row, column] = self.values[row, column] - self._error[row, column]
            self._mend(row, column, expected[row, column], "It is out of line with the rest of its column.")
            self._error, self._doubt = self._estimates()
        allowed = np.maximum(self._doubt, self.least)
        fits = inner & (abs(self._error) <= allowed) & (self.values == grid.booklet)
        allowed = np.where(fits, allowed, np.minimum(allowed, 0.999 * abs(grid.booklet - expected)))
        self._record(
            "smoothness", np.arange(len(grid.keys)), np.where(fits, self.values - self._error, expected), allowed
        )

    def _shared(self, clearness: Floats) -> Mask:
        """Where another group of columns has a bump too, as at a chine, a bulb or a transom."""
        groups = np.array([next(at for at, group in enumerate(_GROUPS) if key in group) for key in self.grid.keys])
        bumps = (clearness > 0.4) & (abs(self._error) > 4 * self.grid.rounding)
        return bumps.astype(int) @ (groups[:, None] != groups) > 0

    def _check_slope(self) -> None:
        """Between two drafts, the tonnes gained for each centimetre lie between the two TPCs."""
        grid = self.grid
        if not (columns := self._columns(TPC, DISPLACEMENT)):
            return
        computed, allowed = np.full((2, len(grid.trim)), np.nan)
        draft_rounding = np.minimum(grid.table.rounding.get("draft_m", 0 * grid.trim), 0.005)
        for rows in (rows for rows in grid.runs if len(rows) > 1 and np.ptp(grid.trim[rows]) == 0):
            (tpc, tonnes), rise = self.values[rows][:, columns].T, 100 * np.diff(grid.draft[rows])
            rise = np.where(rise > 0, rise, np.nan)
            change, mean = np.diff(tpc), (tpc[1:] + tpc[:-1]) / 2
            nearby = np.fmax.reduce([abs(np.pad(change, 1)[at : at + len(change)]) for at in range(3)])
            rounding = (2 * grid.rounding[rows[1:], columns[1]] + 200 * draft_rounding[rows[1:]] * mean) / rise
            steady = (nearby < 0.25 * mean) & (tpc[1:] == grid.booklet[rows[1:], columns[0]])
            computed[rows[1:]] = np.where(steady, np.diff(tonnes) / rise + change / 2, np.nan)
            allowed[rows[1:]] = self.least[rows[1:], columns[0]] + rounding + nearby
        found = self._record("tpc_slope", columns[0], computed, allowed)
        if found.failed.any():
            ratio = np.median(grid.booklet[found.failed] / np.maximum(found.computed[found.failed], 1e-12))
            throughout = found.failed.sum() > max(1, found.checked.sum() / 2)
            message = (
                f"TPC does not match the slope of displacement in {count(found.failed.sum(), 'interval')}. The worst "
                f"is {found.describe_worst(found.failed)}, against the row before."
            ) + (f" TPC is {ratio:.3f} times the slope: the two may be for different densities." if throughout else "")
            self.findings.append(Finding("tpc_mismatch", message, grid.address(*found.worst(found.failed))))

    def mended(self) -> Grid:
        return replace(self.grid, booklet=self.values)


def _slope(values: Floats, depths: Floats) -> Floats:
    steps = np.diff(depths)
    slopes = np.nan_to_num(abs(np.diff(values) / np.where(steps != 0, steps, np.nan)))
    return np.maximum(np.pad(slopes, (1, 0)), np.pad(slopes, (0, 1)))
