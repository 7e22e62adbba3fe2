import gc
import subprocess
import sys

import numpy as np
import pytest

import hydro
from hydro.errors import InputError
from hydro.files.rhino import read_3dm

from support import BOX_KN, block, box_kn

rhino = pytest.importorskip("rhino3dm")


def mesh_of(source):
    mesh = rhino.Mesh()
    for vertex in source.vertices:
        mesh.Vertices.Add(*vertex)
    for face in source.faces.tolist():
        mesh.Faces.AddFace(*face)
    return mesh


def saved(model, tmp_path):
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Meters
    model.Write(str(tmp_path / "hull.3dm"), 7)
    return tmp_path / "hull.3dm"


def test_visible_meshes_alone_are_read(tmp_path):
    model, layer, attributes = rhino.File3dm(), rhino.Layer(), rhino.ObjectAttributes()
    model.Layers.AddLayer("Hull", (0, 0, 0, 255))
    layer.Name, layer.Visible = "Old", False
    attributes.LayerIndex = model.Layers.Add(layer)
    model.Objects.AddMesh(mesh_of(block()))
    model.Objects.AddMesh(mesh_of(block(y1=30)), attributes)
    model.Objects.AddPoint(1, 2, 300)
    hull = hydro.load_hull(saved(model, tmp_path))
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=1e-6)
    assert any("1 hidden" in step for step in hull.repairs)


def test_blocks_lie_where_their_instances_put_them(tmp_path):
    model = rhino.File3dm()
    index = model.InstanceDefinitions.Add(
        "Hull", "", "", "", rhino.Point3d(0, 0, 0), (mesh_of(block(y0=2)),), (rhino.ObjectAttributes(),)
    )
    mirror = rhino.Transform(1.0)
    mirror.M11 = -1
    for move in (rhino.Transform.Translation(5, 0, 0), mirror):
        model.Objects.AddInstanceObject(rhino.InstanceReference(model.InstanceDefinitions.FindIndex(index).Id, move))
    mesh = read_3dm(saved(model, tmp_path).read_bytes()).mesh
    assert (mesh.bounds.tolist(), mesh.volume) == ([[0, -10, 0], [105, 10, 10]], pytest.approx(16000))


# rhino3dm frees a mesh twice after SetMesh, so the file is written by a process that never cleans up.
WRITE_SHADED_BOX = """
import os, sys, rhino3dm as rhino
model, brep = rhino.File3dm(), rhino.Brep.CreateFromBoundingBox(rhino.BoundingBox(0, -10, 0, 100, 10, 10))
quads = [rhino.Mesh() for _ in range(6)]
for index, quad in enumerate(quads):
    face = brep.Faces[index]
    u, v = face.Domain(0), face.Domain(1)
    for at in ((u.T0, v.T0), (u.T1, v.T0), (u.T1, v.T1), (u.T0, v.T1)):
        point = face.PointAt(*at)
        quad.Vertices.Add(point.X, point.Y, point.Z)
    quad.Faces.AddFace(0, 1, 2, 3)
    face.SetMesh(quad, rhino.MeshType.Render)
model.Objects.AddBrep(brep)
model.Settings.ModelUnitSystem = rhino.UnitSystem.Meters
model.Write(sys.argv[1], 7)
os._exit(0)
"""


def test_the_render_meshes_of_a_brep(tmp_path):
    subprocess.run([sys.executable, "-c", WRITE_SHADED_BOX, tmp_path / "hull.3dm"], check=True)
    hull = hydro.load_hull(tmp_path / "hull.3dm")
    gc.collect()
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=1e-6)
    assert "render meshes" in hull.warnings[0]


def test_a_brep_without_a_mesh_is_named(tmp_path):
    model, attributes = rhino.File3dm(), rhino.ObjectAttributes()
    attributes.Name = "Skeg"
    model.Objects.AddMesh(mesh_of(block()))
    model.Objects.AddBrep(rhino.Brep.CreateFromBoundingBox(rhino.BoundingBox(0, -1, -1, 9, 1, 0)), attributes)
    with pytest.raises(InputError, match=r"object 'Skeg'.*without a mesh"):
        hydro.load_hull(saved(model, tmp_path))


def test_a_file_cut_short_is_refused(tmp_path):
    model = rhino.File3dm()
    model.Objects.AddMesh(mesh_of(block()))
    data = saved(model, tmp_path).read_bytes()
    for size in np.linspace(30, len(data) - 30, 8, dtype=int):
        with pytest.raises(InputError, match="cut short"):
            read_3dm(data[:size])
