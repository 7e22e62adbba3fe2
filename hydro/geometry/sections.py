"""Plane sections and outlines of a closed mesh."""

from collections.abc import Sequence

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.mesh import Mesh
from hydro.geometry.topology import Edges, loops

ON_PLANE = 2e-7  # of the hull's size: single-precision files put a seam this far from its round value


def cut(mesh: Mesh, heights: Floats) -> Floats:
    """Segments (n × 2 × 3) where `heights`, one a vertex, pass zero; zero itself counts as above.

    They run anticlockwise round the solid, seen from above.
    """
    below = heights < 0
    count = sum(below[corner].view(np.int8) for corner in mesh.faces.T)
    crossed = (count == 1) | (count == 2)
    faces, tip_below = mesh.faces[crossed], np.asarray(count)[crossed] == 1
    tip = np.argmax(below[faces] == tip_below[:, None], axis=1)
    a, b, c = np.take_along_axis(faces, (tip[:, None] + np.arange(3)) % 3, axis=1).T
    ends = []
    for other in (np.where(tip_below, c, b), np.where(tip_below, b, c)):
        low, high = np.where(tip_below, a, other), np.where(tip_below, other, a)
        share = heights[low] / (heights[low] - heights[high])
        ends.append(mesh.vertices[low] + share[:, None] * (mesh.vertices[high] - mesh.vertices[low]))
    return np.stack(ends, axis=1)


def station(mesh: Mesh, x: float) -> Floats:
    """The section at x as anticlockwise segments (n × 2 × yz).

    On a transom or a step, the sections just aft and just forward differ. This is the larger.
    """
    ahead = mesh.vertices[:, 0] - x
    on_plane = abs(ahead) <= ON_PLANE * mesh.size
    ahead[on_plane] = 0.0
    choices = [cut(mesh, ahead)[:, :, 1:]]
    if on_plane.any():
        choices.append(cut(mesh, -ahead)[:, ::-1, 1:])
    return max(choices, key=lambda part: (part[:, :, 0].sum(axis=1) * np.diff(part[:, :, 1])[:, 0]).sum())


def section_integrals(segments: Floats, drafts: Floats) -> Floats:
    """Area, moment about z = 0, and girth under each draft (3 × draft).

    The first two are ∮ y dz and ∮ y z dz, to which the waterline adds nothing.
    """
    (y0, z0), (y1, z1) = segments[:, 0].T, segments[:, 1].T
    rise, length = z1 - z0, np.hypot(y1 - y0, z1 - z0)
    flat = abs(rise) <= 1e-12 * length
    rise = np.where(flat, 1.0, rise)
    out = np.empty((3, len(drafts)))
    block = max(1, 200_000 // max(len(segments), 1))
    for first in range(0, len(drafts), block):
        draft = drafts[first : first + block, None]
        za, zb = np.minimum(z0, draft), np.minimum(z1, draft)
        ya, yb = y0 + (y1 - y0) * (za - z0) / rise, y0 + (y1 - y0) * (zb - z0) / rise
        # At its own height a flat bottom is wet and a deck is dry.
        flat_wet = np.where(y1 > y0, z0 <= draft + 1e-6 * abs(draft), z0 < draft - 1e-6 * abs(draft))
        out[:, first : first + block] = [
            ((ya + yb) * (zb - za)).sum(axis=1) / 2,
            ((ya * (2 * za + zb) + yb * (za + 2 * zb)) * (zb - za)).sum(axis=1) / 6,
            (length * np.where(flat, flat_wet, (zb - za) / rise)).sum(axis=1),
        ]
    return out


def body_section(solids: Sequence[tuple[Mesh, float]], x: float, drafts: Floats) -> Floats:
    """`section_integrals` of weighted solids at x. The girth is that of the first, the shell."""
    out = section_integrals(station(solids[0][0], x), drafts)
    for mesh, weight in solids[1:]:
        out[:2] += weight * section_integrals(station(mesh, x), drafts)[:2]
    return out


def silhouette(mesh: Mesh, axes: tuple[int, int]) -> list[Floats]:
    """The outline in the plane of two axes, as rings: anticlockwise round the hull, clockwise round gaps."""
    points = mesh.vertices[:, axes]
    a, b, c = (points[corner] for corner in mesh.faces.T)
    u, v = b - a, c - a
    facing = u[:, 0] * v[:, 1] > u[:, 1] * v[:, 0]
    return merged([points[loop] for loop in loops(Edges.of(mesh.faces[facing]).rim())])


def merged(rings: Sequence[Floats]) -> list[Floats]:
    """The outline of all that anticlockwise rings cover."""
    from manifold3d import CrossSection

    origin = rings[0][0]
    return [np.asarray(ring) + origin for ring in CrossSection([ring - origin for ring in rings]).to_polygons()]
