"""Finds the centreplane, and mirrors a half hull in it."""

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.geometry.mesh import Mesh
from hydro.geometry.repair.log import SEAM, Log
from hydro.geometry.topology import Edges, components


def find_half(mesh: Mesh, rim: Floats, given: float | None, mirror: bool | None, log: Log) -> float | None:
    """The y of the plane to mirror in, or None for a whole hull. `rim` holds the open edges."""
    low, high = mesh.bounds[:, 1]
    near = _tolerance(mesh)
    stated = given or 0.0
    if mirror is False:
        return None
    if abs((low + high) / 2 - stated) > 0.05 * (high - low):
        planes = [stated] if given is not None else [0.0, low, high]
        open_shares = [_open_share(mesh, rim, y) if _one_sided(mesh, y) else 0.0 for y in planes]
        if max(open_shares) > 0.4:
            best = next(y for y, share in zip(planes, open_shares, strict=True) if share > 0.9 * max(open_shares))
            on_plane = rim[(abs(rim[:, :, 1] - best) <= near).all(axis=1), :, 1]
            return best if best == stated else float(np.median(on_plane))
        touching = low - near <= stated <= high + near
        if mirror and _one_sided(mesh, stated):
            if not touching:
                log.warnings.append(f"The hull does not touch y = {stated:g}, so mirroring it there gave two hulls.")
            return stated
        if touching and _flat_share(mesh, stated) > 0.7 and symmetry_plane(mesh) is None:
            log.warnings.append(
                f"The hull ends in a flat side at y = {stated:g}, so it was taken as one half and mirrored. "
                "--no-mirror keeps it as it is."
            )
            return stated
        if given is None and not mirror and _one_sided(mesh, 0.0) and not low < -near < near < high:
            log.warnings.append(
                "The hull lies to one side of y = 0, and was taken as a whole hull. If it is one half, "
                "or one hull of two, give --mirror."
            )
    if mirror:
        log.steps.append("did not mirror, since the file holds both sides")
    return None


def mirror_half(mesh: Mesh, y: float, log: Log) -> Mesh:
    """The whole hull, about the same plane."""
    vertices = mesh.vertices - [0.0, y, 0.0]
    near = abs(vertices[:, 1]) <= _tolerance(mesh)
    walls = np.asarray(near[mesh.faces].all(axis=1) & (abs(mesh.area_vectors[:, 1]) > 0.999 * mesh.areas))
    faces = mesh.faces[~walls]
    open_ends = np.unique(Edges.of(faces).free_edges())
    vertices[open_ends[near[open_ends]], 1] = 0.0
    pieces = components(len(vertices), *Edges.of(faces).sides.T)
    port, starboard = np.zeros((2, pieces.max() + 1))
    np.maximum.at(port, pieces, vertices[:, 1])
    np.maximum.at(starboard, pieces, -vertices[:, 1])
    whole = (np.minimum(port, starboard) > 0.5 * np.maximum(port, starboard))[pieces[faces[:, 0]]]  # such as a skeg
    log.steps.append(f"mirrored the half hull in y = {y + 0.0:.6g} m")
    return Mesh.joined([Mesh(vertices, faces), Mesh(vertices, faces[~whole]).mirrored()]).welded().moved([0.0, y, 0.0])


def symmetry_plane(mesh: Mesh) -> float | None:
    """The middle of the breadth, if the surface's moments are balanced about it."""
    middle = mesh.bounds.mean(axis=0)
    corners = (mesh.triangles - middle) / np.maximum(mesh.extents, 1e-300)
    # The midpoints of its sides integrate a quadratic over a triangle exactly.
    x, y, z = np.moveaxis((corners + np.roll(corners, 1, axis=1)) / 2, -1, 0)
    moments = [np.average(value.mean(axis=1), weights=mesh.areas) for value in (y, 3 * x * y, 3 * z * y)]
    return float(middle[1]) if max(map(abs, moments)) < min(0.005, 0.3 * abs(middle[1]) / mesh.extents[1]) else None


def find_centreplane(mesh: Mesh, log: Log) -> float:
    """The y of a whole hull's centreplane: zero, unless the hull says otherwise."""
    low, high = mesh.bounds[:, 1]
    if abs(low + high) < 2e-5 * (high - low):
        return 0.0
    if (y := symmetry_plane(mesh)) is not None:
        log.steps.append(f"moved the plane of symmetry from y = {y:.6g} m to the centreplane")
        return y
    if low < 0 < high:
        return 0.0
    log.warnings.append(
        f"The hull is not symmetric and y = 0 is not inside it, so its centreplane was put at half its breadth "
        f"(y = {(low + high) / 2:.6g} m). KN depends on this: --centreplane sets it."
    )
    return float(low + high) / 2


def _tolerance(mesh: Mesh) -> float:
    return min(2 * SEAM * mesh.size, 0.005 * float(mesh.extents[1]))


def _one_sided(mesh: Mesh, y: float) -> bool:
    """A whole skeg or rudder on a half hull does not count."""
    reaches = np.array([y - mesh.bounds[0, 1], mesh.bounds[1, 1] - y])
    return bool(reaches.min() < 0.2 * reaches.max())


def _in_plane(mesh: Mesh, y: float) -> Mask:
    return np.asarray((abs(mesh.vertices[:, 1] - y) <= _tolerance(mesh))[mesh.faces].all(axis=1))


def _flat_share(mesh: Mesh, y: float) -> float:
    """Faces in the plane, against the side view of all the others."""
    flat, side_view = _in_plane(mesh, y), abs(mesh.area_vectors[:, 1])
    return float(side_view[flat].sum() / max(side_view[~flat].sum(), 1e-300))


def _open_share(mesh: Mesh, rim: Floats, y: float) -> float:
    """How much of the length has an open keel in the plane, with no side beside it."""
    in_plane = (abs(rim[:, :, 1] - y) <= _tolerance(mesh)).all(axis=1)
    low = rim[:, :, 2].mean(axis=1) < mesh.bounds[1, 2] - 0.1 * mesh.extents[2]
    length = abs(np.diff(rim[in_plane & low, :, 0])).sum()
    return min(float(length / max(mesh.extents[0], 1e-300)), 1.0) - 2 * _flat_share(mesh, y)
