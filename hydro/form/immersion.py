"""The heels at which points of a ship go under water: openings, the deck edge, a supplied deck."""

from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats, Ints, Mask
from hydro.geometry.body import Body, Cells, water_axes
from hydro.geometry.hull import Hull

SEARCHED = np.arange(0.0, 181, 5)
PRECISION = 1e-7  # degrees


@dataclass(frozen=True)
class Rows:
    """Some loads on a body, each with its upright level and pitch. Without a centre of gravity, the trim is held."""

    body: Body
    volume: Floats
    pitch: Floats
    level: Floats
    gravity: Floats | None

    def march(self, heels: Floats) -> Cells:
        return self.body.march(self.volume, heels, pitch=self.pitch, level=self.level, gravity=self.gravity)

    def settle(self, which: Mask | Ints, heel: Floats, pitch: Floats, level: Floats) -> Cells:
        gravity = None if self.gravity is None else self.gravity[which]
        return self.body.settle(self.volume[which], heel=heel, pitch=pitch, level=level, gravity=gravity)


def freeboards(cells: Cells, points: Floats) -> Floats:
    """The height of each point over the water (… × point)."""
    return water_axes(cells.heel, cells.pitch)[2] @ (points - cells.centre).T - cells.level[..., None]


def least_freeboard(cells: Cells, points: Floats) -> Floats:
    blocks = np.array_split(points, 1 + min(len(points) - 1, cells.level.size * len(points) // 2_000_000))
    return np.min([freeboards(cells, block).min(axis=-1) for block in blocks], axis=0)


def wetting_angles(rows: Rows, cells: Cells, points: Floats, *, emerging: bool = False) -> Floats:
    """For each row of marched cells, the first heel at which a point is under water, or all are `emerging`, or NaN."""
    angles = np.full(len(rows.volume), np.nan)
    if not len(points) or not len(angles):
        return angles
    sign = -1 if emerging else 1
    heights = sign * least_freeboard(cells, points)
    wet = heights <= 0
    first = wet.argmax(axis=1)
    angles[wet[:, 0]] = cells.heel[0]
    which = np.flatnonzero(first > 0)
    if not len(which):
        return angles
    before, after = (which, first[which] - 1), (which, first[which])
    low, high, at_low, at_high = cells.heel[before[1]], cells.heel[after[1]], heights[before], heights[after]
    start, span = low, high - low
    for _ in range(40):  # the Illinois form of false position
        heel = (low * at_high - high * at_low) / (at_high - at_low)
        heel = np.where(np.isfinite(heel), heel, low)
        share = (heel - start) / span
        pitch, level = (
            np.nan_to_num(each[before] * (1 - share) + each[after] * share) for each in (cells.pitch, cells.level)
        )
        height = sign * least_freeboard(rows.settle(which, heel, pitch, level), points)
        crossed = height * at_high < 0
        moved = abs(heel - high)
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = heel, height
        if not (moved > PRECISION).any():
            break
    angles[which] = high
    return angles


def immersion_angles(hull: Hull, rows: Rows) -> dict[str, Floats]:
    """By JSON key, the least heel to either side at which each kind of point goes under."""
    marks = {"deck_edge_deg": hull.deck_edge, "flooding_deg": hull.arrangement.opening_points}
    if len(hull.mending.deck):
        marks["supplied_deck_deg"] = hull.mending.deck
    sides = [rows.march(side * SEARCHED) for side in (1, -1)]
    return {
        key: np.fmin(*(abs(wetting_angles(rows, cells, points)) for cells in sides)) for key, points in marks.items()
    }
