"""Joins faces that were meant to meet: near vertices, T-junctions and cracks."""

import numpy as np
from scipy.spatial import KDTree

from hydro.arrays import Floats, Ints
from hydro.geometry.mesh import Mesh
from hydro.geometry.repair.log import CRACK, ROUNDING, SEAM, Log
from hydro.geometry.topology import Edges, components


def without_doubles(mesh: Mesh) -> Mesh:
    """One face for each set of three vertices."""
    corners = np.sort(mesh.faces, axis=1)
    order = np.lexsort(corners.T)
    first = np.ones(len(order), dtype=bool)
    first[1:] = (corners[order[1:]] != corners[order[:-1]]).any(axis=1)
    return mesh if first.all() else mesh.only(np.sort(order[first]))


def without_needles(mesh: Mesh) -> Mesh:
    """Drops faces whose corners lie on one line."""
    longest = np.linalg.norm(mesh.triangles - np.roll(mesh.triangles, 1, axis=1), axis=2).max(axis=1)
    return mesh.only(mesh.areas > 1e-10 * mesh.size * longest)


def weld_near(mesh: Mesh, log: Log) -> Mesh:
    """Merges vertices of open edges with their near twins, nearest first. Closed parts never move."""
    size, merged, widest, doubled = mesh.size, 0, 0.0, 0
    free = Edges.of(mesh.faces).free_edges()
    for share in (ROUNDING, SEAM / 64, SEAM / 16, SEAM / 4, SEAM, 4 * SEAM):
        if len(free) <= (0.6 * len(mesh.faces) if share > SEAM else 0):  # the widest only if much is still loose
            break
        ends = np.unique(free)
        reach = np.full(len(mesh.vertices), share * size)
        if share >= SEAM:  # wide enough to swallow a fine mesh's own edges
            lengths = np.linalg.norm(np.diff(mesh.vertices[free], axis=1), axis=2)
            np.minimum.at(reach, free, 0.4 * lengths)
        gaps, near = KDTree(mesh.vertices, balanced_tree=False).query(
            mesh.vertices[ends], k=6, distance_upper_bound=share * size
        )
        row, column = np.nonzero((gaps < reach[ends, None]) & (near != ends[:, None]))
        if len(row):
            labels = components(len(mesh.vertices), ends[row], near[row, column])
            counts = np.bincount(labels)
            centres = np.column_stack([np.bincount(labels, axis) / counts for axis in mesh.vertices.T])
            merged, widest = merged + len(labels) - len(counts), max(widest, gaps[row, column].max())
            welded = Mesh(centres, labels[mesh.faces]).without_collapsed()
            mesh = without_doubles(welded)
            doubled += len(welded.faces) - len(mesh.faces)
            free = Edges.of(mesh.faces).free_edges()
    log.count(merged, f"merged {{n}} near point{{s}}, at most {1000 * widest:.2g} mm apart")
    log.count(doubled, "dropped {n} face{s} that the merging showed to be doubled")
    return mesh


def close_t_junctions(mesh: Mesh, log: Log) -> Mesh:
    """Leads each open edge through the vertices that lie on it. Works whichever way the faces point."""
    closed = 0
    for share in (5 * ROUNDING, SEAM / 4):
        edges = Edges.of(mesh.faces)
        sides = edges.free_sides()
        if not len(sides):
            break
        rim = edges.sides[sides]
        edge, vertex, along = _vertices_on(mesh.vertices, rim, share * mesh.size)
        apart = vertex != mesh.faces[sides[edge] // 3, (sides[edge] + 2) % 3]
        slivers = _detours(rim, edge[apart], vertex[apart], along[apart])
        if len(slivers):
            log.rims.append(mesh.vertices[rim[np.unique(edge[apart])]])
            mesh, closed = Mesh(mesh.vertices, np.vstack([mesh.faces, slivers])), closed + len(slivers)
    log.count(closed, "closed {n} T-junction{s}")
    return mesh


def bridge_cracks(vertices: Floats, rim: Ints, size: float, widest: float) -> tuple[Ints, Ints]:
    """Faces that span the cracks between a rim's edges, narrowest first, and the rim that is left.

    No vertex moves. Each face has the sign that cancels its share of the rim, so a bridge adds no
    more than the crack itself holds.
    """
    bridges = [np.empty((0, 3), dtype=np.int64)]
    for gap in np.geomspace(SEAM * size / 16, min(CRACK * size, widest), 9):
        for span in (_span_to_vertices, _span_to_edges):
            if len(rim) and len(faces := span(vertices, rim, gap)):
                bridges.append(faces)
                rim = Edges.of_sides(np.vstack([rim, Edges.of(faces).sides])).rim()
    return np.vstack(bridges), rim


def _headings(vertices: Floats, rim: Ints) -> tuple[Floats, Floats]:
    """The unit direction of the rim as it reaches each vertex, and as it leaves it."""
    runs = vertices[rim[:, 1]] - vertices[rim[:, 0]]
    runs /= np.maximum(np.linalg.norm(runs, axis=1, keepdims=True), 1e-300)
    arriving, leaving = np.zeros((2, *vertices.shape))
    arriving[rim[:, 1]], leaving[rim[:, 0]] = runs, runs
    return arriving, leaving


def _span_to_vertices(vertices: Floats, rim: Ints, gap: float) -> Ints:
    """Sweeps rim vertices onto their nearest neighbours across a crack, where the rim runs the other way."""
    ends = np.unique(rim)
    gaps, near = KDTree(vertices[ends]).query(vertices[ends], k=8, distance_upper_bound=gap)
    row, column = np.nonzero(np.isfinite(gaps[:, 1:]))
    first, second, gaps = ends[row], ends[near[row, column + 1]], gaps[row, column + 1]
    arriving, leaving = _headings(vertices, rim)
    facing = np.minimum(
        np.einsum("ij,ij->i", arriving[first], leaving[second]), np.einsum("ij,ij->i", leaving[first], arriving[second])
    )
    target, taken = np.arange(len(vertices)), {-1}
    order = np.flatnonzero((facing < -0.7) & (first != second))
    for a, b in np.column_stack([first, second])[order[np.argsort(gaps[order], kind="stable")]].tolist():
        if a not in taken and b not in taken:
            target[a] = b
            taken |= {a, b}
    tail, head = rim.T
    faces = np.vstack(
        [np.column_stack([head, tail, target[tail]]), np.column_stack([head, target[tail], target[head]])]
    )
    return faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]


def _span_to_edges(vertices: Floats, rim: Ints, gap: float) -> Ints:
    edge, vertex, along = _vertices_on(vertices, rim, gap)
    arriving, leaving = _headings(vertices, rim)
    runs = vertices[rim[edge, 1]] - vertices[rim[edge, 0]]
    against = np.minimum(np.einsum("ij,ij->i", arriving[vertex], runs), np.einsum("ij,ij->i", leaving[vertex], runs))
    facing = against < -0.7 * np.linalg.norm(runs, axis=1)
    return _detours(rim, edge[facing], vertex[facing], along[facing])


def _vertices_on(vertices: Floats, rim: Ints, gap: float) -> tuple[Ints, Ints, Floats]:
    """Each rim edge and rim vertex that lies within `gap` beside it, with the share of the way along."""
    ends = np.unique(rim)
    start, run = vertices[rim[:, 0]], vertices[rim[:, 1]] - vertices[rim[:, 0]]
    length = np.maximum(np.linalg.norm(run, axis=1), 1e-150)
    # Long edges are searched in pieces, lest one ball hold the whole rim.
    pieces = np.ceil(length / max(2 * length.mean(), gap)).astype(np.int64)
    owner = np.repeat(np.arange(len(rim)), pieces)
    share = (np.arange(len(owner)) - np.repeat(np.cumsum(pieces) - pieces, pieces) + 0.5) / pieces[owner]
    found = KDTree(vertices[ends]).query_ball_point(
        start[owner] + share[:, None] * run[owner], 0.5 * (length / pieces)[owner] + gap, return_sorted=False
    )
    pairs = np.repeat(owner, list(map(len, found))) * len(vertices) + ends[np.concatenate(list(found)).astype(np.int64)]
    edge, vertex = np.divmod(np.unique(pairs), len(vertices))
    offset = vertices[vertex] - start[edge]
    along = np.einsum("ij,ij->i", offset, run[edge]) / length[edge] ** 2
    aside = np.linalg.norm(offset - along[:, None] * run[edge], axis=1)
    beside = (aside < np.minimum(gap, 0.3 * length[edge])) & (along > 0) & (along < 1)
    beside &= (vertex != rim[edge, 0]) & (vertex != rim[edge, 1])
    return edge[beside], vertex[beside], along[beside]


def _detours(rim: Ints, edge: Ints, vertex: Ints, along: Floats) -> Ints:
    """The fans that turn each edge into a path through its vertices."""
    order = np.lexsort((along, edge))
    edge, vertex = edge[order], vertex[order]
    previous = np.where(np.diff(edge, prepend=-1) != 0, rim[edge, 0], np.roll(vertex, 1))
    return np.column_stack([rim[edge, 1], previous, vertex])
