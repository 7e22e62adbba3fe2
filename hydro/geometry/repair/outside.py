"""Turns faces outward, and drops what the sea cannot reach, by looking at each patch from outside."""

import numpy as np

from hydro.arrays import Floats, Ints, Mask
from hydro.geometry.body import columns
from hydro.geometry.mesh import Mesh
from hydro.geometry.rays import Target
from hydro.geometry.repair.log import CRACK, SEAM, Log
from hydro.geometry.topology import Edges, components

SAMPLES, LEAST_SAMPLES = 3000, 6  # over the surface, and on each patch
BULWARK = 0.25  # of the depth: a deck that lies deeper inside the sides is an inner one


def agree_within_patches(mesh: Mesh) -> tuple[Mask, Ints]:
    """Which faces to flip so that neighbours agree, and each face's patch."""
    edges, count = Edges.of(mesh.faces), len(mesh.faces)
    first, second = edges.joints()
    clash = edges.sides[first, 0] == edges.sides[second, 0]
    first, second = first // 3, second // 3
    if not clash.any():
        return np.zeros(count, dtype=bool), components(count, first, second)
    # Each face stands twice, as it is and flipped. A patch that can agree falls into two sheets.
    sheets = components(2 * count, np.r_[first, first + count], np.r_[second + count * clash, second + count * ~clash])
    as_is, flipped = sheets[:count], sheets[count:]
    joined = (as_is[first] != flipped[first]) | ~clash
    return as_is > flipped, components(count, first[joined], second[joined])


def drop_overlaid(mesh: Mesh, log: Log) -> Mesh:
    """Drops patches that lie on larger ones, as a bottom exported twice does."""
    patches = Edges.of(mesh.faces).patches()
    if not patches.any():
        return mesh
    rank = np.argsort(np.argsort(np.bincount(patches, mesh.areas), kind="stable"))[patches]
    order = np.argsort(rank, kind="stable")
    ranked, rank = Mesh(mesh.vertices, mesh.faces[order]), rank[order]
    points, normals, patch = _samples(ranked, rank)
    gap = SEAM * mesh.size
    larger = np.cumsum(np.bincount(rank))[patch]
    _, face = Target(ranked).cast(points - gap * normals, normals, 2 * gap, larger)
    parallel = abs(np.einsum("ij,ij->i", ranked.normals[face], normals)) > 0.9
    overlaid = _share(patch, (face >= 0) & parallel) > 0.85
    log.count(int(overlaid.sum()), "dropped {n} patch{s} lying on other faces", "es")
    return ranked.only(~overlaid[rank]) if overlaid.any() else mesh


def keep_outside(mesh: Mesh, log: Log) -> Mesh:
    flip, patches = agree_within_patches(mesh)
    agreed = mesh.flipped(flip)
    rim_length = _boundary_lengths(agreed, patches)
    inward = np.bincount(patches, agreed.face_volumes) < 0
    hidden, plate = np.zeros((2, len(inward)), dtype=bool)
    if (is_open := rim_length > 0).any() and len(inward) > 1:
        seen_inward, hidden, plate = _look(agreed, patches)
        inward, hidden, plate = np.where(is_open, seen_inward, inward), hidden & is_open, plate & is_open
    elif is_open.any():
        inward = _look(agreed, patches)[0]
    flip ^= inward[patches]
    plate |= _flaps(mesh, patches, ~(hidden | plate)[patches], rim_length)
    kept = ~(hidden | plate)[patches]
    real = mesh.areas > 1e-10 * mesh.size**2  # not the slivers of T-junctions
    log.count(int((flip & kept & real).sum()), "turned {n} face{s} outward")
    log.count(int((hidden[patches] & real).sum()), "dropped {n} face{s} of inner skins, decks or bulkheads")
    log.count(int((plate[patches] & real).sum()), "dropped {n} face{s} of plates with no thickness, such as bulwarks")
    return mesh.flipped(flip).only(kept)


def _samples(mesh: Mesh, patches: Ints) -> tuple[Floats, Floats, Ints]:
    """Points spread evenly over each patch, with their normals and patches."""
    areas = np.bincount(patches, mesh.areas)
    counts = LEAST_SAMPLES + (SAMPLES * areas / areas.sum()).astype(np.int64)
    patch = np.repeat(np.arange(len(areas)), counts)
    share = (np.arange(len(patch)) - (np.cumsum(counts) - counts)[patch] + 0.5) / counts[patch]
    order = np.argsort(patches, kind="stable")
    place = np.searchsorted(np.cumsum(mesh.areas[order]), (np.cumsum(areas) - areas)[patch] + share * areas[patch])
    faces = order[np.minimum(place, len(order) - 1)]
    weights = np.random.default_rng(0).dirichlet((1.5, 1.5, 1.5), len(faces))
    return np.einsum("ij,ijk->ik", weights, mesh.vertices[mesh.faces[faces]]), mesh.normals[faces], patch


def _share(patch: Ints, values: Floats | Mask) -> Floats:
    return np.bincount(patch, values) / np.bincount(patch)


def _directions(count: int = 24) -> Floats:
    """Spread over the sphere, and then nearly straight down and up, as through a moonpool."""
    z = 1 - (2 * np.arange(count) + 1) / count
    turn = np.arange(count) * np.pi * (3 - np.sqrt(5))
    spiral = columns(np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z)
    return np.vstack([spiral, [[0.003, 0.002, -1], [-0.003, -0.002, -1], [0.003, 0.002, 1], [-0.003, -0.002, 1]]])


def _look(mesh: Mesh, patches: Ints) -> tuple[Mask, Mask, Mask]:
    """For each patch: whether it faces inward, is hidden from the sea, or has the sea on both sides."""
    target, directions = Target(mesh), _directions()
    points, normals, patch = _samples(mesh, patches)
    clear = 0.05 * SEAM * mesh.size
    front = normals @ directions.T > 0
    free = ~target.blocks(points[:, None] + np.where(front, clear, -clear)[..., None] * normals[:, None], directions)
    # The sea comes from below and beside. From above, an open hull's inside is seen as well as a deck is.
    low = directions[:, 2] < 0
    (low_front, low_back), (all_front, all_back) = (
        [_share(patch, (free & side)[:, chosen].mean(axis=1)) for side in (front, ~front)]
        for chosen in (low, np.ones_like(low))
    )
    inward = 4 * low_back + all_back > 4 * low_front + all_front
    wetted = np.maximum(low_front, low_back)
    both_seen = np.minimum((free & front)[:, :-4].sum(axis=1), (free & ~front)[:, :-4].sum(axis=1)) >= 2
    for side in np.array([1, -1]) * min(CRACK * mesh.size, 0.05 * mesh.extents.min()):
        both_seen[both_seen] = ~target.holds((points + side * normals)[both_seen])
    plate = (_share(patch, both_seen) > 0.7) & (np.bincount(patches, mesh.areas) < 0.3 * mesh.areas.sum())

    outward = normals * np.where(inward, -1.0, 1.0)[patch, None]
    beside = points + 20 * clear * outward
    raised = beside + np.outer(outward[:, 2] > 0.7, [0, 0, BULWARK * mesh.extents[2]])
    in_the_hold = (_share(patch, target.holds(raised)) > 0.6) & (wetted < 0.03)
    hidden = (np.maximum(all_front, all_back) < 0.004) | in_the_hold
    return inward, hidden, plate & ~hidden


def _boundary_lengths(mesh: Mesh, patches: Ints) -> Floats:
    edges = Edges.of(mesh.faces)
    first, second = edges.joints()
    inner = np.zeros(len(edges.sides), dtype=bool)
    inner[first] = inner[second] = patches[first // 3] == patches[second // 3]
    return _side_lengths(mesh, edges, np.flatnonzero(~inner), patches, int(patches.max()) + 1)


def _side_lengths(mesh: Mesh, edges: Edges, sides: Ints, patches: Ints, count: int) -> Floats:
    lengths = np.linalg.norm(np.diff(mesh.vertices[edges.sides[sides]], axis=1)[:, 0], axis=1)
    return np.bincount(patches[sides // 3], lengths, minlength=count).astype(np.float64)


def _flaps(mesh: Mesh, patches: Ints, kept: Mask, rim_length: Floats) -> Mask:
    """Small patches that stand on a surface which is whole without them, and end in the air."""
    edges, count = Edges.of(mesh.faces[kept]), len(rim_length)
    crowded = edges.order[np.repeat(edges.counts % 2 == 1, edges.counts) & np.repeat(edges.counts > 2, edges.counts)]
    standing = _side_lengths(mesh, edges, crowded, patches[kept], count)
    free = _side_lengths(mesh, edges, edges.free_sides(), patches[kept], count)
    area = np.bincount(patches, mesh.areas)
    sheet = (free > 0.3 * rim_length) & (free**2 > 2 * area)
    return sheet & (standing > 0.2 * rim_length) & (area < 0.15 * area.sum())
