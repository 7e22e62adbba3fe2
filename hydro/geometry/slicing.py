"""Cuts surfaces at stations, so that a map which is linear between them moves every face exactly."""

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.mesh import Mesh

ON_STATION = 1e-9  # of the mesh's size: a vertex this near a station needs no cut beside it


def sliced(mesh: Mesh, stations: Floats) -> Mesh:
    """The same surface, still closed, with no face across any of the stations."""
    tolerance = ON_STATION * mesh.size
    for x in stations.tolist():
        mesh = _sliced_once(mesh, x, tolerance)
    return mesh


def _sliced_once(mesh: Mesh, x: float, tolerance: float) -> Mesh:
    ahead = mesh.vertices[:, 0] - x
    sides = (np.sign(ahead) * (abs(ahead) > tolerance)).astype(np.int8)[mesh.faces]
    crossing = sides * sides[:, [1, 2, 0]] < 0  # side k runs from corner k to the next
    crossed = crossing.any(axis=1)
    if not crossed.any():
        return mesh
    faces, crossing, count = mesh.faces[crossed], crossing[crossed], len(ahead)
    tails, heads = faces[crossing], faces[:, [1, 2, 0]][crossing]
    edges, place = np.unique(np.minimum(tails, heads) * count + np.maximum(tails, heads), return_inverse=True)
    low, high = np.divmod(edges, count)
    share = ahead[low] / (ahead[low] - ahead[high])
    points = mesh.vertices[low] + share[:, None] * (mesh.vertices[high] - mesh.vertices[low])
    points[:, 0] = x
    middles = np.full(faces.shape, -1)
    middles[crossing] = count + place

    # Turn each face so that ab is cut and bc is not. Then ca is cut too, unless c is on the station.
    turned = ((crossing & ~crossing[:, [1, 2, 0]]).argmax(axis=1)[:, None] + np.arange(3)) % 3
    a, b, c = np.take_along_axis(faces, turned, axis=1).T
    ab, _, ca = np.take_along_axis(middles, turned, axis=1).T
    both = ca >= 0
    pieces = [
        mesh.faces[~crossed],
        np.column_stack([ab, b, c]),
        np.column_stack([a, ab, np.where(both, ca, c)]),
        np.column_stack([ab, c, ca])[both],
    ]
    return Mesh(np.vstack([mesh.vertices, points]), np.vstack(pieces))


def sliced_ring(ring: Floats, stations: Floats) -> Floats:
    """A polygon of x, z with a corner wherever it crosses a station."""
    corners = []
    for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
        between = stations[(stations - start[0]) * (stations - end[0]) < 0]
        shares = np.sort((between - start[0]) / (end[0] - start[0]))
        corners.append(start + np.append(0.0, shares)[:, None] * (end - start))
    return np.vstack(corners)


def slab_integrals(mesh: Mesh, stations: Floats, draft: float) -> Floats:
    """The volume under a draft and its moment about x = 0 (2 × slab), of a mesh that is sliced at the stations.

    The first slab is aft of them all. The integrals are ∮ h dA and ∮ x h dA, with h = min(z − draft, 0)
    and dA seen from above, to which neither the waterplane nor a slab's ends add anything.
    """
    x, h = mesh.vertices[:, 0][mesh.faces.T], (mesh.vertices[:, 2] - draft)[mesh.faces.T]
    area, wet = mesh.area_vectors[:, 2], (h < 0).sum(axis=0)
    sum_x, sum_h = x.sum(axis=0), h.sum(axis=0)
    volume = (wet >= 2) * area * sum_h / 3
    moment = (wet >= 2) * area * ((x * h).sum(axis=0) + sum_x * sum_h) / 12

    # The water cuts a tip from each face that it crosses: a wet one to add, or a dry one to take off.
    crossed = np.flatnonzero((wet == 1) | (wet == 2))
    tip_wet = wet[crossed] == 1
    turned = (((h[:, crossed] < 0) == tip_wet).argmax(axis=0) + np.arange(3)[:, None]) % 3
    x, h = x[turned, crossed], h[turned, crossed]
    shares = h[0] / (h[0] - h[1:])
    tip = np.where(tip_wet, 1, -1) * area[crossed] * shares.prod(axis=0) * h[0] / 3
    volume[crossed] += tip
    moment[crossed] += tip * (x[0] + (shares * (x[1:] - x[0])).sum(axis=0) / 4)
    slab = np.searchsorted(stations, sum_x / 3)
    return np.array([np.bincount(slab, each, len(stations) + 1) for each in (volume, moment)])
