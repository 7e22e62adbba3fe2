"""Rebuilds a hull from its outside alone, when its own faces cannot be made sound.

A grid's nodes are inside if rays along the axes cannot reach them. Dual contouring puts a vertex in
each cell on the boundary, where the faces that the cell's edges meet intersect, so corners stay sharp.
"""

import numpy as np

from hydro.arrays import Floats, Ints, Mask
from hydro.geometry.mesh import Mesh
from hydro.geometry.rays import UP, Target
from hydro.geometry.repair.log import Log

CELLS = np.array([200, 96, 96])
DECKED = 0.7  # a hull with less of its volume under a deck is taken as open


def rebuild(mesh: Mesh, log: Log) -> Mesh:
    """Empty if the mesh holds nothing."""
    target = Target(mesh)
    step = mesh.extents / (CELLS - 3.03)
    origin = mesh.bounds[0] - 1.47 * step
    inside, open_top = _inside_nodes(target, origin, step)

    def holds(points: Floats) -> Mask:
        return target.holds(points) & (open_top or target.blocks(points, UP))

    cells, crossings, normals, deck = [], [], [], []
    for axis, unit in enumerate(np.eye(3, dtype=np.int64)):
        nodes = np.argwhere(np.diff(inside, axis=axis))
        leaving = inside[tuple(nodes.T)]
        outer = origin + (nodes + np.outer(leaving, unit)) * step
        inward = np.where(leaving, -1.0, 1.0)[:, None] * np.eye(3)[axis]
        distance, face = target.cast(outer, inward, step[axis])
        unmet = face < 0  # the boundary here is a shadow's, such as the plane of an open deck
        for halving in range(1, 15):
            probe = distance[unmet] - step[axis] / 2**halving
            distance[unmet] = np.where(holds(outer[unmet] + probe[:, None] * inward[unmet]), probe, distance[unmet])
        points = outer + distance[:, None] * inward
        if axis == 2:
            deck.append(points[unmet & leaving])
        second, third = np.roll(unit, 1), np.roll(unit, 2)
        around = nodes[:, None] - np.array([second + third, third, 0 * unit, second])
        cells.append(np.where(leaving[:, None, None], around, around[:, ::-1]))
        crossings.append((points - origin) / step)
        normals.append(np.where(unmet[:, None], unit, mesh.normals[face] * step))
    numbers, first, quads = np.unique(
        np.ravel_multi_index(tuple(np.moveaxis(np.vstack(cells), -1, 0)), inside.shape),
        return_index=True,
        return_inverse=True,
    )
    quads = quads.reshape(-1, 4)
    corners = np.vstack(cells).reshape(-1, 3)[first]
    vertices = np.clip(_meeting_points(quads, np.vstack(crossings), np.vstack(normals)), corners - 0.5, corners + 1.5)
    if open_top and len(numbers):
        top = np.vstack(deck)  # less the shadows low down, as between a bulb and its fin
        log.deck.append(top[top[:, 2] > np.median(top[:, 2]) - 0.25 * mesh.extents[2]] if len(top) else top)
        log.steps.append("closed the open deck straight across")
    return Mesh(origin + vertices * step, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def _inside_nodes(target: Target, origin: Floats, step: Floats) -> tuple[Mask, bool]:
    nodes = origin + np.moveaxis(np.indices(tuple(CELLS + 1)), 0, -1) * step
    behind = []
    for axis, unit in enumerate(np.eye(3)):
        for end, sign in ((0, 1.0), (-1, -1.0)):
            starts = np.take(nodes, [end], axis=axis)
            behind.append(abs(nodes[..., axis] - starts[..., axis]) > target.cast(starts, sign * unit)[0])
    aft, forward, starboard, port, down, up = behind
    held = (aft | forward) & starboard & port & down
    open_top = bool((held & up).sum() < DECKED * held.sum())
    return held if open_top else held & up, open_top


def _meeting_points(quads: Ints, points: Floats, normals: Floats) -> Floats:
    """For each cell, the point nearest to the planes of its crossings, and otherwise to their mean."""
    normals = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    count = quads.max(initial=-1) + 1

    def summed(values: Floats) -> Floats:
        flat = np.repeat(values.reshape(len(values), np.prod(values.shape[1:], dtype=int)), 4, axis=0)
        return np.column_stack([np.bincount(quads.ravel(), each, count) for each in flat.T])

    mean = summed(points) / summed(np.ones(len(points)))
    stiffness = summed(normals[:, :, None] * normals[:, None, :]).reshape(-1, 3, 3) + 0.01 * np.eye(3)
    pull = summed(normals * np.einsum("ij,ij->i", normals, points)[:, None]) + 0.01 * mean
    return np.asarray(np.linalg.solve(stiffness, pull[:, :, None])[:, :, 0], dtype=np.float64)
