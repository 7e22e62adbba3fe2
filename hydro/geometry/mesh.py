"""A triangle mesh as two arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydro.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Mesh:
    """Corners run anticlockwise seen from outside. The arrays are never changed in place."""

    vertices: Floats
    faces: Ints

    @classmethod
    def of_triangles(cls, corners: ArrayLike) -> "Mesh":
        vertices = np.asarray(corners, dtype=np.float64).reshape(-1, 3)
        return cls(vertices, np.arange(len(vertices)).reshape(-1, 3))

    @classmethod
    def of_grid(cls, points: Floats) -> "Mesh":
        """Two triangles for each cell of a row × column × 3 grid, facing along rows × columns."""
        index = np.arange(points.shape[0] * points.shape[1]).reshape(points.shape[:2])
        a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
        return cls(points.reshape(-1, 3), np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3))

    @classmethod
    def joined(cls, meshes: Sequence["Mesh"]) -> "Mesh":
        if len(meshes) == 1:
            return meshes[0]
        starts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes])
        faces = [mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]
        return cls(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y, z."""
        columns = self.vertices.T
        return np.array([[column.min() for column in columns], [column.max() for column in columns]])

    @property
    def extents(self) -> Floats:
        return self.bounds[1] - self.bounds[0]

    @property
    def size(self) -> float:
        """The greatest extent, which tolerances scale with."""
        return float(self.extents.max())

    @property
    def triangles(self) -> Floats:
        return self.vertices[self.faces]

    @cached_property
    def area_vectors(self) -> Floats:
        """Each face's outward normal times its area."""
        a, b, c = (self.vertices[corner] for corner in self.faces.T)
        return 0.5 * np.cross(b - a, c - a)

    @cached_property
    def areas(self) -> Floats:
        return np.sqrt(np.einsum("ij,ij->i", self.area_vectors, self.area_vectors))

    @property
    def normals(self) -> Floats:
        return self.area_vectors / np.maximum(self.areas, 1e-300)[:, None]

    @property
    def face_volumes(self) -> Floats:
        """Signed cones from the middle of the bounds. Over a closed surface they sum to its volume."""
        corner = self.vertices[self.faces[:, 0]] - self.bounds.mean(axis=0)
        return np.einsum("ij,ij->i", corner, self.area_vectors) / 3

    @cached_property
    def volume(self) -> float:
        return float(self.face_volumes.sum())

    def moved(self, shift: ArrayLike) -> "Mesh":
        return Mesh(self.vertices + np.asarray(shift), self.faces)

    def flipped(self, which: Mask | None = None) -> "Mesh":
        reversed_faces = self.faces[:, ::-1]
        if which is not None:
            reversed_faces = np.where(which[:, None], reversed_faces, self.faces)
        return Mesh(self.vertices, np.ascontiguousarray(reversed_faces))

    def mirrored(self, axis: int = 1) -> "Mesh":
        """The mirror image in the plane where that coordinate is zero."""
        return Mesh(self.vertices * np.where(np.arange(3) == axis, -1.0, 1.0), self.faces).flipped()

    def only(self, which: Mask | Ints) -> "Mesh":
        """Those faces, without the vertices that they do not use."""
        faces = self.faces[which]
        used = np.zeros(len(self.vertices), dtype=bool)
        used[faces] = True
        return Mesh(self.vertices[used], (np.cumsum(used) - 1)[faces])

    def welded(self) -> "Mesh":
        """Equal vertices made one, and faces that then repeat a corner dropped."""
        vertices = np.ascontiguousarray(self.vertices + 0.0)  # −0 must hash as 0 does
        digest = np.zeros(len(vertices), dtype=np.uint64)
        for column in vertices.view(np.uint64).T:
            digest = (digest ^ column ^ (column >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
            digest ^= digest >> np.uint64(32)
        order = np.argsort(digest)
        ordered = vertices[order]
        first = np.ones(len(order), dtype=bool)
        first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
        number = np.empty(len(order), dtype=np.int64)
        number[order] = np.cumsum(first) - 1
        return Mesh(ordered[first], number[self.faces]).without_collapsed()

    def without_collapsed(self) -> "Mesh":
        a, b, c = self.faces.T
        return self.only((a != b) & (b != c) & (c != a))
