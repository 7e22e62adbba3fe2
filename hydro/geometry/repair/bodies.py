"""Makes sure that every point of a closed surface's inside counts once."""

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.mesh import Mesh
from hydro.geometry.repair.log import ROUNDING, Log
from hydro.geometry.sections import cut
from hydro.geometry.solids import to_mesh, to_solid, union
from hydro.geometry.topology import Edges, components, groups

MOST_BODIES = 5000


def unite(mesh: Mesh, log: Log) -> Mesh:
    """Overlapping bodies as one, without their voids. Separate ones, and any that booleans refuse, stay as they are."""
    edges = Edges.of(mesh.faces)
    labels = edges.patches() if edges.watertight else components(len(mesh.vertices), *edges.sides.T)[mesh.faces[:, 0]]
    if not 0 < labels.max() < MOST_BODIES:
        return mesh
    bodies = [mesh.only(faces) for faces in groups(labels) if len(faces)]
    volumes = np.array([body.volume for body in bodies])
    # Covering a stray patch only cancels it.
    bodies = [body for body, volume in zip(bodies, volumes, strict=True) if volume > 1e-10 * volumes.max()]
    log.count(len(volumes) - len(bodies), "dropped {n} stray piece{s} that held no volume")
    if not bodies:
        return mesh
    low, high = np.moveaxis(np.array([body.bounds for body in bodies]), 1, 0)
    if ((low[:, None] <= high) & (high[:, None] >= low)).all(axis=2).sum() > len(bodies):
        solids = [to_solid(body) for body in bodies]
        if not any(solid.is_empty() for solid in solids):
            whole = union([piece for piece in union(solids).decompose() if piece.volume() > 0])
            pieces = len(whole.decompose())
            if pieces < len(bodies):
                shared = sum(solid.volume() for solid in solids) - whole.volume()
                log.steps.append(
                    f"united {len(bodies):,} bodies into {pieces:,}, so that {max(shared, 0):,.6g} m³ "
                    "inside one another counts once"
                )
                return to_mesh(whole)
    return mesh if len(bodies) == len(volumes) else Mesh.joined(bodies)


def untangled(mesh: Mesh) -> Mesh:
    """Parts the faces that meet in fours along an edge, so that other programs find the mesh closed too."""
    if Edges.of(mesh.faces).watertight or (solid := to_solid(mesh)).is_empty():
        return mesh
    mesh = to_mesh(solid)
    _, place, copies = np.unique(mesh.vertices, axis=0, return_inverse=True, return_counts=True)
    pull = np.zeros_like(mesh.vertices)
    np.add.at(pull, mesh.faces, mesh.triangles.mean(axis=1, keepdims=True) - mesh.triangles)
    pull /= np.maximum(np.linalg.norm(pull, axis=1, keepdims=True), 1e-300)
    return Mesh(mesh.vertices + 5 * ROUNDING * mesh.size * pull * (copies[place.ravel(), None] > 1), mesh.faces)


def miscounted(mesh: Mesh, stations: int, lines: int = 64) -> tuple[float, Floats]:
    """The share of the volume that counts twice or negatively, and the worst place, along lines across the hull."""
    (aft, _, keel), (length, _, depth) = mesh.bounds[0], mesh.extents
    # Irrational offsets keep the lines off the seams.
    slot = (mesh.vertices[:, 0] - aft) / length * stations - 0.4142
    cells = np.floor(slot).astype(np.int32)[mesh.faces.T]
    first, last = cells.min(axis=0), cells.max(axis=0)
    crossing = np.flatnonzero(first < last)
    first, last = first[crossing], last[crossing]
    right, wrong, worst, place = 1e-300, 0.0, 0.0, mesh.bounds[0]
    for station in range(stations):
        faces = mesh.faces[crossing[(first < station) & (last >= station)]]
        strip = Mesh.of_triangles(mesh.vertices[faces])
        start, end = np.moveaxis(cut(strip, slot[faces].ravel() - station), 1, 0)
        heights = keel + depth * (np.arange(lines) + (0.31 + 0.618 * station) % 1) / lines
        line, segment = np.nonzero((start[:, 2] < heights[:, None]) != (end[:, 2] < heights[:, None]))
        if len(line):
            rise = (end - start)[segment]
            points = start[segment] + rise * ((heights[line] - start[segment, 2]) / rise[:, 2])[:, None]
            order = np.lexsort((points[:, 1], line))
            winding, widths = -np.cumsum(np.sign(rise[order, 2]))[:-1], np.diff(points[order, 1])
            faults = widths * abs(winding - np.clip(winding, 0, 1))
            right, wrong = right + widths[winding >= 1].sum(), wrong + faults.sum()
            if faults.max() > worst:
                worst, place = faults.max(), points[order[faults.argmax()]]
    return wrong / right, place
