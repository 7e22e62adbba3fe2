"""Says why a table differs from the hull. It never changes which cells fail."""

from dataclasses import replace

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.verify.causes import Cause, Explanation, Fitter
from hydro.verify.cells import Comparison, Finding, count
from hydro.verify.deck import deck_cells, driest
from hydro.verify.model import Departure, Model
from hydro.verify.slips import cell_typos, lone_cells, row_typos
from hydro.verify.wording import describe_cause

_FITTED_CELLS = 500  # more rows than hold these add time and no knowledge


class Explainer:
    def __init__(self, model: Model, found: Comparison, noise: Floats) -> None:
        self.model, self.found, self.noise = model, found, noise
        rows, columns = found.checked.shape
        self._sample = np.unique(
            np.linspace(0, rows - 1, min(rows, max(12, _FITTED_CELLS // columns))).round().astype(int)
        )
        self._small = model if len(self._sample) == rows else replace(model, grid=model.grid.take(self._sample))

    def findings(self) -> tuple[list[Finding], Comparison | None]:
        """The findings, and what remains of the deviations once any fitted causes are allowed for."""
        found = self.found
        rows, mended = row_typos(self.model, Departure(), found)
        chosen, deck = Explanation(), np.zeros_like(found.failed)
        # A row may fail alone from a cause that the other rows share within their allowance.
        others = found.checked & ~mended.any(axis=1, keepdims=True)
        if not rows or (self._spread(found) & ~mended).any() or self._size(found, others) > 2:
            chosen = self._fitter(found.checked).simplest()
            if self.model.grid.is_kn.any() and self._spread(found).any():
                chosen, deck = self._with_deck(chosen)
        left, hint = self._left(chosen.departure), ""
        if chosen.causes and not deck.any() and self._spread(left).sum() > 0.5 * found.failed.sum():
            if self._spread(left).sum() < 0.8 * found.failed.sum():
                words = " ".join(describe_cause(cause, chosen.departure, self.model)[0] for cause in chosen.causes)
                hint = f" The nearest fit leaves {left.failed.sum():,} of them: {words}"
            chosen, left = Explanation(), found

        needed = self._needed(chosen, left)
        findings = [self._cause(cause, needed, chosen, left) for cause in needed]
        if deck.any():
            on_deck, deck = self._deck(chosen, left, deck)
            findings += on_deck
        rest = replace(left, allowed=np.where(deck, np.nan, left.allowed))
        if chosen.causes or deck.any():
            rows, mended = row_typos(self.model, chosen.departure, rest)
        lone = lone_cells(left) & ~mended & ~deck
        if (scattered := rest.failed & ~mended & ~lone & np.isfinite(left.deviation)).sum() > lone.sum():
            lone &= abs(left.share) > 6 * np.median(abs(left.share[scattered]))  # only a gross error stands out
        findings += [*rows, *cell_typos(left, lone, self.noise)]
        if (unexplained := rest.failed & ~mended & ~lone).any():
            findings.append(self._unexplained(left, unexplained, hint))
        return findings, left if needed else None

    def _fitter(self, used: Mask) -> Fitter:
        return Fitter(self._small, self.noise[self._sample], used[self._sample])

    def _left(self, departure: Departure) -> Comparison:
        return replace(self.found, computed=self.model.values(departure))

    def _spread(self, left: Comparison) -> Mask:
        return left.failed & ~lone_cells(left)

    def _with_deck(self, whole: Explanation) -> tuple[Explanation, Mask]:
        """A deck spoils most cells, so any other cause is sought in the cells that it cannot reach."""
        found, left = self.found, self._left(whole.departure)
        clearance = self.model.deck_clearance
        dry = found.checked & driest(clearance, found.grid.heels)
        partial = self._fitter(dry).simplest()
        other = self._left(partial.departure)
        settled = not self._spread(left).any() and self._size(left, found.failed) < 0.25 * self._size(
            found, found.failed
        )
        if settled and self._size(left, dry) < 1.5 * max(self._size(other, dry), 1):
            return whole, np.zeros_like(dry)
        for explanation, remains in ((partial, other), (whole, left)):
            deck = deck_cells(remains, self._spread(remains), clearance, self.noise, self.model.hull.mesh.extents[2])
            # Causes that were fitted to a few dry cells must leave next to nothing there.
            fits = not explanation.causes or self._size(remains, dry) < max(2, 0.1 * self._size(found, dry))
            if fits and deck.sum() > 0.7 * self._spread(remains).sum():
                return explanation, deck
        return whole, np.zeros_like(dry)

    def _size(self, left: Comparison, among: Mask) -> float:
        sizes = np.nan_to_num(abs(left.deviation / self.noise), nan=1e4)[among]
        return float(np.quantile(sizes, 0.75)) if len(sizes) else 0.0

    def _needed(self, chosen: Explanation, left: Comparison) -> list[Cause]:
        """A cause that is real but fails no cell is no finding."""
        cured = self.found.failed & ~left.failed
        needed = [
            each for each in chosen.causes if (self._left(each.set(chosen.departure, 0)).failed & ~left.failed).any()
        ]
        return needed or (list(chosen.causes) if cured.any() else [])

    def _cause(self, cause: Cause, needed: list[Cause], chosen: Explanation, left: Comparison) -> Finding:
        words, fitted = describe_cause(cause, chosen.departure, self.model)
        lead = "With that allowed for" if len(needed) == 1 else "With all these causes allowed for"
        if slight := [each.name.replace("_", " ") for each in chosen.causes if each not in needed]:
            lead += f", and a slight difference of {' and '.join(slight)} that fails no cell"
        remains, details = self._remains(left, lead)
        return Finding(cause.name, f"{words} {remains}", {"fitted": fitted, **details})

    def _remains(self, left: Comparison, lead: str) -> tuple[str, dict[str, object]]:
        known = left.checked & np.isfinite(left.deviation)
        fails = f"{left.failed.sum():,} of the {self.found.failed.sum():,} failing cells would still fail"
        if left.failed.sum() > self.found.failed.sum() or not left.failed.any():
            fails = f"{count(left.failed.sum(), 'cell')} would fail" if left.failed.any() else "no cell would fail"
        if not known.any():
            return f"{lead}, {fails}.", {}
        details = {"remaining_cells": left.failed.sum(), "remaining": left.deviation[left.worst(known)]}
        return f"{lead}, {fails}, and the worst deviation would be {left.describe_worst(known)}.", details

    def _deck(self, chosen: Explanation, left: Comparison, cells: Mask) -> tuple[list[Finding], Mask]:
        """The finding, any typing errors that lie among its cells, and all the cells that these account for."""
        grid, hull = left.grid, self.model.hull
        cause = Cause("deck", ("deck",), 0.5 * float(hull.mesh.extents[2]))
        fit = self._fitter(left.checked & grid.is_kn).fit(Explanation((cause,), chosen.departure))
        rise, rest = fit.departure.deck, self._left(fit.departure)
        reached = cells | (
            left.failed & ((abs(rest.computed - left.computed) > self.noise) | (self.model.deck_clearance < 0))
        )
        slips = (
            reached & lone_cells(rest) & (abs(rest.deviation) > 8 * np.nanquantile(abs(rest.deviation[reached]), 0.8))
        )
        cells = reached & ~slips
        remains, details = self._remains(rest, "With such a deck")
        supplied = " The hull file has no deck, so the program closed it at its rim." if len(hull.mending.deck) else ""
        message = (
            f"The KN table agrees with the hull while the deck is dry, and differs once it dips: in "
            f"{count(cells.sum(), 'cell')}, by up to {left.describe_worst(cells)}. The booklet counts "
            f"{'more' if rise > 0 else 'less'} buoyancy up there (another depth, sheer, camber, hatches or "
            f"superstructures), about as much as a deck {abs(rise):.2f} m {'higher' if rise > 0 else 'lower'}."
        )
        finding = Finding("deck", f"{message} {remains}{supplied}", {"fitted": rise, **details})
        return [finding, *cell_typos(rest, slips, self.noise)], reached

    def _unexplained(self, left: Comparison, cells: Mask, hint: str) -> Finding:
        grid, afloat = left.grid, cells & np.isfinite(left.deviation)
        rows, heels = np.flatnonzero(cells.any(axis=1)), grid.heels[cells.any(axis=0) & grid.is_kn]
        where = grid.waterline(rows[0]) + (f" to {grid.waterline(rows[-1])}" if len(rows) > 1 else "")
        if len(heels):
            where += f"; {heels[0]:g}°" + (f" to {heels[-1]:g}°" if len(heels) > 1 else "")
        message = f"No usual cause accounts for {count(cells.sum(), 'cell')} of the {grid.name} ({where})."
        if afloat.any():
            higher = (left.deviation[afloat] > 0).sum()
            message += f" The booklet is higher in {higher:,} of them." if afloat.sum() > 1 else ""
            message += f" The worst is {left.describe_worst(afloat)}."
        if (sunk := cells & ~afloat).any():
            message += (
                f" The hull does not float or balance in {count(sunk.sum(), 'cell')}, first at "
                f"{grid.waterline(int(sunk.any(axis=1).argmax()))}: check the units of the table and of the hull."
            )
        details = grid.address(*left.worst(cells)) if cells.sum() == 1 else {}
        return Finding("unexplained", message + hint, details)
