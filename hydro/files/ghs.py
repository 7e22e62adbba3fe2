"""GHS geometry files: the parts that displace water, as closed solids with x forward and y to port."""

import re

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.files.ghs_records import CONTAINER, DISPLACER, SAIL, Component, GhsPart, read_parts
from hydro.files.text import decode
from hydro.geometry.frame import METRES
from hydro.geometry.mesh import Mesh
from hydro.geometry.skin import area_of, sides_of, skin, split_at
from hydro.geometry.surface import Part, Surface

_VOLUME_TOLERANCE = 0.01


def read_ghs(data: bytes) -> Surface:
    text = decode(data)
    parts = read_parts(text)
    components = [member for part in parts if part.kind == DISPLACER for member in part.components]
    inputs.check_triangles(4 * sum(len(section) for member in components for section in member.shape.sections))
    warnings: list[str] = []
    solids = [(member, _solid(member, warnings)) for member in components if member.effectiveness]
    solids = [(member, mesh) for member, mesh in solids if len(mesh.faces)]
    whole = [mesh for member, mesh in solids if member.effectiveness == 1]
    if not whole:
        raise InputError(
            "no part of type 1 has a solid of effectiveness 1, so there is no hull", "Export the hull too."
        )
    mesh = Mesh.joined(whole)
    weighted = tuple(Part(m.name, solid, m.effectiveness) for m, solid in solids if m.effectiveness != 1)
    length = f"{mesh.extents[0]:.2f} ft ({mesh.extents[0] * METRES['ft']:.2f} m)"
    if re.search(r"(?i)free!?\s*ship", text.partition("\n*")[0]):
        warnings.append(
            f"FREE!ship wrote this file, and may have left it in metres. In GHS's feet the hull is {length} long; "
            "if that is wrong, give --units m."
        )
    steps = [
        f"joined {sum(len(member.shape.x) for member, _ in solids)} GHS sections by straight lines, {length} long "
        f"in the format's feet, and turned them to x forward: {', '.join(member.name for member, _ in solids)}",
        *(f"counted {part.name} with an effectiveness of {part.weight:g}" for part in weighted),
        *_left_out(parts, warnings),
    ]
    return Surface(mesh, "ft", steps=tuple(steps), warnings=tuple(dict.fromkeys(warnings)), parts=weighted)


def _left_out(parts: list[GhsPart], warnings: list[str]) -> list[str]:
    others = [part for part in parts if part.kind != DISPLACER]
    warnings += [
        f"Part {excerpt(part.name)} is of type {part.kind}, which is not known, so it gives no buoyancy."
        for part in others
        if part.kind not in (CONTAINER, SAIL)
    ]
    return [f"left out parts that displace no water: {', '.join(part.name for part in others)}"] if others else []


def _solid(component: Component, warnings: list[str]) -> Mesh:
    shape, name = component.shape, excerpt(component.shape.name)
    if shape.extra_points:
        warnings.append(f"Shape {name} has {shape.extra_points} more points than it counts. They were used.")
    if shape.calibrated:
        warnings.append(f"Shape {name} has a PROP table, which GHS uses. Its sections were used instead.")
    sections = shape.sections
    if component.side == 0 and any(map(_ends_at_deck_edge, sections)):
        sections = [np.vstack([half, [0, half[-1, 1]]]) if _ends_at_deck_edge(half) else half for half in sections]
        warnings.append(f"Half sections of shape {name} end at the deck edge, and were closed straight across.")
    rings = [_ring(section) for section in sections]

    if component.side == 0 and all(ring[:, 0].min() == 0 for ring in rings):
        halves = [split_at(ring, 0.0) for ring in rings]
        on_centreline = all(not inner[:, 0].any() for _, inner in halves)
    else:
        halves, on_centreline = [], False
    if on_centreline:
        mesh = skin(shape.x, [(outer, outer * [-1, 1]) for outer, _ in halves])
    else:
        mesh = skin(shape.x, [sides_of(ring) for ring in rings])
        mesh = {1: mesh, -1: mesh.mirrored(), 0: Mesh.joined([mesh, mesh.mirrored()])}[component.side]

    expected = np.trapezoid([area_of(ring) for ring in rings], shape.x) * (1 if component.side else 2)
    if expected <= 0 or not len(mesh.faces):
        warnings.append(f"Shape {name} has no volume, and was left out.")
        return Mesh.of_triangles([])
    if abs(change := mesh.volume / expected - 1) > _VOLUME_TOLERANCE:
        warnings.append(
            f"Shape {name} has few sections for its form: lofted, its volume differs by {change:+.1%} from that of "
            "section areas that vary linearly, as GHS takes them."
        )
    return Mesh((mesh.vertices + component.shift) * [-1, -1, 1] + 0.0, mesh.faces)


def _ends_at_deck_edge(half: Floats) -> bool:
    """closed back to its first point, such a half would have a groove down to the keel."""
    (first_y, first_z), (last_y, last_z) = half[0], half[-1]
    return bool(first_y == 0 and last_y > 0.5 * half[:, 0].max() and last_z == half[:, 1].max() > first_z)


def _ring(section: Floats) -> Floats:
    """Anticlockwise, with no point twice running."""
    distinct = (section != np.roll(section, 1, axis=0)).any(axis=1)
    ring = section[distinct] if distinct.any() else section[:1]
    return ring[::-1] if area_of(ring) < 0 else ring
