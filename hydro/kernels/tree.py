"""Builds the tree of stored moments."""

import math

import numpy as np

from hydro.arrays import Floats, Ints
from hydro.kernels.jit import kernel
from hydro.kernels.layout import FIELDS, LEAF, SUMS, Tree, on_cache_lines

# Water planes lie nearly along x, so few of them cross a leaf that is long in x and thin in y and z.
LENGTH_WEIGHT = 0.06


def build_tree(vertices: Floats, faces: Ints, weights: Floats, length_weight: float = LENGTH_WEIGHT) -> Tree:
    """The tree of a weighted closed surface whose vertices are centred on the origin."""
    leaf_count = -(-len(faces) // LEAF)
    node_count = 2 * leaf_count - 1
    tree = Tree(
        boxes=np.empty((node_count, 6)),
        sums=np.zeros((node_count, SUMS)),
        links=np.empty((node_count, 2), dtype=np.int64),
        leaves=on_cache_lines(leaf_count * FIELDS * LEAF).reshape(leaf_count, FIELDS * LEAF),
    )
    keys = np.empty((len(faces), 4))
    _fill_tree(tree, vertices, faces, weights, length_weight, keys, np.empty((node_count, 2), dtype=np.int64))
    return tree


@kernel(inner=True)
def _widest_axis(keys: Floats, start: int, stop: int) -> int:
    best, widest = 0, -1.0
    stride = 1 + (stop - start) // 256  # a sample is enough to choose an axis
    for axis in range(3):
        low, high = math.inf, -math.inf
        for row in range(start, stop, stride):
            low, high = min(low, keys[row, axis]), max(high, keys[row, axis])
        if high - low > widest:
            best, widest = axis, high - low
    return best


@kernel(inner=True)
def _partition(keys: Floats, start: int, split: int, stop: int, axis: int) -> None:
    """Quickselect: no row before `split` has a greater key than a row after it."""
    low, high = start, stop - 1
    while low < high:
        # A scattered pivot, since meshes come in orders that defeat a fixed one.
        pivot = keys[low + (low * 7919 + high * 104729) % 1000003 * (high - low) // 1000003, axis]
        left, right = low, high
        while left <= right:
            while keys[left, axis] < pivot:
                left += 1
            while keys[right, axis] > pivot:
                right -= 1
            if left <= right:
                for column in range(4):
                    keys[left, column], keys[right, column] = keys[right, column], keys[left, column]
                left += 1
                right -= 1
        if right < split:
            low = left
        if split < left:
            high = right


@kernel(inner=True)
def _sum_leaf(leaf: Floats, box: Floats, sums: Floats) -> None:
    """Sets the leaf's sums, and its box as (lowest, highest)."""
    for axis in range(3):
        low, high = math.inf, -math.inf
        for corner in range(3):
            for slot in range(LEAF):
                value = leaf[(3 * corner + axis) * LEAF + slot]
                low, high = min(low, value), max(high, value)
        box[axis], box[3 + axis] = low, high
    for slot in range(LEAF):
        ax, ay, az = leaf[slot], leaf[LEAF + slot], leaf[2 * LEAF + slot]
        ux, uy, uz = leaf[3 * LEAF + slot] - ax, leaf[4 * LEAF + slot] - ay, leaf[5 * LEAF + slot] - az
        vx, vy, vz = leaf[6 * LEAF + slot] - ax, leaf[7 * LEAF + slot] - ay, leaf[8 * LEAF + slot] - az
        weight = leaf[9 * LEAF + slot]
        nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
        normal = (weight * nx, weight * ny, weight * nz)
        corners = (3 * ax + ux + vx, 3 * ay + uy + vy, 3 * az + uz + vz)
        offset = ax * normal[0] + ay * normal[1] + az * normal[2]
        sums[0] += offset
        for i in range(3):
            sums[1 + i] += normal[i]
            sums[4 + i] += offset * corners[i]
            for j in range(3):
                sums[7 + 3 * i + j] += normal[i] * corners[j]
        sums[16] += weight * 0.5 * math.sqrt(nx * nx + ny * ny + nz * nz)


@kernel()
def _fill_tree(
    tree: Tree, vertices: Floats, faces: Ints, weights: Floats, length_weight: float, keys: Floats, spans: Ints
) -> None:
    boxes, sums, links, leaves = tree
    count = len(faces)
    for face in range(count):
        for axis in range(3):
            total = vertices[faces[face, 0], axis] + vertices[faces[face, 1], axis]
            keys[face, axis] = total + vertices[faces[face, 2], axis]
        keys[face, 0] *= length_weight
        keys[face, 3] = face

    spans[0, 0], spans[0, 1] = 0, len(leaves)
    for node in range(len(links)):
        first, last = spans[node, 0], spans[node, 1]
        links[node, 0] = node + 2 * (last - first) - 1
        links[node, 1] = first if last - first == 1 else -1
        if last - first > 1:
            middle = (first + last) // 2
            start, stop = first * LEAF, min(last * LEAF, count)
            _partition(keys, start, middle * LEAF, stop, _widest_axis(keys, start, stop))
            right = node + 2 * (middle - first)
            spans[node + 1, 0], spans[node + 1, 1] = first, middle
            spans[right, 0], spans[right, 1] = middle, last

    for node in range(len(links) - 1, -1, -1):
        leaf = links[node, 1]
        if leaf >= 0:
            for slot in range(LEAF):
                row = leaf * LEAF + slot
                face = int(keys[min(row, count - 1), 3])  # the last leaf is padded with weightless copies
                for field in range(9):
                    leaves[leaf, field * LEAF + slot] = vertices[faces[face, field // 3], field % 3]
                leaves[leaf, 9 * LEAF + slot] = weights[face] if row < count else 0.0
            _sum_leaf(leaves[leaf], boxes[node], sums[node])
        else:
            right = links[node + 1, 0]
            for axis in range(3):
                boxes[node, axis] = min(boxes[node + 1, axis], boxes[right, axis])
                boxes[node, 3 + axis] = max(boxes[node + 1, 3 + axis], boxes[right, 3 + axis])
            for column in range(SUMS):
                sums[node, column] = sums[node + 1, column] + sums[right, column]

    for node in range(len(links)):
        for axis in range(3):
            low, high = boxes[node, axis], boxes[node, 3 + axis]
            boxes[node, axis], boxes[node, 3 + axis] = 0.5 * (low + high), 0.5 * (high - low)
