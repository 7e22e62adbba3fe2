"""Closes what is still open in an outward-facing surface: cracks, holes, a transom, the deck."""

from dataclasses import dataclass

import numpy as np
from manifold3d import triangulate

from hydro.arrays import Floats, Ints
from hydro.geometry.mesh import Mesh
from hydro.geometry.repair.log import CRACK, SEAM, Log
from hydro.geometry.repair.seams import bridge_cracks
from hydro.geometry.topology import Edges, loops

LARGE = 0.02  # of the breadth times the depth


@dataclass(frozen=True)
class Opening:
    """The part of a large cover that is not a deck."""

    area: float
    centre: Floats
    normal: Floats


def close_openings(mesh: Mesh, log: Log) -> tuple[Mesh, list[Opening]]:
    vertices, size = mesh.vertices, mesh.size
    rim = Edges.of(mesh.faces).rim()
    if not len(rim):
        return mesh, []
    log.rims.append(vertices[rim])
    # A flat opening needs no bridging, and stays exact without it.
    rings = loops(rim)
    alone = len(np.unique(rim)) == len(rim) and Edges.of(mesh.faces).patches().max() == 0
    flat = [alone and _unevenness(vertices[ring]) < SEAM * size / 4 for ring in rings]
    rest = [np.column_stack([ring, np.roll(ring, -1)]) for ring, done in zip(rings, flat, strict=True) if not done]
    bridges, left = bridge_cracks(vertices, np.vstack([rim[:0], *rest]), size, 0.05 * float(mesh.extents.min()))
    rings = [ring[::-1] for ring in (*(ring for ring, done in zip(rings, flat, strict=True) if done), *loops(left))]

    covers, large, holes, decks = [bridges], [], 0, 0
    for ring, inner in _nested(vertices, rings, size):
        cover = Mesh(vertices, _cover(vertices, ring, inner, mesh))
        covers.append(cover.faces)
        perimeter = np.linalg.norm(vertices[ring] - vertices[np.roll(ring, 1)], axis=1).sum()
        least = max(LARGE * mesh.extents[1] * mesh.extents[2], 0.5 * CRACK * size * perimeter)
        upward = abs(cover.normals[:, 2]) > 0.7
        is_deck = cover.area_vectors[upward, 2].sum() > least
        if is_deck:
            decks += 1
            log.deck.append(vertices[np.unique(cover.faces[upward])])
            cover = Mesh(vertices, cover.faces[~upward])
        if cover.areas.sum() > least:
            centre = np.average(cover.triangles.mean(axis=1), axis=0, weights=cover.areas)
            large.append(Opening(float(cover.areas.sum()), centre, cover.area_vectors.sum(axis=0) / cover.areas.sum()))
        holes += not is_deck or cover.areas.sum() > least
    if len(bridges):
        log.steps.append(f"bridged cracks with {len(bridges):,} faces")
    log.count(holes, "closed {n} hole{s}")
    if decks:
        log.steps.append("closed the open deck straight across, following the sheer")
    return Mesh(vertices, np.vstack([mesh.faces, *covers])), large


def _area_vector(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    return 0.5 * np.cross(centred, np.roll(centred, -1, axis=0)).sum(axis=0)


def _plane_axes(points: Floats) -> Floats:
    """Two axes in a ring's mean plane, in which it runs anticlockwise, and the normal."""
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
    normal = np.cross(axes[0], axes[1])
    return np.array([axes[0], axes[1], normal]) * (1 if normal @ _area_vector(points) >= 0 else np.c_[[1, -1, -1]])


def _unevenness(points: Floats) -> float:
    return float(np.ptp(points @ _plane_axes(points)[2])) if len(points) > 3 else 0.0


def _nested(vertices: Floats, rings: list[Ints], size: float) -> list[tuple[Ints, list[Ints]]]:
    """Each ring, with those that lie inside it in its plane and run the other way, as round a moonpool."""
    if len(rings) < 2 or len(rings) > 200:
        return [(ring, []) for ring in rings]
    from shapely import Polygon, contains_xy

    vectors = np.array([_area_vector(vertices[ring]) for ring in rings])
    waiting, found = np.argsort(-np.linalg.norm(vectors, axis=1)).tolist(), []
    while waiting:
        outer = waiting.pop(0)
        inner = [other for other in waiting if vectors[other] @ vectors[outer] < 0]
        if inner:
            axes = _plane_axes(vertices[rings[outer]])
            local = {index: vertices[rings[index]] @ axes.T for index in (outer, *inner)}
            outline = Polygon(local[outer][:, :2])
            inner = [
                other
                for other in inner
                if np.ptp(np.r_[local[outer][:, 2], local[other][:, 2]]) < SEAM * size
                and contains_xy(outline, local[other][:, :2]).all()
            ]
        waiting = [other for other in waiting if other not in inner]
        found.append((rings[outer], [rings[other] for other in inner]))
    return found


def _cover(vertices: Floats, ring: Ints, inner: list[Ints], mesh: Mesh) -> Ints:
    points = vertices[ring]
    if len(ring) <= 3:
        return ring.reshape(-1, 3) if len(ring) == 3 else np.empty((0, 3), dtype=np.int64)
    vector = _area_vector(points)
    athwart = abs(vector[1]) < 0.3 * np.linalg.norm(vector) and np.ptp(points[:, 1]) > 0.02 * mesh.extents[1]
    if athwart and not inner and _unevenness(points) > 1e-9 * mesh.size:
        return _straight_across(points, ring)
    axes, centre = _plane_axes(points)[:2], points.mean(axis=0)
    corners = triangulate([(vertices[each] - centre) @ axes.T for each in (ring, *inner)], allow_convex=False)
    return np.concatenate([ring, *inner])[corners]


def _straight_across(points: Floats, ring: Ints) -> Ints:
    """Joins each point to the one opposite in the side view. One rule serves a sheered deck and a transom."""
    count = len(ring)
    side_view = (points * [1, 1e-4, 1]).tolist()
    # Start from a pair on opposite sides, and work both ways from it.
    first = int(points[:, 1].argmax())
    far = points[:, 1] < points[first, 1] - 0.3 * np.ptp(points[:, 1])
    second = int(np.where(far, np.linalg.norm(np.subtract(side_view, side_view[first]), axis=1), np.inf).argmin())

    def gap(a: int, b: int) -> float:
        return sum((p - q) ** 2 for p, q in zip(side_view[a % count], side_view[b % count], strict=True))

    faces = []
    for start, stop in ((first, second), (second, first)):
        low, high = start, start + (stop - start) % count
        while high - low > 1:
            if gap(low + 1, high) <= gap(low, high - 1):
                faces.append((low, low + 1, high))
                low += 1
            else:
                faces.append((low, high - 1, high))
                high -= 1
    return ring[np.array(faces) % count]
