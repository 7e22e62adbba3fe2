"""Booleans on closed meshes, through manifold3d."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydro.geometry.mesh import Mesh

Solid = Any  # manifold3d.Manifold


def to_solid(mesh: Mesh) -> Solid:
    """Empty if the mesh is not one that booleans can use."""
    from manifold3d import Manifold, Mesh64

    vertices, faces = np.array(mesh.vertices, np.float64, order="C"), np.array(mesh.faces, np.uint64, order="C")
    return Manifold(Mesh64(vertices, faces))


def to_mesh(solid: Solid) -> Mesh:
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3], np.float64), np.array(mesh.tri_verts, np.int64).reshape(-1, 3))


def union(solids: Sequence[Solid]) -> Solid:
    from manifold3d import Manifold, OpType

    return Manifold.batch_boolean(list(solids), OpType.Add)
