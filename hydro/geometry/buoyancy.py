"""The whole buoyant body: a hull with what is added to it, taken from it, or flooded. Overlaps count once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from hydro.errors import InputError, excerpt, suggest
from hydro.geometry.arrangement import Space
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh
from hydro.geometry.solids import Solid, to_mesh, to_solid, union
from hydro.results import figure

NOTHING = 1e-9  # of a solid's volume: what booleans leave where two faces coincide


def with_solids(hull: Hull, added: Sequence[tuple[str, Space]], deducted: Sequence[Space]) -> Hull:
    """Adds (kind, space) pairs, each buoyant by 1 − permeability, and deducts spaces by their permeability."""
    if not added and not deducted:
        return hull
    whole = solid_of(hull.mesh)
    taken, porous, counted, warnings = whole, [], [], []
    for kind, space in sorted(added, key=lambda each: each[1].permeability):  # the tighter one owns an overlap
        solid = solid_of(space.mesh)
        new = solid - taken
        if new.volume() <= NOTHING * solid.volume():
            warnings.append(f"The {kind} {excerpt(space.name)} lies inside the rest of the ship, and adds nothing.")
        elif space.permeability == 0:
            whole += solid
        else:
            porous.append((new, 1 - space.permeability))
        if kind == "superstructure" and (share := _overhang(solid, hull)) > 0.05:
            warnings.append(
                f"In plan, {share:.0%} of the superstructure {excerpt(space.name)} overhangs the hull, and was counted."
            )
        taken += solid
        counted.append(_describe(kind, space, new.volume(), usual=0))
    reach = 0.01 * hull.mesh.size
    for piece in taken.decompose() if added else ():
        rest = taken - piece
        if (piece ^ solid_of(hull.mesh)).is_empty() and piece.min_gap(rest, reach) > 0.1 * reach:
            names = [excerpt(space.name) for _, space in added if not (solid_of(space.mesh) ^ piece).is_empty()]
            warnings.append(f"{', '.join(names)} does not touch the hull, and was counted all the same.")
    parts = [(whole, 1.0), *porous]
    for space in sorted(deducted, key=lambda each: -each.permeability):
        solid = solid_of(space.mesh)
        inside = solid ^ taken
        if inside.volume() <= NOTHING * solid.volume():
            raise outside_hull("deduction", space.name, hull)
        if space.permeability == 1:
            parts = [(part - solid, weight) for part, weight in parts]
        else:
            parts += [(part ^ inside, -weight * space.permeability) for part, weight in parts if weight > 0]
        taken -= solid
        counted.append(_describe("deduction", space, inside.volume(), usual=1))
    if taken.volume() <= NOTHING * hull.mesh.volume:
        raise InputError("the deductions leave nothing of the hull", "Make them smaller.", "[[deductions]]")
    return replace(
        hull,
        buoyant=(*_meshes(parts), *hull.solids[1:]),
        counted=(*hull.counted, *counted),
        warnings=(*hull.warnings, *warnings),
    )


def _overhang(solid: Solid, hull: Hull) -> float:
    plan = solid.project()
    return float((plan - solid_of(hull.mesh).project()).area() / plan.area())


def overlap_warnings(tanks: Sequence[Space]) -> list[str]:
    warnings = []
    for one, other in combinations(tanks, 2):
        if _boxes_overlap(one.mesh, other.mesh) and (share := share_inside(one, [other])) > 1e-3:
            warnings.append(f"{share:.1%} of the tank {excerpt(one.name)} is also in {excerpt(other.name)}.")
    return warnings


def _boxes_overlap(one: Mesh, other: Mesh) -> bool:
    return bool((np.minimum(one.bounds[1], other.bounds[1]) > np.maximum(one.bounds[0], other.bounds[0])).all())


def cut_to_hull(hull: Hull, kind: str, spaces: Sequence[Space]) -> dict[str, Space]:
    """The spaces by name, each without what lies outside the hull and its tight superstructures."""
    whole = solid_of(hull.solids[0][0]) if spaces else None
    found = {}
    for space in spaces:
        inside = solid_of(space.mesh) ^ whole
        if inside.volume() <= NOTHING * min(space.mesh.volume, hull.mesh.volume):
            raise outside_hull(kind, space.name, hull)
        found[space.name] = replace(space, mesh=to_mesh(inside))
    return found


def flooded(hull: Hull, case: str) -> Hull:
    """The hull without the buoyancy that a damage case loses."""
    cases = hull.arrangement.damage
    if case not in cases:
        remedy = suggest(case, cases) if cases else "Give a ship file with [[damage]] cases."
        raise InputError(f"there is no damage case {excerpt(case)}", remedy, "damage")
    if case not in hull.flooded:
        lost: list[tuple[Mesh, float]] = []
        counted = []
        for space in sorted(cases[case], key=lambda space: -space.permeability):  # the emptier one owns an overlap
            mesh = space.mesh
            for other, _ in lost:
                if len(mesh.faces) and _boxes_overlap(mesh, other):
                    mesh = to_mesh(solid_of(mesh) - solid_of(other))
            counted.append(_describe("flooded", space, mesh.volume if len(mesh.faces) else 0.0, usual=-1))
            lost += [(mesh, -space.permeability)] * bool(len(mesh.faces))
        hull.flooded[case] = replace(hull, buoyant=(*hull.solids, *lost), counted=(*hull.counted, *counted))
    return hull.flooded[case]


def share_inside(space: Space, others: Sequence[Space]) -> float:
    solid = solid_of(space.mesh)
    return float((solid ^ union([solid_of(other.mesh) for other in others])).volume() / solid.volume())


def solid_of(mesh: Mesh) -> Solid:
    solid = to_solid(mesh)
    if solid.is_empty():
        raise InputError("the mesh is too tangled to be cut by another solid", "Mend the mesh, or export it again.")
    return solid


def outside_hull(kind: str, name: str, hull: Hull) -> InputError:
    spans = ", ".join(f"{axis} {low:g} to {high:g}" for axis, low, high in zip("xyz", *hull.mesh.bounds, strict=True))
    return InputError(
        f"the {kind} {excerpt(name)} lies outside the hull ({spans} m)", "A box is [x0, x1, y0, y1, z0, z1], in metres."
    )


def _meshes(parts: Sequence[tuple[Solid, float]]) -> list[tuple[Mesh, float]]:
    return [(to_mesh(solid), weight) for solid, weight in parts if weight and not solid.is_empty()]


def _describe(kind: str, space: Space, volume: float, usual: float) -> str:
    porous = f", permeability {space.permeability:g}" if space.permeability != usual else ""
    return f"{kind} {space.name} ({figure(max(volume, 0), 5)} m³{porous})"
