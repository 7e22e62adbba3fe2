"""From a file's units and axes to the ship frame."""

from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt, suggest
from hydro.geometry.mesh import Mesh

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SHORTEST_MODEL, LONGEST_SHIP = 0.5, 1000.0  # metres


@dataclass(frozen=True)
class Frame:
    """How a file was placed, as the hull flags would repeat it. Lengths are in the file's units."""

    units: str = "m"
    scale: float = 1.0
    forward: str = "+x"
    up: str = "+z"
    baseline: float = 0.0
    centreplane: float = 0.0

    @property
    def factor(self) -> float:
        """Metres at full scale for one unit of the file."""
        return METRES[self.units] * self.scale

    @property
    def rotation(self) -> Floats:
        """The ship's axes, as rows, in the file's frame."""
        forward, up = direction(self.forward), direction(self.up)
        return np.array([forward, np.cross(up, forward), up])

    def turn(self, mesh: Mesh) -> Mesh:
        """Scales and rotates the mesh; the baseline and centreplane are not yet taken off."""
        rotation = self.rotation
        if self.factor == 1 and np.array_equal(rotation, np.eye(3)):
            return mesh
        source = abs(rotation).argmax(axis=1)
        return Mesh(mesh.vertices[:, source] * (rotation.sum(axis=1) * self.factor), mesh.faces)

    @property
    def shift(self) -> Floats:
        """What takes a turned mesh to the ship frame."""
        return np.array([0.0, -self.centreplane, -self.baseline]) * self.factor

    def place(self, mesh: Mesh) -> Mesh:
        return self.turn(mesh).moved(self.shift)


def direction(axis: str) -> Floats:
    return np.eye(3)["xyz".index(axis[1])] * (1.0 if axis[0] == "+" else -1.0)


def axis_name(text: str, option: str) -> str:
    name = str(text).strip().lower().replace("−", "-")
    name = name if len(name) == 2 else f"+{name}"
    if len(name) != 2 or name[0] not in "+-" or name[1] not in "xyz":
        raise InputError(f"{excerpt(text)} is not an axis", "Use +x, -x, +y, -y, +z or -z.", option)
    return name


def unit_name(text: str) -> str:
    name = str(text).strip().lower()
    if name not in METRES:
        raise InputError(f"{excerpt(text)} is not a unit of length", suggest(name, METRES), "units")
    return name
