"""A condition on a ship: its weights, liquids and ice, and their totals."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro import inputs
from hydro.errors import InputError, excerpt, in_file, suggest
from hydro.geometry.hull import Hull
from hydro.stability.condition import Condition, Weight
from hydro.stability.flotation import Windage
from hydro.stability.liquids import Liquid

DECK_ICE, SIDE_ICE = 0.030, 0.0075  # t/m²; IS Code B 6.3.1


@dataclass(frozen=True, eq=False)
class Loading:
    solids: tuple[Weight, ...]
    liquids: tuple[Liquid, ...] = ()

    @property
    def weights(self) -> list[Weight]:
        return [*self.solids, *(liquid.weight for liquid in self.liquids)]

    @cached_property
    def total(self) -> Weight:
        weights = self.weights
        mass = sum(weight.mass for weight in weights)
        placed = all(weight.lcg is not None for weight in weights if weight.mass)
        return Weight(
            name="Displacement",
            mass=mass,
            lcg=sum(weight.mass * (weight.lcg or 0.0) for weight in weights) / mass if placed else None,
            tcg=round(sum(weight.mass * weight.tcg for weight in weights) / mass, 12) + 0.0,
            vcg=sum(weight.mass * weight.vcg for weight in weights) / mass,
            fsm=sum(weight.fsm for weight in weights),
        )

    @property
    def fsc(self) -> float:
        return self.total.fsm / self.total.mass

    def without(self, liquids: Iterable[Liquid]) -> "Loading":
        lost = list(liquids)
        return replace(self, liquids=tuple(liquid for liquid in self.liquids if liquid not in lost))


def single_weight(
    displacement: float | None, kg: float | None, lcg: float | None, tcg: float | None, fsm: float | None
) -> Condition:
    if displacement is None or kg is None:
        raise InputError("there is no loading", "Give --condition FILE, or both --displacement and --kg.")
    weight = Weight(
        name="Ship",
        mass=inputs.positive(displacement, "displacement"),
        vcg=inputs.number(kg, "kg", low=-1e4, high=1e4),
        lcg=None if lcg is None else inputs.number(lcg, "lcg"),
        tcg=inputs.number(tcg or 0.0, "tcg", low=-1e4, high=1e4),
        fsm=inputs.number(fsm or 0.0, "fsm", low=0),
    )
    return Condition(name="", weights=(weight,))


def load(condition: Condition, hull: Hull | None) -> Loading:
    tanks = hull.arrangement.tanks if hull else {}
    for fill in condition.fills:
        if fill.tank not in tanks:
            remedy = suggest(fill.tank, tanks) if tanks else "Give a ship file with a hull and [[tanks]]."
            with in_file(condition.file or ""):
                raise InputError(f"the ship has no tank {excerpt(fill.tank)}", remedy, "[[fills]]")
    filled = [fill for fill in condition.fills if fill.percent > 1e-7]
    return Loading(condition.weights, tuple(Liquid.of(tanks[f.tank], f.percent, f.density) for f in filled))


def ice(hull: Hull, draft: float, windage: Windage, factor: float) -> tuple[Weight, Weight]:
    """On decks over the water, and on both sides, with 5 % more area and 10 % more moment for rails and rigging."""
    mesh = hull.solids[0][0]
    centres = mesh.triangles.mean(axis=1)
    areas = np.where((mesh.normals[:, 2] > 0.5) & (centres[:, 2] > draft), mesh.area_vectors[:, 2], 0.0)
    x, y, z = (areas @ centres / max(areas.sum(), 1e-300)).tolist()
    return (
        Weight(name="Ice on decks", mass=factor * DECK_ICE * float(areas.sum()), lcg=x, tcg=round(y, 9), vcg=z),
        Weight(
            name="Ice on sides",
            mass=factor * 2 * SIDE_ICE * 1.05 * windage.area,
            lcg=windage.x,
            vcg=(draft + windage.height) * 1.10 / 1.05,
        ),
    )
