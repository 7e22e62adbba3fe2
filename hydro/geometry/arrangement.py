"""What a ship file adds to a hull: spaces, openings, windage and damage cases."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.body import Body
from hydro.geometry.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Space:
    """A tank or a compartment, cut to the hull."""

    name: str
    mesh: Mesh
    permeability: float = 1.0
    cargo: bool = False  # a cargo tank keeps its free surface when nominally full

    @cached_property
    def body(self) -> Body:
        return Body([(self.mesh, self.permeability)])


@dataclass(frozen=True)
class Opening:
    name: str
    at: tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Wind:
    profiles: tuple[Floats, ...] = ()  # polygons of x, z
    sharp_bilge: bool = False
    keel_area: float = 0.0
    pressure: float | None = None  # Pa, in place of the rule's own


@dataclass(frozen=True, eq=False)
class Arrangement:
    tanks: dict[str, Space] = field(default_factory=dict)
    compartments: dict[str, Space] = field(default_factory=dict)
    damage: dict[str, tuple[Space, ...]] = field(default_factory=dict)
    openings: tuple[Opening, ...] = ()
    wind: Wind | None = None

    @property
    def opening_points(self) -> Floats:
        return np.array([opening.at for opening in self.openings], dtype=np.float64).reshape(-1, 3)
