"""Ways in which a sound hull gets spoilt. Each takes and gives an array of triangles."""

import numpy as np
import trimesh


def soup(triangles):
    corners = np.asarray(triangles).reshape(-1, 3)
    return trimesh.Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False)


def normals(triangles):
    vectors = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def quad(a, b, c, d):
    return np.array([[a, b, c], [a, c, d]], dtype=float)


def subdivided(triangles):
    a, b, c = triangles.transpose(1, 0, 2)
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    return np.concatenate([np.stack(part, axis=1) for part in ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))])


def without_deck(triangles, rng=None):
    high = triangles[:, :, 2].min(axis=1) > 0.9 * triangles[:, :, 2].max() - 2
    return triangles[~((normals(triangles)[:, 2] > 0.95) & high)]


def without_transom(triangles, rng=None):
    return triangles[normals(triangles)[:, 0] > -0.9999]


def port_half(triangles, rng=None):
    """Of a mesh with a seam on the centreplane."""
    return triangles[triangles[:, :, 1].mean(axis=1) > 0]


def starboard_half(triangles, rng=None):
    return triangles[triangles[:, :, 1].mean(axis=1) < 0]


def with_holes(triangles, rng):
    """Away from open edges: a notch in a rim cannot be told from a step in the deck."""
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
    rim = mesh.edges[trimesh.grouping.group_rows(mesh.edges_sorted, require_count=1)]
    return np.delete(triangles, rng.choice(np.flatnonzero(~np.isin(mesh.faces, rim).any(axis=1)), 2), axis=0)


def with_t_junctions(triangles, rng):
    chosen = rng.random(len(triangles)) < 0.2
    return np.concatenate([triangles[~chosen], subdivided(triangles[chosen])])


def with_doubles(triangles, rng):
    return np.concatenate([triangles, triangles[rng.random(len(triangles)) < 0.3]])


def with_needles(triangles, rng):
    a, b, _ = triangles[rng.choice(len(triangles), 5)].transpose(1, 0, 2)
    return np.concatenate([triangles, np.stack([a, b, (a + b) / 2], axis=1), np.stack([a, a, b], axis=1)])


def flipped_at_random(triangles, rng):
    return np.where(rng.random(len(triangles))[:, None, None] < 0.5, triangles[:, ::-1], triangles)


def shaken(triangles, rng):
    return triangles + rng.uniform(-1e-4, 1e-4, triangles.shape)


def shuffled(triangles, rng):
    return rng.permutation(triangles)
