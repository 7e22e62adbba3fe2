"""The steps of a repair, in order. A clean mesh passes through unchanged, and loads neither scipy nor rays."""

import numpy as np

from hydro.errors import InputError
from hydro.geometry.mesh import Mesh
from hydro.geometry.repair import halves
from hydro.geometry.repair.bodies import miscounted, unite, untangled
from hydro.geometry.repair.log import SEAM, Log, place_of
from hydro.geometry.topology import Edges
from hydro.results import figure

MISCOUNT = 2e-4  # the share of the volume that may count twice, as at a slight fold
THIN = 0.06  # of the least extent: a body that is thinner on average may be only a skin
MOST_INVENTED = 0.5  # of the file's own outer surface, decks apart

_EXPORT = "Export the whole outer surface of the hull, and check --forward and --up."


def repair(
    mesh: Mesh, log: Log, *, centreplane: float | None = None, mirror: bool | None = None
) -> tuple[Mesh, float | None]:
    """A closed, outward-facing mesh from a welded one in metres, and the plane that it was mirrored in, if any."""
    _check_solid(mesh)
    edges = Edges.of(mesh.faces)
    sound = edges.watertight
    rim = np.empty((0, 2, 3))
    if not sound:
        mesh = _clean(mesh, log)
        rim = mesh.vertices[Edges.of(mesh.faces).free_edges()]
    plane = halves.find_half(mesh, rim, centreplane, mirror, log)
    if plane is not None:
        mesh, sound = halves.mirror_half(mesh, plane, log), False
    if sound:
        patches = edges.patches()
        inward = (np.bincount(patches, mesh.face_volumes) < 0)[patches]
        log.count(int(inward.sum()), "turned {n} face{s} outward")
        closed = mesh.flipped(inward) if inward.any() else mesh
        united = unite(closed, log) if patches.any() else closed
    else:
        closed, united = _close(mesh, log, asked_open=mirror is False)
    return _make_sure(closed, united, log, stations=16 if sound else 96), plane


def _check_solid(mesh: Mesh) -> None:
    if not len(mesh.faces) or mesh.extents.min() <= 1e-6 * mesh.size or not mesh.areas.sum() > 1e-9 * mesh.size**2:
        raise InputError("the surface is flat or has no area, so it holds no volume", _EXPORT)


def _clean(mesh: Mesh, log: Log) -> Mesh:
    from hydro.geometry.repair import outside, seams

    single = seams.without_doubles(mesh)
    log.count(len(mesh.faces) - len(single.faces), "dropped {n} doubled face{s}")
    mesh = seams.weld_near(single, log)
    if Edges.of(mesh.faces).watertight:
        return mesh
    whole = seams.without_needles(mesh)
    log.count(len(mesh.faces) - len(whole.faces), "dropped {n} face{s} with no area")
    _check_solid(whole)
    return seams.close_t_junctions(outside.drop_overlaid(whole, log), log)


def _close(mesh: Mesh, log: Log, *, asked_open: bool) -> tuple[Mesh, Mesh]:
    """The outer surface closed, before and after its bodies are united."""
    from hydro.geometry.rays import Target
    from hydro.geometry.repair import openings, outside

    shell = outside.keep_outside(mesh, log)
    if not len(shell.faces) or shell.extents.min() <= 1e-6 * mesh.size:
        raise InputError("its faces enclose nothing", _EXPORT, f"near {place_of(mesh.bounds.mean(axis=0))} m")
    closed, large = openings.close_openings(shell, log)
    closed = untangled(closed)
    united = unite(closed, log)
    if large:  # one that lies inside another body, as the top of a skeg does, is of no account
        target, gap = Target(united), SEAM * mesh.size
        large = [
            each
            for each in large
            if not target.holds(np.array([each.centre + 5 * gap * each.normal]))[0] or united is closed
        ]
    if large:
        worst = max(large, key=lambda each: each.area)
        total = sum(each.area for each in large)
        if total > MOST_INVENTED * shell.areas.sum() and not asked_open:
            raise InputError(
                f"too much of the hull is missing to close it: {figure(total, 4)} m² is open",
                _EXPORT,
                f"near {place_of(worst.centre)} m",
            )
        others = f", and {len(large) - 1} more" if len(large) > 1 else ""
        log.warnings.append(
            f"A large opening that can be under water was closed: {figure(worst.area, 4)} m² near "
            f"{place_of(worst.centre)} m{others}. Look at it with hydro check -o picture.png."
        )
    return closed, united


def _make_sure(closed: Mesh, united: Mesh, log: Log, stations: int) -> Mesh:
    """The mesh if it counts its inside once, and otherwise its envelope."""
    share, place = miscounted(united, stations)
    skin = 2 * united.volume < THIN * united.extents.min() * united.areas.sum()
    if share <= MISCOUNT and not (skin and _holds_more_than_itself(united)):
        if united.volume <= 1e-6 * united.extents.prod():
            raise InputError("its faces enclose nothing", _EXPORT, f"near {place_of(united.bounds.mean(axis=0))} m")
        return united
    from hydro.geometry.repair.envelope import CELLS, rebuild

    reason = "it is only a skin" if share <= MISCOUNT else f"its faces cross near {place_of(place)} m"
    envelope = rebuild(closed, log)
    if not len(envelope.faces) or envelope.volume < 0.002 * closed.extents.prod():
        raise InputError("its faces cross, and enclose nothing", _EXPORT, f"near {place_of(place)} m")
    log.steps.append(f"rebuilt the hull from its outer envelope, on a grid of {' × '.join(map(str, CELLS))} cells")
    log.warnings.append(
        f"The hull was rebuilt from its outer envelope, because {reason}. Details smaller than about 1 % of its "
        "breadth or depth are lost. Look at it with hydro check -o picture.png."
    )
    return untangled(envelope)


def _holds_more_than_itself(mesh: Mesh) -> bool:
    from hydro.geometry.rays import Target

    points = mesh.bounds[0] + mesh.extents * np.random.default_rng(0).random((20_000, 3))
    return bool(Target(mesh).holds(points).mean() * mesh.extents.prod() > 2 * mesh.volume + 1e-3 * mesh.extents.prod())
