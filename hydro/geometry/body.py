"""A floating body: a weighted sum of closed surfaces, and the kernels' view of it.

Heels are in degrees and pitches in radians, positive by the stern. A level is the height of the
water over the body's centre, along the vertical, so far-off origins cost no digits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydro import kernels
from hydro.arrays import Floats, Mask
from hydro.geometry.mesh import Mesh
from hydro.kernels import layout
from hydro.kernels.threads import run_in_slices

FAILURES = {
    layout.NO_STABLE_TRIM: "no stable trim: the hull would stand on end",
    layout.NOT_CONVERGED: "the solver did not converge",
}


def columns(*values: ArrayLike) -> Floats:
    """Values that broadcast against each other, side by side along a new last axis."""
    table = np.empty((*np.broadcast(*values).shape, len(values)))
    for place, value in enumerate(values):
        table[..., place] = value
    return table


def water_axes(heel: ArrayLike, pitch: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Ahead, across (to port) and up, in the ship frame."""
    sin_heel, cos_heel = np.sin(np.radians(heel)), np.cos(np.radians(heel))
    sin_pitch, cos_pitch = np.sin(pitch), np.cos(pitch)
    return (
        columns(cos_pitch, -sin_pitch * sin_heel, -sin_pitch * cos_heel),
        columns(0.0 * sin_pitch, cos_heel, -sin_heel),
        columns(sin_pitch, cos_pitch * sin_heel, cos_pitch * cos_heel),
    )


@dataclass(frozen=True)
class Immersion:
    """What lies under each of some planes. Points are in the ship frame, and NaN where there is none."""

    volume: Floats
    buoyancy: Floats
    area: Floats  # of the waterplane, in its own plane
    flotation: Floats
    inertia_across: Floats  # about the fore-and-aft axis through the centre of flotation
    inertia_ahead: Floats
    wetted_area: Floats
    length: Floats  # of the waterline, along x
    breadth: Floats


@dataclass(frozen=True)
class Cells:
    """Solved equilibria, as an array whose last axis is the kernels' cell columns."""

    table: Floats
    heel: Floats
    centre: Floats

    @property
    def balanced(self) -> Mask:
        return self.table[..., layout.STATUS] == layout.BALANCED

    @property
    def level(self) -> Floats:
        return self.table[..., layout.LEVEL]

    @property
    def pitch(self) -> Floats:
        return self.table[..., layout.PITCH]

    @property
    def buoyancy(self) -> Floats:
        return self.table[..., layout.B_X : layout.B_Z + 1] + self.centre

    @property
    def kn(self) -> Floats:
        buoyancy, heel = self.buoyancy, np.radians(self.heel)
        return buoyancy[..., 2] * np.sin(heel) - buoyancy[..., 1] * np.cos(heel)

    @property
    def radius(self) -> Floats:
        """The metacentric radius, with the trim free if it was."""
        return self.table[..., layout.RADIUS]

    @property
    def kn_slope(self) -> Floats:
        """In metres a radian. Upright, it is KM."""
        buoyancy, heel = self.buoyancy, np.radians(self.heel)
        return buoyancy[..., 2] * np.cos(heel) + buoyancy[..., 1] * np.sin(heel) + self.radius

    def column(self, index: int) -> "Cells":
        """Every row of a march at one of its heels."""
        return Cells(self.table[:, index], np.asarray(self.heel[index]), self.centre)

    def failing(self, which: Mask) -> "Cells":
        table = self.table.copy()
        table[which] = np.nan
        table[which, layout.STATUS] = layout.NO_STABLE_TRIM
        return Cells(table, self.heel, self.centre)

    def reasons(self) -> np.ndarray:
        """For each cell "ok", or why it is not balanced."""
        texts = np.array(["ok", *FAILURES.values()], dtype=object)
        return texts[self.table[..., layout.STATUS].astype(np.intp)]


class Body:
    def __init__(self, solids: Sequence[tuple[Mesh, float]]) -> None:
        self.solids = tuple(solids)
        whole = Mesh.joined([mesh for mesh, _ in solids])
        self.bounds = whole.bounds
        self.centre = whole.bounds.mean(axis=0)
        weights = np.concatenate([np.full(len(mesh.faces), float(weight)) for mesh, weight in solids])
        vertices = np.ascontiguousarray(whole.vertices - self.centre)
        self.tree = kernels.build_tree(vertices, np.ascontiguousarray(whole.faces, dtype=np.int64), weights)
        self.volume = float(self.tree.sums[0, 0]) / 6
        self._cell_seconds = 2e-7 * math.sqrt(len(weights))

    @cached_property
    def centroid(self) -> Floats:
        return self.centre + self.tree.sums[0, 4:7] / (24 * self.volume)

    def level_at(self, x: ArrayLike, z: ArrayLike, pitch: ArrayLike) -> Floats:
        """The level of an upright water plane through x, z."""
        return np.subtract(x, self.centre[0]) * np.sin(pitch) + np.subtract(z, self.centre[2]) * np.cos(pitch)

    def draft_at(self, x: float, level: ArrayLike, pitch: ArrayLike, heel: float = 0.0) -> Floats:
        """The height at which the water meets the centreplane at x."""
        _, _, up = water_axes(heel, pitch)
        rest = level - up[..., 0] * (x - self.centre[0]) + up[..., 1] * self.centre[1]
        return self.centre[2] + rest / up[..., 2]

    def level_range(self, pitch: float) -> tuple[float, float]:
        """The levels at which the upright body first touches the water and goes under."""
        points = [self.bounds] if pitch == 0 else [mesh.vertices for mesh, _ in self.solids]
        levels = np.concatenate([self.level_at(each[:, 0], each[:, 2], pitch) for each in points])
        return float(levels.min()), float(levels.max())

    def measure(self, level: ArrayLike, heel: ArrayLike = 0.0, pitch: ArrayLike = 0.0) -> Immersion:
        planes = columns(np.radians(heel), pitch, level)
        flat = planes.reshape(-1, 3)
        out = np.empty((len(flat), layout.PLANE_COLUMNS))
        run_in_slices(
            lambda part: kernels.measure_planes(self.tree, layout.new_work(self.tree), flat[part], out[part]),
            len(flat),
            self._cell_seconds,
        )
        sums = np.moveaxis(out.reshape(*planes.shape[:-1], layout.PLANE_COLUMNS), -1, 0)
        ahead, across, up = water_axes(heel, pitch)
        origin = self.centre + planes[..., 2:] * up
        half = self.tree.boxes[0, 3:]
        # What rounding leaves of nothing must not pass for a volume or a waterplane.
        volume = np.where(sums[layout.VOLUME] > 1e-13 * half.prod(), sums[layout.VOLUME], 0.0)
        area = np.where(sums[layout.AREA] > 1e-13 * half[0] * half[1], sums[layout.AREA], 0.0)
        buoyancy = sums[layout.MOMENT_AHEAD : layout.MOMENT_UP + 1] / np.where(volume > 0, volume, np.nan)
        flotation = sums[layout.AREA_AHEAD : layout.AREA_ACROSS + 1] / np.where(area > 0, area, np.nan)
        afloat = area > 0
        return Immersion(
            volume=volume,
            buoyancy=origin + sum(b[..., None] * axis for b, axis in zip(buoyancy, (ahead, across, up), strict=True)),
            area=area,
            flotation=origin + flotation[0][..., None] * ahead + flotation[1][..., None] * across,
            inertia_across=np.where(afloat, sums[layout.INERTIA_ACROSS] - area * flotation[1] ** 2, 0.0),
            inertia_ahead=np.where(afloat, sums[layout.INERTIA_AHEAD] - area * flotation[0] ** 2, 0.0),
            wetted_area=sums[layout.WETTED_AREA],
            length=np.where(afloat, sums[layout.MAX_X] - sums[layout.MIN_X], np.nan),
            breadth=np.where(afloat, sums[layout.MAX_Y] - sums[layout.MIN_Y], np.nan),
        )

    def settle(
        self,
        volume: ArrayLike,
        *,
        heel: ArrayLike = 0.0,
        pitch: ArrayLike = 0.0,
        level: ArrayLike = 0.0,
        gravity: Floats | None = None,
    ) -> Cells:
        """Floats each volume at its own heel, from a guess of the level.

        With a centre of `gravity` the trim is free and starts from `pitch`; without, it is held there.
        """
        heels = np.asarray(heel, dtype=np.float64) + np.zeros(np.broadcast(volume, pitch, level).shape)
        rows = self._rows(np.add(volume, np.zeros_like(heels)), gravity, level, pitch)
        flat, out = heels.ravel(), np.empty((heels.size, layout.CELL_COLUMNS))
        run_in_slices(
            lambda part: kernels.settle_cells(
                self.tree, layout.new_work(self.tree), rows[part], gravity is not None, flat[part], out[part]
            ),
            len(flat),
            2 * self._cell_seconds,
        )
        return Cells(out.reshape(*heels.shape, layout.CELL_COLUMNS), heels, self.centre)

    def march(
        self, volume: Floats, heels: Floats, *, pitch: ArrayLike, level: ArrayLike, gravity: Floats | None
    ) -> Cells:
        """Heels each volume over from upright (row × heel). The arguments are as for `settle`."""
        rows = self._rows(volume, gravity, level, pitch)
        table = np.empty((len(rows), len(heels), layout.CELL_COLUMNS))
        for side, sign in ((heels >= 0, 1.0), (heels < 0, -1.0)):
            if side.any():
                sizes, place = np.unique(abs(heels[side]), return_inverse=True)
                table[:, side] = self._march_one_way(rows, gravity is not None, sign * sizes)[:, place]
        return Cells(table, heels, self.centre)

    def _march_one_way(self, rows: Floats, free_trim: bool, heels: Floats) -> Floats:
        out = np.empty((len(rows), len(heels), layout.CELL_COLUMNS))
        run_in_slices(
            lambda part: kernels.march_rows(
                self.tree, layout.new_work(self.tree), rows[part], free_trim, heels, out[part]
            ),
            len(rows),
            max(len(heels), abs(heels[-1]) / 5) * self._cell_seconds,
        )
        return out

    def _rows(self, volume: ArrayLike, gravity: Floats | None, level: ArrayLike, pitch: ArrayLike) -> Floats:
        x, y, z = (0.0, 0.0, 0.0) if gravity is None else np.moveaxis(gravity - self.centre, -1, 0)
        return columns(volume, x, y, z, level, pitch).reshape(-1, 6)
