"""Liquid in tanks: its weight and free surface upright, and where it goes as the ship heels and trims."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats, Ints, Mask
from hydro.form.immersion import Rows
from hydro.geometry.arrangement import Space
from hydro.geometry.body import Cells
from hydro.stability.condition import Weight

NOMINALLY_FULL = 98.0  # percent


@dataclass(frozen=True, eq=False)
class Liquid:
    tank: Space
    volume: float
    weight: Weight

    @classmethod
    def of(cls, tank: Space, percent: float, density: float) -> "Liquid":
        """IS Code B 3.1: a tank 98 % full has no free surface, except that a cargo tank has that of 98 % at 5°."""
        body = tank.body
        volume = body.volume * percent / 100
        x, y, z = body.centroid if percent >= 100 else body.settle(volume).buoyancy
        inertia = 0.0
        if percent < NOMINALLY_FULL or tank.cargo:
            heels = np.zeros(1) if percent < NOMINALLY_FULL else np.array([-5.0, 5.0])
            cells = body.settle(body.volume * min(percent, NOMINALLY_FULL) / 100, heel=heels)
            inertia = float(body.measure(cells.level, heels).inertia_across.max())
        name = f"{tank.name}, {percent:g} %"
        x, y, z = float(x), round(float(y), 12), float(z)
        return cls(tank, volume, Weight(name=name, mass=volume * density, lcg=x, tcg=y, vcg=z, fsm=inertia * density))

    @property
    def slack(self) -> bool:
        return self.volume < self.tank.body.volume * (1 - 1e-9)


@dataclass(frozen=True)
class ShiftingRows(Rows):
    """One load whose centre of gravity moves with its liquids."""

    liquids: Sequence[Liquid]
    displacement: float

    def march(self, heels: Floats) -> Cells:
        return self._follow(super().march(heels))

    def settle(self, which: Mask | Ints, heel: Floats, pitch: Floats, level: Floats) -> Cells:
        return self._follow(super().settle(which, heel, pitch, level))

    def shift(self, cells: Cells) -> tuple[Floats, Floats, Floats]:
        """The move of G in each cell, the GZ that it costs, and that loss's slope in metres a radian."""
        heel, pitch = cells.heel + 0 * cells.level, cells.pitch
        heel, pitch = np.nan_to_num(heel), np.nan_to_num(pitch)
        move, slope = np.zeros((*pitch.shape, 3)), np.zeros(pitch.shape)
        for liquid in self.liquids:
            weight, share = liquid.weight, liquid.weight.mass / self.displacement
            inside = liquid.tank.body.settle(liquid.volume, heel=heel, pitch=pitch)
            move += share * (inside.buoyancy - np.array([weight.lcg, weight.tcg, weight.vcg]))
            slope += share * inside.radius
        sin, cos = np.sin(np.radians(heel)), np.cos(np.radians(heel))
        return move, move[..., 2] * sin - move[..., 1] * cos, slope + move[..., 2] * cos + move[..., 1] * sin

    def _follow(self, cells: Cells) -> Cells:
        """Liquid runs to the low end and trims the ship further, until the two agree."""
        assert self.gravity is not None
        for _ in range(300):
            pitch, level = np.nan_to_num(cells.pitch), np.nan_to_num(cells.level)
            gravity = self.gravity[0] + self.shift(cells)[0]
            moved = self.body.settle(self.volume[0], heel=cells.heel, pitch=pitch, level=level, gravity=gravity)
            moved = moved.failing(~cells.balanced)
            unsettled = abs(moved.pitch - pitch) > 1e-9
            cells = Cells(moved.table, cells.heel, cells.centre)
            if not unsettled.any():
                break
        return cells.failing(unsettled)
