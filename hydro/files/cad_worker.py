"""The process that `cad` starts: meshes the file `model` in its folder with OpenCASCADE, and answers there."""

import contextlib
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_FACE, TopAbs_REVERSED, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound

from hydro import inputs
from hydro.errors import InputError
from hydro.files.cad_model import Model, load_model
from hydro.geometry.frame import METRES
from hydro.geometry.mesh import Mesh

DEFAULT_TESSELLATION = 0.0015  # m at full scale
_FINEST_SHARE = 2e-5  # of the length: the default for small craft and models
_ANGLE = 0.35  # radians between neighbouring facets
_SEAM = 1e-6  # of the length
_as_face = getattr(TopoDS, "Face_s", None) or TopoDS.Face  # its name depends on OCP's version


def tessellate(
    path: str, *, kind: str, units: str | None, scale: float, tessellation: float | None
) -> tuple[Mesh, dict]:
    model = _soundest_model(path, kind)
    if not any(True for _ in _shapes(model.shape, TopAbs_FACE)):
        raise InputError("there are no surfaces in it", "Export the hull as surfaces or solids, not curves.")
    size = _size(model.shape)  # OpenCASCADE works in millimetres
    file_unit = METRES[model.units or "mm"] * 1000
    metres = METRES[units or model.units or "mm"] * scale / file_unit  # at full scale, for each of those
    tessellation = tessellation or min(DEFAULT_TESSELLATION, _FINEST_SHARE * size * metres)
    gap = tessellation / metres
    if gap < 2e-7 * size:
        raise InputError(
            f"a tessellation of {tessellation:g} m is too fine for a hull {size * metres:,.0f} m long",
            "Check --units and --scale, or give a greater --tessellation.",
        )
    shape = _sewn(model.shape, _SEAM * size)
    BRepMesh_IncrementalMesh(shape, gap, False, _ANGLE, True)
    meshes = [_face_mesh(face, gap, size, file_unit) for face in _shapes(shape, TopAbs_FACE)]
    inputs.check_triangles(sum(len(mesh.faces) for mesh in meshes))
    mesh = Mesh.joined(meshes)
    about = {"units": model.units, "tessellation": tessellation, "surfaces": len(meshes), "warnings": model.warnings}
    return Mesh(mesh.vertices / file_unit, mesh.faces), about


def _soundest_model(path: str, kind: str) -> Model:
    """IGES gives each trimming curve twice, on the surface and in space, and one of the two may be wrong."""
    model = load_model(path, kind)
    flawed = _flawed_faces(model)
    if flawed and kind == "iges":
        with contextlib.suppress(InputError):
            other = load_model(path, kind, trim_in_space=True)
            if (fewer := _flawed_faces(other)) < flawed:
                model, flawed = other, fewer
    if flawed:
        model.warnings.append(f"{flawed} surfaces have faulty edges. Look at the picture that `hydro check` draws.")
    return model


def _flawed_faces(model: Model) -> int:
    return sum(not BRepCheck_Analyzer(face).IsValid() for face in _shapes(model.shape, TopAbs_FACE))


def _shapes(shape: Any, *kind_and_avoid: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, *kind_and_avoid)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _compound(shapes: list[Any]) -> Any:
    compound, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(compound)
    for shape in shapes:
        builder.Add(compound, shape)
    return compound


def _size(shape: Any) -> float:
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(_compound(list(_shapes(shape, TopAbs_FACE))), box, False, False)
    size = math.inf if box.IsVoid() else max(np.subtract(box.CornerMax().Coord(), box.CornerMin().Coord()))
    if not 0 < size < inputs.MAX_MAGNITUDE:
        raise InputError("a surface in it has no bounds", "Export the hull's trimmed surfaces alone.")
    return float(size)


def _sewn(shape: Any, tolerance: float) -> Any:
    """Loose surfaces that share an edge are made to share its points, so that their meshes meet."""
    loose = list(_shapes(shape, TopAbs_FACE, TopAbs_SOLID))
    if len(loose) > 1:
        sewing = BRepBuilderAPI_Sewing(tolerance)
        for face in loose:
            sewing.Add(face)
        sewing.Perform()
        sewn = list(_shapes(sewing.SewedShape(), TopAbs_FACE))
        loose = sewn if len(sewn) == len(loose) else loose
    return _compound([*_shapes(shape, TopAbs_SOLID), *loose])


def _face_mesh(face: Any, gap: float, size: float, file_unit: float) -> Mesh:
    location = TopLoc_Location()
    found = BRep_Tool.Triangulation_s(_as_face(face), location)
    mesh = Mesh.of_triangles([])
    if found is not None and found.NbTriangles():
        inputs.check_triangles(found.NbTriangles())
        move = location.Transformation()
        matrix = np.array([[move.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
        vertices = np.array([found.Node(index + 1).Coord() for index in range(found.NbNodes())])
        faces = np.array([found.Triangle(index + 1).Get() for index in range(found.NbTriangles())], dtype=np.int64)
        mesh = Mesh(vertices @ matrix[:, :3].T + matrix[:, 3], faces - 1)
    # The mesher can leave out all or part of a surface without a word.
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties, 1e-4)
    area, meshed = abs(properties.Mass()), float(np.linalg.norm(mesh.area_vectors, axis=1).sum())
    if abs(area - meshed) > 0.03 * area + 4 * gap * math.sqrt(area) + 1e-8 * size**2:
        x, y, z = np.array(properties.CentreOfMass().Coord()) / file_unit
        raise InputError(
            f"the surface round ({x:.6g}, {y:.6g}, {z:.6g}) cannot be meshed whole",
            "Rebuild or retrim it, try another --tessellation, or export the hull as a mesh.",
        )
    return mesh.flipped() if face.Orientation() == TopAbs_REVERSED else mesh


def main() -> None:
    try:
        mesh, answer = tessellate("model", **json.loads(sys.argv[1]))
        np.save("vertices.npy", mesh.vertices)
        np.save("faces.npy", mesh.faces)
    except InputError as error:
        answer = {"fault": [error.cause, error.remedy, error.place]}
    Path("answer.json").write_text(json.dumps(answer), encoding="utf-8")


if __name__ == "__main__":
    main()
