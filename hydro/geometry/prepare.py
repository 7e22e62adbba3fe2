"""From the surface that a file holds to a closed hull in the ship frame."""

from dataclasses import replace

import numpy as np

from hydro import inputs
from hydro.errors import InputError
from hydro.geometry.body import Body
from hydro.geometry.frame import LONGEST_SHIP, Frame
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh
from hydro.geometry.options import HullOptions
from hydro.geometry.surface import Surface
from hydro.geometry.topology import Edges


def prepare_hull(surface: Surface, options: HullOptions, *, name: str, file: str | None, sha256: str) -> Hull:
    mesh = _checked(surface.mesh).welded()
    warnings: list[str] = []
    edges = Edges.of(mesh.faces)
    if not edges.watertight or mesh.volume <= 0:
        raise surface.cut_short or InputError("the mesh is open or inside out", "Close it and try again.")
    units = options.units or surface.units or _guess_units(mesh.size * options.scale, warnings)
    frame = Frame(units, options.scale, options.forward, options.up, centreplane=options.centreplane or 0.0)
    frame = replace(frame, baseline=_find_baseline(frame.turn(mesh), frame, options, warnings))
    mesh = frame.place(mesh)
    ap = float(mesh.bounds[0, 0]) if options.ap is None else options.ap
    fp = float(mesh.bounds[1, 0]) if options.fp is None else options.fp
    if fp <= ap:
        raise InputError(f"FP ({fp:g} m) is not forward of AP ({ap:g} m)", "Correct --ap or --fp.")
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
        warnings=tuple(warnings),
    )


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


def _guess_units(length: float, warnings: list[str]) -> str:
    if length <= LONGEST_SHIP:
        return "m"
    warnings.append(f"The hull is {length:,.0f} units long, so they were taken as millimetres. --units sets them.")
    return "mm"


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
