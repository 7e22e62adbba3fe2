"""A lever against heel, in pieces: cubic where its slopes are known, and straight where they are not."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro.arrays import Floats

RADIANS = math.pi / 180


@dataclass(frozen=True, eq=False)
class Curve:
    """Heels are in degrees, slopes in metres a degree, and areas in m·rad. Outside its heels it is NaN."""

    heels: Floats
    values: Floats
    slopes: Floats | None = None

    @cached_property
    def _nodes(self) -> list[float]:
        return self.heels.tolist()

    @cached_property
    def _sin_cos(self) -> tuple[Floats, Floats]:
        return np.sin(RADIANS * self.heels), np.cos(RADIANS * self.heels)

    @property
    def end(self) -> float:
        return self._nodes[-1]

    def mirrored(self) -> "Curve":
        """The same lever as seen heeling the other way."""
        return Curve(-self.heels[::-1], -self.values[::-1], None if self.slopes is None else self.slopes[::-1])

    def less_gravity(self, kg: float, tcg: float) -> "Curve":
        """GZ from KN."""
        sin, cos = self._sin_cos
        return self._less(kg * sin - tcg * cos, RADIANS * kg * cos + RADIANS * tcg * sin)

    def less_line(self, upright: float, slope: float = 0.0) -> "Curve":
        """What is left over a straight heeling lever."""
        return self._less(upright + slope * self.heels if slope else upright, slope)

    def _less(self, values: Floats | float, slopes: Floats | float) -> "Curve":
        curve = Curve(self.heels, self.values - values, None if self.slopes is None else self.slopes - slopes)
        curve.__dict__["_nodes"] = self._nodes  # a limiting KG makes many of these
        return curve

    def _piece(self, index: int) -> tuple[float, float, float, float, float, float]:
        """Its start and width, and its cubic's coefficients in the share of that width."""
        start = self._nodes[index]
        width, first = self._nodes[index + 1] - start, self.values.item(index)
        rise = self.values.item(index + 1) - first
        if self.slopes is None:
            return start, width, first, rise, 0.0, 0.0
        before, after = self.slopes.item(index) * width, self.slopes.item(index + 1) * width
        return start, width, first, before, 3 * rise - 2 * before - after, before + after - 2 * rise

    def _index(self, heel: float) -> int:
        return max(min(bisect_right(self._nodes, heel), len(self._nodes) - 1) - 1, 0)

    def _covers(self, heel: float) -> bool:
        return self._nodes[0] - 1e-9 <= heel <= self._nodes[-1] + 1e-9

    def at(self, heel: float) -> float:
        if not self._covers(heel):
            return math.nan
        start, width, a, b, c, d = self._piece(self._index(heel))
        t = (heel - start) / width
        return a + t * (b + t * (c + t * d))

    def slope_at(self, heel: float) -> float:
        """In metres a radian."""
        if not self._covers(heel):
            return math.nan
        start, width, _, b, c, d = self._piece(self._index(heel))
        t = (heel - start) / width
        return (b + t * (2 * c + 3 * t * d)) / width / RADIANS

    @cached_property
    def _areas(self) -> Floats:
        widths = self.heels[1:] - self.heels[:-1]
        means = 0.5 * (self.values[1:] + self.values[:-1])
        if self.slopes is not None:
            means += widths * (self.slopes[:-1] - self.slopes[1:]) / 12
        return (widths * means).cumsum()

    def _area_to(self, heel: float) -> float:
        index = self._index(heel)
        start, width, a, b, c, d = self._piece(index)
        t = (heel - start) / width
        return (self._areas.item(index - 1) if index else 0.0) + width * t * (a + t * (b / 2 + t * (c / 3 + t * d / 4)))

    def area(self, start: float, stop: float) -> float:
        """Signed, and zero if the range is empty."""
        if stop <= start:
            return 0.0
        if not (self._covers(start) and self._covers(stop)):
            return math.nan
        return RADIANS * (self._area_to(stop) - self._area_to(start))

    def peak(self, start: float, stop: float) -> tuple[float, float]:
        """The heel and the value of the greatest lever in as much of a range as the curve covers."""
        stop = min(stop, self.end)
        if not (self._covers(start) and start <= stop):
            return math.nan, math.nan
        first, last = self._index(start), self._index(stop)
        best = first + 1 + int(self.values[first + 1 : last + 1].argmax()) if last > first else first
        heels = [start, self._nodes[best], stop]
        for index in {first, max(best - 1, first), best, last}:
            left, width, _, b, c, d = self._piece(index)
            # The root of the slope at which it turns from rising to falling.
            if (square := c * c - 3 * b * d) > 0 and (bottom := math.sqrt(square) - c) != 0 and 0 < b / bottom < 1:
                heels.append(left + width * b / bottom)
        value, heel = max((self.at(heel), -heel) for heel in heels if start <= heel <= stop)
        return -heel, value

    def crossing(self, start: float, *, rising: bool) -> float:
        """The first heel from `start` at which the curve is above zero if `rising`, or else below it."""
        if not self._covers(start):
            return math.nan
        sign, first = 1 if rising else -1, self._index(start)
        beyond = self.values[first + 1 :] > 0 if rising else self.values[first + 1 :] < 0
        if not beyond.item(index := int(beyond.argmax())):
            return math.nan
        left, width, a, b, c, d = self._piece(first + index)
        low, high = max((start - left) / width, 0.0), 1.0
        t = (low + high) / 2
        for _ in range(60):  # Newton's steps, kept inside the bracket
            value, slope = a + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * t * d)
            low, high = (low, t) if sign * value > 0 else (t, high)
            step = -value / slope if sign * slope > 0 else math.inf
            if abs(step) < 1e-12 or high - low < 1e-12:
                break
            t = t + step if low < t + step < high else (low + high) / 2
        return left + width * t


def spline(heels: Floats, values: Floats) -> Curve:
    """The cubic spline through points, whose first two and last two pieces are one cubic each."""
    count, widths = len(heels), np.diff(heels)
    chords = np.diff(values) / widths
    if count < 4:
        return Curve(heels, values, np.gradient(values, heels, edge_order=2 if count == 3 else 1))
    matrix, right = np.zeros((count, count)), np.zeros(count)
    inner = np.arange(1, count - 1)
    matrix[inner, inner - 1], matrix[inner, inner + 1] = widths[1:], widths[:-1]
    matrix[inner, inner] = 2 * (widths[1:] + widths[:-1])
    right[inner] = 3 * (widths[1:] * chords[:-1] + widths[:-1] * chords[1:])
    for row, piece in ((0, 0), (-1, count - 3)):
        one, two = widths[piece : piece + 2] ** -2.0
        matrix[row, piece : piece + 3] = one, one - two, -two
        right[row] = 2 * (one * chords[piece] - two * chords[piece + 1])
    return Curve(heels, values, np.linalg.solve(matrix, right).astype(np.float64))
