import contextlib
import importlib.util
import json
import math
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.errors import InputError
from hydro.files.cad_syntax import checked_iges, checked_step

from support import BOX_KN, box_kn, corpus_hull, run


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """A cylinder of 5 m radius and 40 m length, lying on the baseline, and the usual box."""
    pytest.importorskip("OCP")
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
    from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
    from OCP.IGESControl import IGESControl_Writer
    from OCP.Interface import Interface_Static
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    folder = tmp_path_factory.mktemp("cad")
    shapes = {
        "cylinder": BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(0, 0, 5e3), gp_Dir(1, 0, 0)), 5e3, 40e3).Shape(),
        "box": BRepPrimAPI_MakeBox(gp_Pnt(0, -10e3, 0), 100e3, 20e3, 10e3).Shape(),
    }
    for (name, shape), iges_unit, step_unit in zip(shapes.items(), ("M", "FT"), ("MM", "INCH"), strict=True):
        iges = IGESControl_Writer(iges_unit, 0)
        iges.AddShape(shape)
        iges.Write(str(folder / f"{name}.igs"))
        STEPControl_Writer()  # the first one defines the setting
        Interface_Static.SetCVal_s("write.step.unit", step_unit)
        step = STEPControl_Writer()
        step.Transfer(shape, STEPControl_AsIs)
        step.Write(str(folder / f"{name}.stp"))
    return folder


def meshed(path):
    """Without the cost of another process."""
    from hydro.files.cad_worker import tessellate

    kind = "iges" if path.suffix == ".igs" else "step"
    return tessellate(str(path), kind=kind, units=None, scale=1.0, tessellation=None)


def test_a_cylinder_is_within_a_millimetre_and_the_json_is_clean(models):
    command = [sys.executable, "-m", "hydro", "kn", models / "cylinder.igs", "--drafts", "0.5,5,9", "--json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert result["basis"]["frame"]["units"] == "m"
    assert len(result["rows"]) > 3
    for row in result["rows"]:  # buoyancy passes through the axis
        assert row["kn_m"] == pytest.approx(5 * math.sin(math.radians(row["heel_deg"])), abs=1e-3)


def test_a_step_box_in_inches(models):
    hull = hydro.load_hull(models / "box.stp")
    assert (hull.frame.units, box_kn(hull)) == ("in", pytest.approx(BOX_KN, abs=1e-6))


def test_an_iges_box_in_feet(models):
    mesh, about = meshed(models / "box.igs")
    assert (about["units"], mesh.extents * 0.3048) == ("ft", pytest.approx([100, 20, 10]))


def test_the_tessellation_is_in_metres_at_full_scale(models):
    hull = hydro.load_hull(models / "cylinder.stp", scale=10, tessellation=0.05)
    middles = (hull.mesh.triangles + np.roll(hull.mesh.triangles, 1, axis=1)) / 2
    sides = middles[abs(hull.mesh.area_vectors[:, 0]) < 1e-6].reshape(-1, 3)
    assert 0.01 < (50 - np.hypot(sides[:, 1], sides[:, 2] - 50)).max() <= 0.05
    assert any("0.05 m" in step for step in hull.repairs)


@pytest.mark.parametrize(
    ("name", "pattern", "new", "message"),
    [
        ("box.igs", r"(?s)P0000030.*", "", r"line \d+: .*cut short"),
        ("box.igs", r".*P0000012\n", "", r"line \d+: lines are missing"),
        ("box.igs", r"(?m)^110,0\.", "110,x.", r"line \d+, entity D\d+: 'x.' is not a number"),
        ("box.stp", r"(?s)#200 =.*", "", r"line \d+: it is cut short"),
        ("box.stp", r"#23 =.*\n", "", r"line \d+: entity #23 is used"),
    ],
)
def test_damaged_text_names_the_line(models, tmp_path, name, pattern, new, message):
    (tmp_path / name).write_text(re.sub(pattern, new, (models / name).read_text("latin-1"), count=1), "latin-1")
    result = run("hydrostatics", tmp_path / name)
    assert result.status == 2
    assert re.search(message, " ".join(result.err.split()))


@pytest.mark.parametrize(
    ("name", "pattern", "new"),
    [
        ("box.stp", r"= PLANE\(", "= PLAIN("),
        ("cylinder.stp", r"(CYLINDRICAL_SURFACE\('',#\d+,)", r"\1-"),
        ("box.igs", r"(?m)^144,5,", "144,9,"),
    ],
)
def test_a_surface_that_fails_is_named_and_not_dropped(models, tmp_path, name, pattern, new):
    (tmp_path / name).write_text(re.sub(pattern, new, (models / name).read_text("latin-1"), count=1), "latin-1")
    with pytest.raises(InputError, match=r"entity [#D]\d+"):
        meshed(tmp_path / name)


@pytest.mark.parametrize("name", ["hull.igs", "hull.step", "hull.3dm"])
def test_without_the_extra_the_message_gives_the_command(name, tmp_path, monkeypatch):
    (tmp_path / name).write_bytes(b"a hull")
    monkeypatch.setattr(importlib.util, "find_spec", lambda module: None)
    with pytest.raises(InputError, match=r'pip install "\.\[cad\]"'):
        hydro.load_hull(tmp_path / name)


@settings(max_examples=100)
@given(st.integers(0, 6000), st.integers(0, 90), st.binary(max_size=5))
def test_spoiled_text_is_passed_on_or_refused(models, start, length, patch):
    for name, check, mark in (("cylinder.igs", checked_iges, "T"), ("cylinder.stp", checked_step, "END-ISO")):
        data = (models / name).read_bytes()
        with contextlib.suppress(InputError):
            assert mark in check(data[:start] + patch + data[start + length :]).split("\n")[-2]


@pytest.mark.parametrize(
    ("name", "flags", "draft", "volume"),
    [("sysser01.igs", {}, 0.12704, 0.0376136), ("series60.iges", {"forward": "-x"}, 6.526, 7690)],
)
def test_public_hulls_have_their_published_volumes(name, flags, draft, volume):
    pytest.importorskip("OCP")
    (row,) = hydro.hydrostatics(corpus_hull(name, **flags), drafts=[draft]).rows
    assert row["volume_m3"] == pytest.approx(volume, rel=5e-3)
