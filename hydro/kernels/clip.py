"""The part of a closed surface under a plane.

Tetrahedra are taken from a point on the plane, so the cap adds nothing. A corner exactly on the
plane counts as dry: where a waterplane jumps, its value is the limit from below.
"""

import math
from typing import NamedTuple

from hydro.arrays import Floats
from hydro.kernels.jit import kernel
from hydro.kernels.layout import (
    BAND_COUNT,
    BAND_EVALUATIONS,
    BAND_LEVEL,
    BATCH,
    FIELDS,
    LEAF,
    LINE,
    MAX_X,
    MAX_Y,
    MIN_X,
    MIN_Y,
    SUMS,
    WETTED_AREA,
    Tree,
    Work,
)
from hydro.kernels.prefetch import prefetch

Vector = tuple[float, float, float]

AHEAD = 16  # how many leaves or nodes before their use they are asked from memory
BAND = 1e-4  # half the band's thickness, as a share of half the breadth plus half the depth


class Axes(NamedTuple):
    """The water's axes in the ship frame."""

    ahead: Vector
    across: Vector
    up: Vector


class Wet(NamedTuple):
    """Integrals of the wet volume and of the waterplane, in the water's axes."""

    volume: float
    moment_ahead: float
    moment_across: float
    moment_up: float
    area: float
    area_ahead: float
    area_across: float
    inertia_ahead: float
    inertia_product: float
    inertia_across: float


@kernel(inner=True)
def water_axes(heel: float, pitch: float) -> Axes:
    sin_heel, cos_heel = math.sin(heel), math.cos(heel)
    sin_pitch, cos_pitch = math.sin(pitch), math.cos(pitch)
    return Axes(
        (cos_pitch, -sin_pitch * sin_heel, -sin_pitch * cos_heel),
        (0.0, cos_heel, -sin_heel),
        (sin_pitch, cos_pitch * sin_heel, cos_pitch * cos_heel),
    )


@kernel(inner=True)
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@kernel(inner=True)
def _height(up: Vector, level: float, point: Vector) -> float:
    # Never reordered: every triangle must round a shared corner alike, or the waterline has gaps.
    return up[0] * point[0] + up[1] * point[1] + up[2] * point[2] - level


@kernel(inner=True)
def reach(tree: Tree, direction: Vector) -> float:
    """How far the root box extends along a direction."""
    box = tree.boxes[0]
    return abs(direction[0]) * box[3] + abs(direction[1]) * box[4] + abs(direction[2]) * box[5]


@kernel(inner=True)
def forget_band(work: Work) -> None:
    """Makes the next results independent of earlier ones, to the last bit."""
    work.band[BAND_LEVEL] = math.inf
    work.band[BAND_EVALUATIONS] = 0.0


@kernel(inner=True, vectorised=True)
def _look_up_band(tree: Tree, work: Work, up: Vector, level: float) -> None:
    """Lists the leaves near the plane and sums all that is under them, unless the last list serves."""
    boxes, sums, links, _ = tree
    near, deep, band = work.near, work.deep, work.band
    margin = BAND * (boxes[0, 4] + boxes[0, 5])
    turned = reach(tree, (up[0] - band[0], up[1] - band[1], up[2] - band[2]))
    if turned + abs(level - band[BAND_LEVEL]) < 0.99 * margin:
        return
    for column in range(SUMS):
        deep[column] = 0.0
    x, y, z = up
    size_x, size_y, size_z = abs(x), abs(y), abs(z)
    # Breadth first and without branches, so that many nodes are on their way from memory at once.
    queue, under = work.queue, work.under
    queue[0] = 0
    place, queued, count, sunk = 0, 1, 0, 0
    while place < queued:
        soon = queue[min(place + 2 * AHEAD, queued - 1)]
        prefetch(boxes, soon, 0)
        prefetch(boxes, soon, 5)
        prefetch(links, soon, 0)
        node = queue[place]
        box, leaf = boxes[node], links[node, 1]
        height = x * box[0] + y * box[1] + z * box[2] - level
        radius = size_x * box[3] + size_y * box[4] + size_z * box[5] + margin
        crossed = abs(height) <= radius
        queue[queued], queue[queued + 1] = node + 1, links[node + (leaf < 0), 0]
        near[count], under[sunk] = leaf, node
        queued += 2 * (crossed & (leaf < 0))
        count += crossed & (leaf >= 0)
        sunk += height < -radius
        place += 1
    for place in range(sunk):
        for column in range(0, SUMS, LINE):
            prefetch(sums, under[min(place + AHEAD, sunk - 1)], column)
        node = under[place]
        for column in range(SUMS):
            deep[column] += sums[node, column]
    band[0], band[1], band[2], band[BAND_LEVEL], band[BAND_COUNT] = x, y, z, level, count


@kernel(inner=True, vectorised=True)
def _clip_batch(batch: Floats, count: int, axes: Axes, level: float, so_far: Wet) -> Wet:
    """Adds triangles to the integrals, each still multiplied by its tetrahedron's or triangle's factor.

    A crossed triangle has one corner alone on its side. The wet part is that tip, or the whole less
    the tip. The loop only selects and never branches, so it runs on vector registers.
    """
    volume, m_ahead, m_across, m_up, area, a_ahead, a_across, i_ahead, i_product, i_across = so_far
    (fx, fy, fz), (_, ty, tz), up = axes
    for k in range(count):
        a = (batch[k], batch[BATCH + k], batch[2 * BATCH + k])
        b = (batch[3 * BATCH + k], batch[4 * BATCH + k], batch[5 * BATCH + k])
        c = (batch[6 * BATCH + k], batch[7 * BATCH + k], batch[8 * BATCH + k])
        weight = batch[9 * BATCH + k]
        ax, ay, az = fx * a[0] + fy * a[1] + fz * a[2], ty * a[1] + tz * a[2], _height(up, level, a)
        bx, by, bz = fx * b[0] + fy * b[1] + fz * b[2], ty * b[1] + tz * b[2], _height(up, level, b)
        cx, cy, cz = fx * c[0] + fy * c[1] + fz * c[2], ty * c[1] + tz * c[2], _height(up, level, c)
        a_wet, b_wet, c_wet = az < 0.0, bz < 0.0, cz < 0.0
        crossed = (a_wet ^ b_wet) | (a_wet ^ c_wet)
        mostly_wet = (a_wet & b_wet) | (c_wet & (a_wet | b_wet))
        a_alone, b_alone = a_wet ^ mostly_wet, b_wet ^ mostly_wet

        tip_x = ax if a_alone else (bx if b_alone else cx)
        tip_y = ay if a_alone else (by if b_alone else cy)
        tip_z = az if a_alone else (bz if b_alone else cz)
        next_x = bx if a_alone else (cx if b_alone else ax)
        next_y = by if a_alone else (cy if b_alone else ay)
        next_z = bz if a_alone else (cz if b_alone else az)
        last_x = cx if a_alone else (ax if b_alone else bx)
        last_y = cy if a_alone else (ay if b_alone else by)
        last_z = cz if a_alone else (az if b_alone else bz)

        to_next = tip_z / (tip_z - next_z) if crossed else 0.0
        to_last = tip_z / (tip_z - last_z) if crossed else 0.0
        px, py = tip_x + to_next * (next_x - tip_x), tip_y + to_next * (next_y - tip_y)
        qx, qy = tip_x + to_last * (last_x - tip_x), tip_y + to_last * (last_y - tip_y)

        whole = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
        whole = weight * whole if mostly_wet else 0.0
        edge = (qx * py - px * qy) * (-weight if mostly_wet else weight) if crossed else 0.0
        tip = -edge * tip_z
        sum_x, sum_y = px + qx, py + qy
        volume += whole + tip
        m_ahead += whole * (ax + bx + cx) + tip * (tip_x + sum_x)
        m_across += whole * (ay + by + cy) + tip * (tip_y + sum_y)
        m_up += whole * (az + bz + cz) + tip * tip_z
        area += edge
        a_ahead += edge * sum_x
        a_across += edge * sum_y
        i_ahead += edge * (sum_x * sum_x - px * qx)
        i_product += edge * (sum_x * sum_y + px * py + qx * qy)
        i_across += edge * (sum_y * sum_y - py * qy)
    return Wet(volume, m_ahead, m_across, m_up, area, a_ahead, a_across, i_ahead, i_product, i_across)


@kernel(inner=True)
def immerse(tree: Tree, work: Work, axes: Axes, level: float) -> Wet:
    """The integrals under the plane up·x = level."""
    _look_up_band(tree, work, axes.up, level)
    work.band[BAND_EVALUATIONS] += 1.0
    deep, batch, leaves = work.deep, work.batch, tree.leaves
    apex = (level * axes.up[0], level * axes.up[1], level * axes.up[2])
    volume = deep[0] - dot(apex, (deep[1], deep[2], deep[3]))
    moment = (
        deep[4] - dot(apex, (deep[7], deep[10], deep[13])) - 3 * apex[0] * volume,
        deep[5] - dot(apex, (deep[8], deep[11], deep[14])) - 3 * apex[1] * volume,
        deep[6] - dot(apex, (deep[9], deep[12], deep[15])) - 3 * apex[2] * volume,
    )
    ahead, across, up = dot(moment, axes.ahead), dot(moment, axes.across), dot(moment, axes.up)
    wet = Wet(volume, ahead, across, up, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)

    count = int(work.band[BAND_COUNT])
    for first in range(0, count, BATCH // LEAF):
        taken = min(BATCH // LEAF, count - first)
        for place in range(taken):
            leaf = leaves[work.near[first + place]]
            soon = work.near[min(first + place + AHEAD, count - 1)]
            for column in range(0, FIELDS * LEAF, LINE):
                prefetch(leaves, soon, column)
            target = batch[place * LEAF :]
            for field in range(FIELDS):
                for slot in range(LEAF):
                    target[field * BATCH + slot] = leaf[field * LEAF + slot]
        wet = _clip_batch(batch, taken * LEAF, axes, level, wet)
    return Wet(
        wet[0] / 6, wet[1] / 24, wet[2] / 24, wet[3] / 24,
        wet[4] / 2, wet[5] / 6, wet[6] / 6, wet[7] / 12, wet[8] / 24, wet[9] / 12,
    )  # fmt: skip


@kernel(inner=True)
def _corner(leaf: Floats, slot: int, corner: int) -> Vector:
    start = 3 * (corner % 3) * LEAF + slot
    return leaf[start], leaf[start + LEAF], leaf[start + 2 * LEAF]


@kernel(inner=True)
def _trace_waterline(tree: Tree, work: Work, up: Vector, level: float, out: Floats) -> None:
    """Wetted area and the waterline's extent, from the band that `immerse` left."""
    wetted = work.deep[16]
    min_x, max_x, min_y, max_y = math.inf, -math.inf, math.inf, -math.inf
    for place in range(int(work.band[BAND_COUNT])):
        leaf = tree.leaves[work.near[place]]
        for slot in range(LEAF):
            wet_corners, wet_sum = 0, 0
            for corner in range(3):
                if _height(up, level, _corner(leaf, slot, corner)) < 0.0:
                    wet_corners += 1
                    wet_sum += corner
            if wet_corners == 0:
                continue
            alone = wet_sum if wet_corners == 1 else 3 - wet_sum
            a, b, c = _corner(leaf, slot, alone), _corner(leaf, slot, alone + 1), _corner(leaf, slot, alone + 2)
            u, v = (b[0] - a[0], b[1] - a[1], b[2] - a[2]), (c[0] - a[0], c[1] - a[1], c[2] - a[2])
            normal = (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])
            share = 1.0
            if wet_corners < 3:
                height = _height(up, level, a)
                s, t = height / (height - _height(up, level, b)), height / (height - _height(up, level, c))
                share = s * t if wet_corners == 1 else 1.0 - s * t
                px, py, qx, qy = a[0] + s * u[0], a[1] + s * u[1], a[0] + t * v[0], a[1] + t * v[1]
                min_x, max_x = min(min_x, min(px, qx)), max(max_x, max(px, qx))
                min_y, max_y = min(min_y, min(py, qy)), max(max_y, max(py, qy))
            wetted += leaf[9 * LEAF + slot] * share * 0.5 * math.sqrt(dot(normal, normal))
    out[WETTED_AREA], out[MIN_X], out[MAX_X], out[MIN_Y], out[MAX_Y] = wetted, min_x, max_x, min_y, max_y


@kernel()
def measure_planes(tree: Tree, work: Work, planes: Floats, out: Floats) -> None:
    """Fills a row of `out` for each plane, given as heel, pitch and level."""
    for row in range(len(planes)):
        forget_band(work)
        axes = water_axes(planes[row, 0], planes[row, 1])
        wet = immerse(tree, work, axes, planes[row, 2])
        for column in range(len(wet)):
            out[row, column] = wet[column]
        _trace_waterline(tree, work, axes.up, planes[row, 2], out[row])
