import gzip
import struct

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.files import disk

from support import BOX_KN, block, box_kn, run

BINARY = block().export(file_type="stl")
TEXT = block().export(file_type="stl_ascii")
OBJ = block().export(file_type="obj")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("Hull.v2.STL", BINARY),
        ("solid.stl", b"solid hull".ljust(80) + BINARY[80:]),
        ("uncounted.stl", BINARY[:80] + bytes(4) + BINARY[84:]),
        ("packed.stl.gz", gzip.compress(BINARY)),
        ("text.stl", TEXT.encode()),
        ("windows.stl", TEXT.upper().replace("\n", "\r\n").replace(".", ",").encode("utf-8-sig")),
        ("wide.stl", TEXT.encode("utf-16")),
        ("hull.obj", OBJ.encode()),
        ("wide.obj", OBJ.encode("utf-16")),
        ("hull.ply", block().export(file_type="ply")),
        ("text.ply", block().export(file_type="ply", encoding="ascii")),
        ("hull.off", block().export(file_type="off").encode()),
        ("hull.glb", block().export(file_type="glb")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_form_of_the_box_reads_the_same(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    hull = hydro.load_hull(tmp_path / name)
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=1e-6)
    assert hull.warnings == ()


@pytest.mark.parametrize("suffix", [".stl", ".obj", ".ply", ".off", ".glb", ".3mf"])
def test_a_saved_hull_loads_again(tmp_path, box, suffix):
    hydro.save(box, tmp_path / f"box{suffix}")
    assert box_kn(hydro.load_hull(tmp_path / f"box{suffix}")) == pytest.approx(BOX_KN, abs=1e-6)


def test_flags_place_the_hull():
    model = trimesh.Trimesh(block().vertices[:, [1, 2, 0]] * [-1, 1, -1] / 0.3048 / 50 + [0, 7, 0], block().faces)
    hull = hydro.load_hull(model, units="ft", scale=50, forward="-z", up="y", baseline=7, ap=5, fp=95)
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=1e-6)
    assert (hull.lpp, *hull.mesh.bounds[:, 0]) == pytest.approx((90, 0, 100))


@pytest.mark.parametrize(("keel", "expected"), [(-0.3, -0.3), (-4, 0), (30, 0)])
def test_an_implausible_baseline_moves_to_the_keel_with_a_warning(keel, expected):
    hull = hydro.load_hull(block(z0=keel, z1=keel + 10))
    assert hull.mesh.bounds[0, 2] == pytest.approx(expected)
    assert any("--baseline" in warning for warning in hull.warnings) == (expected == 0)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("none.stl", None, "no such file"),
        ("empty.stl", b"", "empty"),
        ("short.stl", BINARY[:300], "4 of its 12"),
        ("short-text.stl", TEXT[: len(TEXT) // 2].encode(), "cut short"),
        ("short.stl.gz", gzip.compress(BINARY)[:60], "cut short"),
        ("nan.stl", BINARY[:96] + struct.pack("<f", np.nan) + BINARY[100:], "face 1"),
        ("nan-text.stl", TEXT.replace("100.0", "nan", 1).encode(), "line"),
        ("huge.stl", BINARY[:80] + struct.pack("<I", 10_000_001) + BINARY[84:], "10,000,000"),
        ("stray.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "face 1"),
        ("word.obj", b"v 0 0 0\nv 1 x 0\n", "line 2"),
        ("short.ply", block().export(file_type="ply")[:-40], "cut short"),
        ("short.glb", block().export(file_type="glb")[:-40], "cut short"),
        ("short.3mf", b"PK\x03\x04 and no more", "cut short"),
        ("hull.dwg", b"AC1032", ".stl"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, name, data, words):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    done = run("kn", tmp_path / name)
    assert (done.status, done.out) == (2, "")
    assert name in done.err
    assert words in done.err


def test_a_gzip_bomb_is_refused(monkeypatch):
    monkeypatch.setattr(disk.check_size, "__defaults__", (2**20, ""))
    with pytest.raises(hydro.InputError, match="larger than the limit"):
        disk.gunzip(gzip.compress(bytes(2**21)))


@settings(max_examples=150)
@given(
    st.sampled_from([(".stl", BINARY), (".stl", TEXT.encode()), (".obj", OBJ.encode())]),
    st.floats(0, 1),
    st.integers(0, 60),
    st.binary(max_size=6),
)
def test_a_damaged_file_gives_a_closed_hull_or_a_message(tmp_path_factory, sample, where, lost, noise):
    suffix, data = sample
    path, start = tmp_path_factory.getbasetemp() / f"damaged{suffix}", int(where * len(data))
    path.write_bytes(data[:start] + noise + data[start + lost :])
    try:
        hull = hydro.load_hull(path)
    except hydro.InputError as error:
        assert path.name in str(error)
    else:
        assert hull.body.volume > 0
