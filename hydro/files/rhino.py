"""Rhino's 3DM: its meshes, and the render meshes that it saves with surfaces."""

import importlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.files.cad import require_extra
from hydro.geometry.mesh import Mesh
from hydro.geometry.surface import Surface

_UNITS = {"Meters": "m", "Centimeters": "cm", "Millimeters": "mm", "Feet": "ft", "Inches": "in"}
_DEEPEST_BLOCK = 20
_MOST_OBJECTS = 200_000
_SHADE = "In Rhino, shade the view and save without 'Save small'; or export it as IGES or STEP."


def read_3dm(data: bytes) -> Surface:
    require_extra("rhino3dm", "3DM")
    rhino3dm = importlib.import_module("rhino3dm")  # its own type stubs are wrong

    if not data.startswith(b"3D Geometry File Format"):
        raise InputError("it is not a Rhino 3DM file", "Save it again from Rhino.", "byte 1")
    model = rhino3dm.File3dm.FromByteArray(data)
    # A whole file ends with a mark that gives its length.
    if model is None or b"\xff\x7f\x00\x00" not in data[-64:]:
        raise InputError("it is damaged or cut short", "Save or copy it again.", f"byte {len(data):,}")
    scene = _Scene(model, rhino3dm)
    meshes = list(scene.meshes([item for item in model.Objects if not item.Attributes.IsInstanceDefinitionObject]))
    if not meshes:
        raise InputError("there are no visible meshes or surfaces in it", "Show the hull's layer, and save it again.")
    mesh, warnings = Mesh.joined(meshes), []
    system = model.Settings.ModelUnitSystem
    units = _UNITS.get(system.name)
    if units is None and system.name in ("None", "Unset", "CustomUnits"):
        warnings.append("The file names no usual unit of length. Check the hull's size; --units sets it.")
    elif units is None:
        metres = rhino3dm.UnitSystem.UnitScale(system, rhino3dm.UnitSystem.Meters)
        mesh, units = Mesh(mesh.vertices * metres, mesh.faces), "m"
    steps = [f"read {len(meshes):,} meshes from Rhino"]
    if scene.hidden:
        steps.append(f"left out {scene.hidden:,} hidden objects")
    if scene.rendered:
        warnings.append(
            "Surfaces were taken as Rhino's render meshes, which may be coarse. IGES or STEP is more exact."
        )
    return Surface(mesh, units, steps=tuple(steps), warnings=tuple(warnings))


class _Scene:
    """Walks the visible objects, and counts what it meets."""

    def __init__(self, model: Any, rhino: Any) -> None:
        self.model, self.rhino = model, rhino
        self.objects = {item.Attributes.Id: item for item in model.Objects}
        self.layers = {layer.Index: layer for layer in model.Layers}
        self.parents = {layer.Id: layer for layer in self.layers.values()}
        self.hidden = self.visited = self.triangles = 0
        self.rendered = False

    def meshes(self, items: list[Any], matrix: Floats | None = None, depth: int = 0) -> Iterator[Mesh]:
        matrix = np.eye(4) if matrix is None else matrix
        for item in items:
            self.visited += 1
            if depth > _DEEPEST_BLOCK or self.visited > _MOST_OBJECTS:
                raise InputError("its blocks are too many or too deeply nested", "Save the hull alone.", _name(item))
            if not self._visible(item.Attributes):
                self.hidden += 1
            elif isinstance(item.Geometry, self.rhino.InstanceReference):
                move = [[getattr(item.Geometry.Xform, f"M{row}{column}") for column in range(4)] for row in range(4)]
                yield from self.meshes(self._members(item), matrix @ move, depth + 1)
            else:
                yield from (self._placed(found, matrix) for found in self._saved_meshes(item))

    def _visible(self, attributes: Any) -> bool:
        layer = self.layers.get(attributes.LayerIndex)
        for _ in self.layers:
            if layer is None or not layer.Visible:
                break
            layer = self.parents.get(layer.ParentLayerId)
        on_paper = attributes.ActiveSpace == self.rhino.ActiveSpace.PageSpace
        return attributes.Visible and not on_paper and (layer is None or layer.Visible)

    def _members(self, item: Any) -> list[Any]:
        block = self.model.InstanceDefinitions.FindId(item.Geometry.ParentIdefId)
        members = [self.objects.get(member) for member in block.GetObjectIds()] if block else []
        if not members or None in members:
            raise InputError("this block's objects are not in the file", "Embed or explode it in Rhino.", _name(item))
        return members

    def _saved_meshes(self, item: Any) -> list[Any]:
        rhino, geometry = self.rhino, item.Geometry
        if isinstance(geometry, rhino.Mesh):
            return [geometry]
        if isinstance(geometry, rhino.Brep):
            found = [geometry.Faces[index].GetMesh(rhino.MeshType.Any) for index in range(len(geometry.Faces))]
        elif isinstance(geometry, rhino.Extrusion):
            found = [geometry.GetMesh(rhino.MeshType.Any)]
        elif isinstance(geometry, rhino.Surface | rhino.SubD) or geometry is None:
            raise InputError(
                "this object has no mesh that can be read", "Mesh it in Rhino, or export it as STEP.", _name(item)
            )
        else:
            return []  # curves, points and annotation
        if any(mesh is None or not len(mesh.Faces) for mesh in found):
            raise InputError("this surface was saved without a mesh", _SHADE, _name(item))
        self.rendered = True
        return found

    def _placed(self, source: Any, matrix: Floats) -> Mesh:
        quads = np.array([source.Faces[index] for index in range(len(source.Faces))], dtype=np.int64).reshape(-1, 4)
        faces = np.concatenate([quads[:, :3], quads[quads[:, 2] != quads[:, 3]][:, [0, 2, 3]]])
        self.triangles += len(faces)
        inputs.check_triangles(self.triangles)
        points = (source.Vertices.Point3dAt(index) for index in range(len(source.Vertices)))
        vertices = np.array([(point.X, point.Y, point.Z) for point in points]).reshape(-1, 3)
        mesh = Mesh(vertices @ matrix[:3, :3].T + matrix[:3, 3], faces)
        return mesh.flipped() if np.linalg.det(matrix) < 0 else mesh


def _name(item: Any) -> str:
    attributes = item.Attributes
    return f"object {excerpt(attributes.Name)} ({attributes.Id})" if attributes.Name else f"object {attributes.Id}"
