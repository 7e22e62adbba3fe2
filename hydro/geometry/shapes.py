"""Parametric hulls. Each has its aft perpendicular at x = 0 and its keel at z = 0."""

import inspect
from collections.abc import Callable

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError, excerpt, suggest
from hydro.geometry.body import columns
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh


def close_side(side: Floats) -> Mesh:
    """A closed hull from its port side: a grid, aft to forward by keel to deck, of x, y, z.

    Bottom, deck and ends run straight across from the grid's borders.
    """
    framed = np.pad(side, ((1, 1), (1, 1), (0, 0)), mode="edge")
    framed[[0, -1], :, 1] = framed[:, [0, -1], 1] = 0.0
    half = Mesh.of_grid(framed).flipped()
    half = half.only(
        np.count_nonzero(half.triangles[:, :, 1], axis=1) > 0
    )  # what lies in the centreplane has no thickness
    return Mesh.joined([half, half.mirrored()]).welded()


def box_mesh(low: Floats, high: Floats) -> Mesh:
    corners = np.array([[(low, high)[index >> axis & 1][axis] for axis in range(3)] for index in range(8)])
    quads = np.array([[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]])
    return Mesh(corners.astype(np.float64), quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def box(length: float = 100.0, breadth: float = 20.0, depth: float = 10.0, resolution: int = 1) -> Mesh:
    if resolution == 1:
        return box_mesh(np.array([0, -breadth / 2, 0]), np.array([length, breadth / 2, depth]))
    x, z = np.linspace(0, length, resolution + 1), np.linspace(0, depth, resolution // 2 + 1)
    return close_side(columns(x[:, None], breadth / 2, z))


def wigley(
    length: float = 100.0,
    breadth: float = 10.0,
    depth: float = 10.0,
    draft: float | None = None,
    resolution: int = 60,
) -> Mesh:
    """Parabolic waterlines and sections up to the draft, wall-sided above it."""
    draft = draft or 0.625 * depth
    along = np.linspace(-1, 1, resolution + 1)[:, None]
    z = np.unique(np.append(np.linspace(0, draft, resolution // 2 + 1), depth))
    y = breadth / 2 * (1 - along**2) * (1 - np.maximum(1 - z / draft, 0) ** 2)
    return close_side(columns(length * (along + 1) / 2, y, z))


def cargo(
    length: float = 140.0,
    breadth: float = 22.0,
    depth: float = 12.5,
    draft: float | None = None,
    resolution: int = 60,
) -> Mesh:
    """A single-screw cargo ship. Each waterline is a run, a parallel body and an entrance."""
    draft = draft or 0.72 * depth
    radius = min(0.1 * breadth, 0.5 * draft)
    turn = np.linspace(0, np.pi / 2, max(3, resolution // 9) + 1)
    side = np.linspace(radius, depth, max(4, resolution // 4) + 1)[1:]
    z = np.concatenate([radius * (1 - np.cos(turn)), side])
    midship = np.concatenate([breadth / 2 - radius * (1 - np.sin(turn)), np.full(len(side), breadth / 2)])
    wet, high = z / draft, z / depth

    counter = _ease((wet - 0.55) / 0.4)
    stern = 0.035 - 0.06 * counter
    transom = 0.68 * np.sqrt(np.maximum(z - 0.95 * draft, 0) / (depth - 0.95 * draft))
    stem = 1 + 0.018 * (wet - 1) + 0.004 * (wet**4 - 1) * (z > draft) * draft / depth - 0.03 * (1 - high) ** 8
    run_start, entrance_start = 0.43 - 0.17 * high, 0.60 + 0.08 * high

    share = np.sin(np.linspace(0, np.pi / 2, max(3, resolution // 2) + 1) * 0.8)[:, None] / np.sin(0.4 * np.pi)
    share[-1] = 1.0
    run = transom + (1 - transom) * (1 - share ** (1.9 + 1.1 * high))
    entrance = 1 - share ** (2.0 + 0.6 * high + 1.3 * high**4)
    x = np.vstack([(run_start + (stern - run_start) * share)[::-1], entrance_start + (stem - entrance_start) * share])
    sheer = depth * (0.05 * np.maximum(1 - x / 0.26, 0) ** 2 + 0.12 * np.maximum((x - 0.68) / 0.32, 0) ** 2)
    lifted = z + sheer * _ease((z - draft) / (depth - draft + 1e-9)) ** 2
    return close_side(columns(length * x, midship * np.vstack([run[::-1], entrance]), lifted))


def catamaran(
    length: float = 40.0,
    breadth: float = 12.0,
    depth: float = 4.0,
    hull_breadth: float | None = None,
    resolution: int = 40,
) -> Mesh:
    """Two round-bilged hulls with transoms. `breadth` is over both."""
    hull_breadth = hull_breadth or breadth / 4
    if hull_breadth >= breadth / 2:
        raise InputError("the two hulls would touch", f"Give less than {breadth / 2:g} m.", "hull_breadth")
    along = np.linspace(0, 1, resolution + 1)[:, None]
    turn = np.linspace(0, np.pi / 2, max(3, resolution // 4) + 1)
    girth, height = np.append(np.sin(turn), 1.0), np.append(0.45 * (1 - np.cos(turn)), 1.0)
    plan = np.where(along < 0.4, 1 - 0.2 * (1 - along / 0.4) ** 2, 1 - ((along - 0.4) / 0.6) ** 2)
    plan[-1] = 0.0
    keel = 0.2 * np.maximum(1 - along / 0.4, 0) ** 2 + 0.25 * np.maximum(along / 0.25 - 3, 0) ** 2
    x = length * along * (1 - 0.05 * along**4 * (1 - height))
    one = close_side(columns(x, hull_breadth / 2 * plan * girth, depth * (keel + (1 - keel) * height)))
    port = one.moved([0, (breadth - hull_breadth) / 2, 0])
    return Mesh.joined([port, port.mirrored()])


def _ease(value: Floats) -> Floats:
    share = np.clip(value, 0, 1)
    return share * share * (3 - 2 * share)


SHAPES: dict[str, Callable[..., Mesh]] = {"box": box, "wigley": wigley, "cargo": cargo, "catamaran": catamaran}


def make_hull(
    shape: str,
    *,
    length: float | None = None,
    breadth: float | None = None,
    depth: float | None = None,
    draft: float | None = None,
    hull_breadth: float | None = None,
    resolution: int | None = None,
) -> Hull:
    """A `box`, `wigley`, `cargo` or `catamaran` hull. Dimensions are in metres.

    `length` is between perpendiculars, `draft` is the design draft of a Wigley or cargo hull, and
    `resolution` is about the number of divisions along the length.
    """
    shape = shape.strip().lower()
    if shape not in SHAPES:
        raise InputError(f"there is no shape {excerpt(shape)}", suggest(shape, SHAPES))
    parameters = inspect.signature(SHAPES[shape]).parameters
    sizes = {name: parameter.default for name, parameter in parameters.items()}
    given = {"length": length, "breadth": breadth, "depth": depth, "draft": draft, "hull_breadth": hull_breadth}
    for name, value in given.items():
        if value is not None:
            if name not in sizes:
                raise InputError(f"a {shape} hull has no such dimension", "Leave it out.", name)
            sizes[name] = inputs.number(inputs.positive(value, name), name, low=1e-3, high=1e4)
    if (sizes.get("draft") or 0) > sizes["depth"]:
        raise InputError("the draft is greater than the depth", "Give a greater depth too.", "draft")
    if resolution is not None:
        sizes["resolution"] = int(inputs.number(resolution, "resolution", low=1 if shape == "box" else 4, high=2000))
    described = ", ".join(f"{name} {value:g}" for name, value in sizes.items() if value is not None)
    return Hull(mesh=SHAPES[shape](**sizes), name=shape, file=f"{shape} ({described})", ap=0.0, fp=sizes["length"])
