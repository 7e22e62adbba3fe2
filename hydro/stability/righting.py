"""The righting curve to one side, and the measures that all criteria share. Heels are toward that side."""

import math
from dataclasses import dataclass
from functools import cached_property

from hydro.stability.curve import Curve
from hydro.stability.flotation import STARBOARD, Flotation, Marks

UPRIGHT = 1e-9  # metres of GZ that count as none


@dataclass(frozen=True, eq=False)
class Righting:
    flotation: Flotation
    side: int
    kg: float  # with the free-surface correction
    gz: Curve
    marks: Marks

    @classmethod
    def of(cls, flotation: Flotation, side: int, *, kg: float, tcg: float = 0.0, shifting: float = 0.0) -> "Righting":
        """`shifting` is the part of `kg` that the flotation's KN already allows for."""
        kn = flotation.kn if side == STARBOARD else flotation.port_kn
        return cls(flotation, side, kg, kn.less_gravity(kg - shifting, side * tcg), flotation.marks[side])

    @property
    def gm(self) -> float:
        return self.flotation.km - self.kg

    @cached_property
    def equilibrium(self) -> float:
        """Negative if the ship lists the other way, and NaN if it capsizes."""
        upright = self.gz.at(0)
        if abs(upright) <= UPRIGHT and self.gz.slope_at(0) >= 0:
            return 0.0
        heel = self.gz.crossing(0, rising=True)
        if upright > UPRIGHT:
            heel = -self.gz.mirrored().crossing(0, rising=True)
            # A ship that lolls may rest on this side too, beyond the heel at which it falls over.
            if self.gz.slope_at(0) < 0 and (tipping := self.gz.crossing(0, rising=False)) < 30:
                own = self.gz.crossing(tipping + 1e-6, rising=True)
                heel = own if own < 90 else heel
        return heel if abs(heel) < 90 else math.nan

    @cached_property
    def vanishing(self) -> float:
        """Infinite if GZ is still positive where the curve ends, and zero if it never is."""
        if math.isnan(self.equilibrium):
            return 0.0
        heel = self.gz.crossing(self.equilibrium + 1e-6, rising=False)
        return heel if math.isfinite(heel) else 180.0 if self.gz.end >= 180 else math.inf

    @cached_property
    def peak(self) -> tuple[float, float]:
        """Its heel and GZ, whether or not an opening floods first."""
        return self.gz.peak(0, max(self.vanishing, 0))

    def area(self, start: float, stop: float) -> float:
        return self.gz.area(start, min(stop, self.marks.flooding))

    def greatest(self, start: float = 0.0, stop: float = 180.0) -> tuple[float, float]:
        """The heel and GZ of the peak in a range, before flooding. GZ is zero if the ship floods sooner."""
        if self.marks.flooding < start:
            return self.marks.flooding, 0.0
        stop = min(stop, self.marks.flooding, max(self.vanishing, start))
        return self.peak if start <= self.peak[0] <= stop else self.gz.peak(start, stop)

    def unfinished(self, stop: float = 180.0) -> bool:
        """Whether the curve ends with GZ still rising, so that a greater one may lie beyond it."""
        end = self.gz.end
        return end < min(stop, self.marks.flooding, self.vanishing) and self.gz.slope_at(end) > 0

    @property
    def range(self) -> float:
        """From equilibrium to where GZ vanishes, an opening floods or the curve ends."""
        if math.isnan(self.equilibrium):
            return 0.0
        return max(min(self.vanishing, self.marks.flooding, self.gz.end) - max(self.equilibrium, 0), 0.0)

    def heel_under(self, residual: Curve) -> float:
        """Where the ship rests under a heeling lever, given GZ less that lever. Infinite if it capsizes."""
        if math.isnan(self.equilibrium):
            return math.inf
        heel = residual.crossing(self.equilibrium, rising=True)
        return heel if heel <= self.vanishing else math.inf
