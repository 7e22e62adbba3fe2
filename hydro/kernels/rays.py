"""Rays against a mesh, in a tree whose weights number the faces from 1."""

import math

from hydro.arrays import Floats
from hydro.kernels.jit import kernel
from hydro.kernels.layout import LEAF, Tree


@kernel()
def cast_rays(tree: Tree, rays: Floats, out: Floats) -> None:
    """For each ray (origin, direction, reach, first face that counts), the nearest distance and face.

    A ray that meets nothing gets its reach and −1. No component of a direction may be zero.
    """
    boxes, _, links, leaves = tree
    for row in range(len(rays)):
        ray = rays[row]
        dx, dy, dz = ray[3], ray[4], ray[5]
        inverse = (1.0 / dx, 1.0 / dy, 1.0 / dz)
        nearest, face, node = ray[6], -1.0, 0
        while node < len(links):
            enter, leave = 0.0, nearest
            for axis in range(3):
                middle = (boxes[node, axis] - ray[axis]) * inverse[axis]
                half = boxes[node, 3 + axis] * abs(inverse[axis]) + 1e-12 * abs(middle)
                enter, leave = max(enter, middle - half), min(leave, middle + half)
            if enter > leave:
                node = links[node, 0]
                continue
            if links[node, 1] >= 0:
                leaf = leaves[links[node, 1]]
                for slot in range(LEAF):
                    ax, ay, az = leaf[slot], leaf[LEAF + slot], leaf[2 * LEAF + slot]
                    ux, uy, uz = leaf[3 * LEAF + slot] - ax, leaf[4 * LEAF + slot] - ay, leaf[5 * LEAF + slot] - az
                    vx, vy, vz = leaf[6 * LEAF + slot] - ax, leaf[7 * LEAF + slot] - ay, leaf[8 * LEAF + slot] - az
                    sx, sy, sz = ray[0] - ax, ray[1] - ay, ray[2] - az
                    px, py, pz = dy * vz - dz * vy, dz * vx - dx * vz, dx * vy - dy * vx
                    qx, qy, qz = sy * uz - sz * uy, sz * ux - sx * uz, sx * uy - sy * ux
                    scale = 1.0 / (ux * px + uy * py + uz * pz)
                    s, t = (sx * px + sy * py + sz * pz) * scale, (dx * qx + dy * qy + dz * qz) * scale
                    distance = (vx * qx + vy * qy + vz * qz) * scale
                    within = s >= -1e-9 and t >= -1e-9 and s + t <= 1.0 + 1e-9 and math.isfinite(scale)
                    if within and 0.0 < distance < nearest and leaf[9 * LEAF + slot] > ray[7]:
                        nearest, face = distance, leaf[9 * LEAF + slot] - 1.0
            node += 1
        out[row, 0], out[row, 1] = nearest, face
