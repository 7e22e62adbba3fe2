"""What rays meet in a mesh, which need not be closed."""

import numpy as np
from numpy.typing import ArrayLike

from hydro import kernels
from hydro.arrays import Floats, Ints, Mask
from hydro.geometry.body import columns
from hydro.geometry.mesh import Mesh
from hydro.kernels.threads import run_in_slices

AFT, FORWARD, STARBOARD, PORT, DOWN, UP = np.repeat(np.eye(3), 2, axis=0) * np.tile([-1.0, 1.0], 3)[:, None]


class Target:
    def __init__(self, mesh: Mesh) -> None:
        self._centre = mesh.bounds.mean(axis=0)
        numbers = np.arange(1.0, len(mesh.faces) + 1)
        faces = np.ascontiguousarray(mesh.faces, dtype=np.int64)
        self._tree = kernels.build_tree(np.ascontiguousarray(mesh.vertices - self._centre), faces, numbers, 1.0)

    def cast(
        self, origins: Floats, directions: Floats, reach: ArrayLike = np.inf, first_face: ArrayLike = 0
    ) -> tuple[Floats, Ints]:
        """The distance to the nearest face from `first_face` on, and that face or −1. Arguments broadcast."""
        directions = np.where(directions == 0, 1e-30, directions)
        table = columns(*np.moveaxis(origins - self._centre, -1, 0), *np.moveaxis(directions, -1, 0), reach, first_face)
        rays = table.reshape(-1, 8)
        out = np.empty((len(rays), 2))
        run_in_slices(lambda part: kernels.cast_rays(self._tree, rays[part], out[part]), len(rays), 1e-6)
        return out[:, 0].reshape(table.shape[:-1]), out[:, 1].astype(np.int64).reshape(table.shape[:-1])

    def blocks(self, origins: Floats, directions: Floats) -> Mask:
        return self.cast(origins, directions)[1] >= 0

    def holds(self, points: Floats) -> Mask:
        """Whether points lie as water would in a cup: over a bottom, between two sides, and behind one end at least."""
        held = self.blocks(points, PORT)
        for direction in (STARBOARD, DOWN):
            held[held] = self.blocks(points[held], direction)
        held[held] = self.blocks(points[held], FORWARD) | self.blocks(points[held], AFT)
        return held
