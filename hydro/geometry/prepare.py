"""From the surface that a file holds to a closed hull in the ship frame."""

from dataclasses import replace

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.attitude import attitude_warning
from hydro.geometry.body import Body
from hydro.geometry.frame import LONGEST_SHIP, METRES, SHORTEST_MODEL, Frame
from hydro.geometry.hull import Hull, Mending
from hydro.geometry.mesh import Mesh
from hydro.geometry.options import HullOptions
from hydro.geometry.repair.halves import find_centreplane
from hydro.geometry.repair.log import Log
from hydro.geometry.repair.pipeline import repair
from hydro.geometry.surface import Surface
from hydro.geometry.topology import Edges


def prepare_hull(surface: Surface, options: HullOptions, *, name: str, file: str | None, sha256: str) -> Hull:
    log = Log(list(surface.steps), list(surface.warnings))
    mesh = _checked(surface.mesh).welded()
    log.count(len(surface.mesh.faces) - len(mesh.faces), "dropped {n} face{s} with a repeated corner")
    if surface.cut_short and not Edges.of(mesh.faces).watertight:
        raise surface.cut_short
    size = mesh.size * options.scale if len(mesh.faces) else 1.0
    frame = Frame(_find_units(size, options, surface, log), options.scale, options.forward, options.up)
    given = None if options.centreplane is None else options.centreplane * frame.factor
    mesh, mirrored_in = repair(frame.turn(mesh), log, centreplane=given, mirror=options.mirror)
    known = given if mirrored_in is None else mirrored_in
    centreplane = find_centreplane(mesh, log) if known is None else known
    if surface.deck_supplied and not log.deck:
        log.deck.append(_top_of(mesh))
    at_waterline = _ends_at_waterline(mesh, surface, log)
    baseline = _find_baseline(mesh, frame, options, log.warnings)
    frame = replace(frame, centreplane=centreplane / frame.factor + 0.0, baseline=baseline)
    if warning := attitude_warning(mesh, frame):
        log.warnings.append(warning)
    mesh = mesh.moved(frame.shift)
    ap = float(mesh.bounds[0, 0]) if options.ap is None else options.ap
    fp = float(mesh.bounds[1, 0]) if options.fp is None else options.fp
    if fp <= ap:
        raise InputError(f"FP ({fp:g} m) is not forward of AP ({ap:g} m)", "Correct --ap or --fp.")
    if not mesh.bounds[0, 0] < (ap + fp) / 2 < mesh.bounds[1, 0]:
        raise InputError(
            f"midships (x = {(ap + fp) / 2:g} m) is outside the hull, which runs from {mesh.bounds[0, 0]:g} to "
            f"{mesh.bounds[1, 0]:g} m",
            "Give --ap and --fp in metres, in the ship frame.",
        )
    parts = [(frame.place(part.mesh), part.weight) for part in surface.parts]
    return Hull(
        mesh=mesh,
        name=name,
        ap=ap,
        fp=fp,
        density=options.density,
        shell_factor=options.shell_factor,
        file=file,
        sha256=sha256,
        frame=frame,
        repairs=tuple(log.steps),
        warnings=tuple(log.warnings),
        mending=Mending(
            rims=np.vstack([np.empty((0, 2, 3)), *log.rims]) + frame.shift,
            deck=np.vstack([np.empty((0, 3)), *log.deck]) + frame.shift,
            ends_at_waterline=at_waterline,
        ),
        buoyant=((mesh, 1.0), *parts) if parts else (),
        counted=tuple(f"{part.name} × {part.weight:g}" for part in surface.parts),
    )


def prepare_solid(surface: Surface, frame: Frame) -> Mesh:
    """A tank or a superstructure, from a file with the same axes and origin as the hull's."""
    own = replace(frame, units=surface.units or frame.units)
    log = Log()
    mesh = repair(own.turn(_checked(surface.mesh).welded()), log, mirror=False, centreplane=0.0)[0]
    if log.warnings or surface.cut_short:
        raise surface.cut_short or InputError("the mesh is far from closed", "Export it as a closed solid.")
    return mesh.moved(frame.shift)


def _top_of(mesh: Mesh) -> Floats:
    """The points of the upward faces in the hull's upper half."""
    points = mesh.vertices[np.unique(mesh.faces[mesh.normals[:, 2] > 0.9])]
    return points[points[:, 2] > mesh.bounds[1, 2] - 0.5 * mesh.extents[2]]


def _ends_at_waterline(mesh: Mesh, surface: Surface, log: Log) -> bool:
    """Seakeeping and resistance meshes put the water at z = 0, and stop there."""
    near = 2e-3 * mesh.extents[2]
    if abs(mesh.bounds[1, 2]) > near:
        return False
    if surface.wetted_only or (log.deck and np.vstack(log.deck)[:, 2].min() > -5 * near):
        log.deck = log.deck or [_top_of(mesh)]
        log.warnings.append("The hull ends at its waterline, z = 0. It gives hydrostatics up to there, and no KN.")
        return True
    log.warnings.append("The hull's top is at z = 0. If that is its waterline and not its deck, KN from it is wrong.")
    return False


def _checked(mesh: Mesh) -> Mesh:
    if not len(mesh.faces):
        raise InputError("there are no faces in it", "Export the hull as a surface mesh.")
    inputs.check_triangles(len(mesh.faces))
    stray = ((mesh.faces < 0) | (mesh.faces >= len(mesh.vertices))).any(axis=1)
    if stray.any():
        raise InputError("it names a vertex that is not there", "Export it again.", f"face {stray.argmax() + 1}")
    wild = np.asarray(~(abs(mesh.vertices) <= inputs.MAX_MAGNITUDE).all(axis=1))
    if wild.any() and (used := wild[mesh.faces].any(axis=1)).any():
        raise InputError(
            "a corner is not a finite number of sensible size", "Export it again.", f"face {used.argmax() + 1}"
        )
    return mesh


def _find_units(size: float, options: HullOptions, surface: Surface, log: Log) -> str:
    units = options.units or surface.units
    if units is None and size > LONGEST_SHIP:
        log.steps.append("took the units as millimetres")
        log.warnings.append(
            f"The hull is {size:,.0f} units long, so they were taken as millimetres. --units sets them."
        )
        return "mm"
    length = size * METRES[units or "m"]
    if not options.units and not SHORTEST_MODEL <= length <= LONGEST_SHIP:
        log.warnings.append(
            f"Read in {units or 'm'}, the hull is {length:,.4g} m long. --units or --scale changes that."
        )
    if not 1e-4 <= length <= 1e6:
        raise InputError(f"the hull would be {length:.3g} m long", "Check --units and --scale.")
    return units or "m"


def _find_baseline(mesh: Mesh, frame: Frame, options: HullOptions, warnings: list[str]) -> float:
    keel = float(mesh.bounds[0, 2])
    if options.baseline is not None:
        return keel / frame.factor if options.baseline == "keel" else float(options.baseline)
    if keel > 0.05 * mesh.extents[2]:
        reason = "The hull lies well above z = 0"
    elif keel < 0 and (share := _share_below_zero(mesh)) > 0.05:
        reason = f"{share:.0%} of the hull's volume lies under z = 0"
    else:
        return 0.0
    warnings.append(
        f"{reason}, so the baseline was put at its lowest point ({keel / frame.factor:g} in the file). "
        "--baseline sets it."
    )
    return keel / frame.factor


def _share_below_zero(mesh: Mesh) -> float:
    most = -mesh.bounds[0, 2] * np.prod(mesh.extents[:2]) / mesh.volume
    if most <= 0.05:
        return float(most)
    body = Body([(mesh, 1.0)])
    return float(body.measure(-body.centre[2]).volume) / body.volume
