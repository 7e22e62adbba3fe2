"""Finds a hull's own deck among its upward faces, and from it the deck edge and the moulded depth."""

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.mesh import Mesh
from hydro.geometry.sections import cut
from hydro.geometry.topology import Edges


def find_decks(mesh: Mesh) -> Mesh:
    """Patches that are large, or reach across the ship. The tops of bulbs, sponsons and rudders are neither."""
    upward = mesh.normals[:, 2] > 0.7
    faces = mesh.faces[upward]
    if not len(faces):
        return Mesh(mesh.vertices, faces)
    patches = Edges.of(faces).patches()
    shares = np.bincount(patches, mesh.area_vectors[upward, 2]) / mesh.area_vectors[upward, 2].sum()
    y = mesh.vertices[faces, 1]
    port, starboard = np.full((2, len(shares)), -np.inf)
    np.maximum.at(port, patches, y.max(axis=1))
    np.maximum.at(starboard, patches, -y.min(axis=1))
    across = (port + starboard >= 0.5 * mesh.extents[1]) & (shares >= 0.05)
    return Mesh(mesh.vertices, faces[(across | (shares >= min(0.25, 0.99 * shares.max())))[patches]])


def edge_of(decks: Mesh) -> Floats:
    """The points of their borders that lie near the outside in plan, and so not round a well."""
    points = decks.vertices[np.unique(Edges.of(decks.faces).free_edges())]
    if not len(points):
        return points
    turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    reach = (points[:, :2] / decks.extents[:2]) @ np.array([np.cos(turn), np.sin(turn)])
    return points[(reach > reach.max(axis=0) - 0.05).any(axis=1)]


def depth_at_side(decks: Mesh, x: float) -> float | None:
    """The height of the lower deck edge at x, which camber and deckhouses do not raise."""
    points = cut(decks, decks.vertices[:, 0] - x).reshape(-1, 3)
    return float(points[[points[:, 1].argmin(), points[:, 1].argmax()], 2].min()) if len(points) else None
