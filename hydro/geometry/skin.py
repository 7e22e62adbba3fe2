"""A closed solid over whole sections, joined by straight lines. Neighbours need not have as many points."""

import numpy as np

from hydro.arrays import Floats, Ints
from hydro.geometry.body import columns
from hydro.geometry.mesh import Mesh

Sides = tuple[Floats, Floats]  # a section's (y, z) points from its bottom to its top, on the +y and on the −y side


def skin(x: Floats, sections: list[Sides]) -> Mesh:
    """The solid, facing outwards. x ascends, and the end sections are its end faces."""
    bands = []
    for side in (0, 1):
        ribs = [columns(at, *section[side].T) for at, section in zip(x, sections, strict=True)]
        shapes = [_normalised(section)[side] for section in sections]
        for index in range(len(ribs) - 1):
            band = _band(ribs[index], ribs[index + 1], _least_area(shapes[index], shapes[index + 1]))
            bands.append(band.flipped() if side else band)
    for end in (0, -1):
        plus, minus = (columns(x[end], *side.T) for side in sections[end])
        heights = np.concatenate([np.maximum.accumulate(side[1:, 2]) for side in (minus, plus)])
        cap = _band(minus, plus, (np.argsort(heights, kind="stable") >= len(minus) - 1).astype(np.int64))
        bands.append(cap.flipped() if end else cap)
    mesh = Mesh.joined(bands).welded()
    # Where the two sides meet, as over a bulb, their faces cancel.
    _, which, counts = np.unique(np.sort(mesh.faces, axis=1), axis=0, return_inverse=True, return_counts=True)
    return mesh.only(counts[which.ravel()] == 1)


def sides_of(polygon: Floats) -> Sides:
    """Splits an anticlockwise polygon where the vertical through its middle first and last meets it."""
    middle = (polygon[:, 0].min() + polygon[:, 0].max()) / 2
    if abs(middle) < 1e-3 * np.ptp(polygon[:, 0]):
        middle = 0.0
    ring = []
    for point, following in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        ring.append(point)
        if (point[0] - middle) * (following[0] - middle) < 0:
            share = (middle - point[0]) / (following[0] - point[0])
            ring.append(np.array([middle, point[1] + share * (following[1] - point[1])]))
    return split_at(np.array(ring), middle)


def split_at(ring: Floats, y: float) -> Sides:
    """The two ways round from the lowest to the highest of the points that have this y."""
    on_line = np.flatnonzero(ring[:, 0] == y)
    bottom, top = on_line[ring[on_line, 1].argmin()], on_line[ring[on_line, 1].argmax()]
    closed = np.roll(ring, -bottom, axis=0)[[*range(len(ring)), 0]]
    top = (top - bottom) % len(ring) or len(ring)
    return closed[: top + 1], closed[top:][::-1]


def area_of(polygon: Floats) -> float:
    y, z = (polygon - polygon[0]).T
    return float(y @ np.roll(z, -1) - z @ np.roll(y, -1)) / 2


def _normalised(section: Sides) -> list[Floats]:
    """In its own bounding box, so that like parts of unlike sections lie near each other."""
    points = np.concatenate(section)
    low, extents = points.min(axis=0), np.ptp(points, axis=0)
    return [(side - low - extents / 2) / np.where(extents > 0, extents, 1.0) for side in section]


def _least_area(first: Floats, second: Floats) -> Ints:
    """The steps, 0 along the first line and 1 along the second, of the band that strays least from both."""

    def costs(line: Floats, apexes: Floats) -> Floats:
        edges, reach = np.diff(line, axis=0)[:, None], apexes - (line[1:] + line[:-1])[:, None] / 2
        area = abs(edges[..., 0] * reach[..., 1] - edges[..., 1] * reach[..., 0])
        return area + 0.02 * np.linalg.norm(edges, axis=2) * (reach**2).sum(axis=2)

    down = costs(first, second)
    along = np.pad(np.cumsum(costs(second, first).T, axis=1), ((0, 0), (1, 0)))
    best, came_down = along[0], np.zeros(along.shape, dtype=bool)
    for row in range(1, len(first)):
        entering = (best + down[row - 1] - along[row]).round(12)
        least = np.minimum.accumulate(entering)
        came_down[row], best = entering <= least, least + along[row]
    steps, row, column = [], len(first) - 1, len(second) - 1
    while row or column:
        steps.append(0 if came_down[row, column] else 1)
        row, column = row - 1 + steps[-1], column - steps[-1]
    return np.array(steps[::-1], dtype=np.int64)


def _band(first: Floats, second: Floats, steps: Ints) -> Mesh:
    """A triangle for each step along one line or the other."""
    on_second = np.cumsum(steps) - steps + len(first)
    on_first = np.cumsum(1 - steps) - (1 - steps)
    faces = np.column_stack([on_first, np.where(steps, on_second, on_first) + 1, on_second])
    return Mesh(np.concatenate([first, second]), faces)
