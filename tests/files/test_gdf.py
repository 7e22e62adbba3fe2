import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro.errors import InputError
from hydro.files.gdf import read_gdf

from support import corpus, run


def box_gdf(isx=0, isy=0, *, side=1, gravity=9.80665, lid=False):
    """The wetted part of a box of 100 × 20 m at 4 m draft."""
    x0, x1, (y0, y1) = 0 if isx else -50, 50, sorted([0 if isy else -10 * side, 10 * side])
    plan = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    panels = [[(x, y, -4) for x, y in plan[::-1]]] + [[(x, y, 0) for x, y in plan]] * lid
    for a, b in zip(plan, plan[1:] + plan[:1], strict=True):
        if not (a[0] == b[0] == 0 or a[1] == b[1] == 0):
            panels.append([(*a, -4), (*b, -4), (*b, 0), (*a, 0)])
    body = "".join(f"{x:.1f} {y:.1f} {z:.1f}\n" for panel in panels for x, y, z in panel)
    return f"Box\n7.5 {gravity} ULEN GRAV\n{isx} {isy} ISX ISY\n{len(panels)}\n{body}"


def volume_under_water(mesh):
    return np.einsum("ij,ij", mesh.triangles[:, 0], mesh.area_vectors) / 3


@pytest.mark.parametrize(("isx", "isy", "side"), [(0, 0, 1), (0, 1, 1), (0, 1, -1), (1, 0, 1), (1, 1, 1)])
def test_whole_half_or_quarter_is_the_same_box(isx, isy, side, tmp_path):
    (tmp_path / "box.gdf").write_text(box_gdf(isx, isy, side=side), encoding="utf-8")
    (row,) = run("hydrostatics", tmp_path / "box.gdf", "--drafts", "4", "--json").json["rows"]
    assert [row["volume_m3"], row["kb_m"], row["bmt_m"]] == pytest.approx([8000, 2, 25 / 3])


def test_fortran_numbers_a_blank_title_and_a_lid():
    content = box_gdf(1, 1, gravity=32.174, lid=True).replace("Box", "").replace("50.0 ", "0.5D+02, ")
    surface = read_gdf(content.replace(".0\n", ".0 ").encode())
    assert (surface.units, surface.wetted_only) == ("ft", True)
    assert volume_under_water(surface.mesh) == pytest.approx(8000)
    assert np.linalg.norm(surface.mesh.area_vectors, axis=1).sum() == pytest.approx(2000 + 4 * 240)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n5\n", "\n5 1 NPATCH IGDEF\n", "line 4: it is a higher-order"),
        ("\n5\n", "\n6\n", "line 24: it is cut short"),
        ("\n5\n", "\n4\n", "line 21: more numbers"),
        ("0 0 ISX", "0 1 ISX", "line 3: ISY is 1, yet"),
        ("0 0 ISX", "0 2 ISX", "line 3: the symmetry flags"),
        ("-4.0", "NaN", "line 5: 'NaN'"),
    ],
)
def test_faults_name_the_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read_gdf(box_gdf().replace(old, new).encode())


@settings(max_examples=200)
@given(st.integers(0, 200), st.integers(0, 30), st.text("0123456789 .,-eD\nx", max_size=6))
def test_a_spoiled_file_is_read_or_refused(start, length, patch):
    content = box_gdf(1, 1)
    with contextlib.suppress(InputError):
        assert np.isfinite(read_gdf((content[:start] + patch + content[start + length :]).encode()).mesh.bounds).all()


def test_the_tanker_has_the_volume_that_wamit_gives():
    (row,) = run("hydrostatics", corpus("tanker.gdf"), "--drafts", "10", "--json").json["rows"]
    assert row["volume_m3"] == pytest.approx(92314, rel=5e-4)
