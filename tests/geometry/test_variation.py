from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro
from hydro.geometry.hull import Mending
from hydro.geometry.slicing import sliced
from hydro.geometry.solids import to_mesh

from support import BOX_KN, HULLS, as_solid, as_trimesh, block, box_kn, corpus_hull, from_solid


def form(hull, draft):
    """Cp, and LCB in % of Lpp from midships, by manifold3d's booleans."""
    solid = as_solid(hull.solids[0][0])
    wet = solid.trim_by_plane((0, 0, -1), -draft)
    aft, _, forward, _ = solid.slice(draft).bounds()
    midship_area = wet.rotate((0, -90, 0)).slice(hull.midships + 1e-7).area()
    lcb = from_solid(wet).center_mass[0]
    return np.array([wet.volume() / ((forward - aft) * midship_area), 100 * (lcb - hull.midships) / hull.lpp])


def assert_reaches(parent, draft, cp, lcb, **scales):
    varied = hydro.vary_hull(parent, cp_change=cp, lcb_change=lcb, draft=draft, **scales)
    assert form(varied, draft) - form(hydro.vary_hull(parent, **scales), draft) == pytest.approx([cp, lcb], abs=2e-6)
    assert as_trimesh(varied.mesh).is_volume


def test_a_scaled_box_matches_its_closed_form(box):
    hull = hydro.vary_hull(box, length_scale=1.2, breadth_scale=0.8, depth_scale=1.5)
    (row,) = hydro.hydrostatics(hull, drafts=5).rows
    assert (hull.ap, hull.fp, hull.depth) == pytest.approx((0, 120, 15))
    assert [row[key] for key in ("volume_m3", "lcb_m", "kmt_m")] == pytest.approx([120 * 16 * 5, 60, 2.5 + 16**2 / 60])


def test_a_box_scaled_into_the_known_one_has_its_kn():
    small = hydro.make_hull("box", length=50, breadth=25, depth=2)
    assert box_kn(hydro.vary_hull(small, length_scale=2, breadth_scale=0.8, depth_scale=5)) == pytest.approx(
        BOX_KN, abs=1e-6
    )


@given(st.floats(-0.04, 0.04), st.floats(-1.2, 1.2), st.floats(5.1, 9.9))
def test_lackenby_reaches_cp_and_lcb_and_stays_closed(cargo, cp, lcb, draft):
    assert_reaches(cargo, draft, cp, lcb, length_scale=1.1, depth_scale=0.9)


@pytest.mark.parametrize(("shape", "draft"), [("wigley", 6.25), ("catamaran", 1.5)])
def test_lackenby_on_other_shapes(shape, draft):
    assert_reaches(hydro.make_hull(shape), draft, 0.03, -1.0)


@pytest.mark.parametrize(("name", "draft"), [("dtmb5415.stl", 6.15), ("kvlcc2-broken.stl", 20.8)])
def test_lackenby_on_public_hulls(name, draft):
    assert_reaches(corpus_hull(name), draft, -0.02, 0.8)


def test_a_coarse_hull_is_cut_before_it_is_shifted():
    # A rhombus in plan has vertices only where nothing moves. With stations moved by c·s·(1 − s), Cp gains
    # c/6, less the 1 % that ten straight pieces miss; and the station at s = 0.5 moves 50·c/4 m.
    rhombus = block(-50, 50, -10, 10)
    rhombus.vertices[:, :2] = (rhombus.vertices[:, :2] / [50, 10]) @ [[25, 5], [-25, 5]]
    parent = hydro.load_hull(rhombus)
    assert_reaches(parent, 5, 0.05, 1.0)
    fuller = hydro.vary_hull(parent, cp_change=0.05, draft=5)
    x, y, _ = fuller.mesh.vertices.T
    assert x[np.isclose(y, 5) & (x > 0)] == pytest.approx(25 + 12.5 * 0.3 / 0.99)


def test_slicing_keeps_the_surface(cargo):
    stations = np.array([-3.0, 0, 17.3, 70, float(cargo.mesh.vertices[5, 0]), 500])
    before, after = as_trimesh(cargo.mesh), as_trimesh(sliced(cargo.mesh, stations))
    assert after.is_volume
    assert (after.volume, after.area) == pytest.approx((before.volume, before.area), rel=1e-12)
    x = after.triangles[:, :, :1]
    assert not ((x.min(axis=1) < stations - 1e-6) & (x.max(axis=1) > stations + 1e-6)).any()


def test_all_that_a_ship_file_adds_is_scaled():
    parent = hydro.load_hull(HULLS / "cargo.toml")
    parent = replace(parent, mending=Mending(deck=np.array([[70.0, 11, 12.5]])))
    hull = hydro.vary_hull(parent, length_scale=2, breadth_scale=1.5, depth_scale=0.5)
    old, new = parent.arrangement, hull.arrangement
    assert hull.body.volume == pytest.approx(1.5 * parent.body.volume)
    assert new.opening_points == pytest.approx(old.opening_points * [2, 1.5, 0.5])
    assert new.wind.profiles[0] == pytest.approx(old.wind.profiles[0] * [2, 0.5])
    assert new.wind.keel_area == pytest.approx(3 * old.wind.keel_area)
    assert new.tanks["Fuel P"].body.volume == pytest.approx(1.5 * old.tanks["Fuel P"].body.volume)
    assert hull.mending.deck.tolist() == [[140, 16.5, 6.25]]
    spaces = [*new.tanks.values(), *new.compartments.values()]
    assert new.damage and all(space in spaces for case in new.damage.values() for space in case)
    assert hull.basis()["hull_file"] == "cargo.stl, varied (length_scale 2, breadth_scale 1.5, depth_scale 0.5)"


def test_tanks_and_openings_follow_the_shifted_sections():
    parent = hydro.load_hull(HULLS / "cargo.toml")
    hull = hydro.vary_hull(parent, cp_change=-0.04, lcb_change=1, draft=9)
    assert_reaches(parent, 9, -0.04, 1)
    for tank in hull.arrangement.tanks.values():
        outside = as_solid(tank.mesh) - as_solid(hull.solids[0][0])
        assert outside.volume() < 1e-6 * tank.mesh.volume
    # The vent at x = 20 stands on the poop, which runs from 4 to 24 m, and the deckhouse ends with it.
    poop = to_mesh(as_solid(hull.solids[0][0]).trim_by_plane((0, 0, 1), 15.4).trim_by_plane((-1, 0, 0), -70))
    assert poop.bounds[1, 0] > 25
    assert hull.arrangement.wind.profiles[0][:, 0].max() == pytest.approx(poop.bounds[1, 0])
    assert 3 < poop.bounds[1, 0] - hull.arrangement.opening_points[0, 0] < 5


@pytest.mark.parametrize(
    ("shape", "asked", "message"),
    [
        ("box", {"cp_change": -0.02, "draft": 4}, "sections all have one area"),
        ("cargo", {"cp_change": 0.3, "draft": 8}, "this hull's limits are"),
        ("cargo", {"lcb_change": 1}, "depend on the draft"),
        ("cargo", {"lcb_change": 1, "draft": 40}, "no waterline"),
        ("cargo", {"cp_change": 2, "draft": 8}, "too high"),
        ("box", {"breadth_scale": -1}, "not positive"),
        ("box", {"depth_scale": float("nan")}, "not a finite number"),
    ],
)
def test_what_cannot_be_done_is_refused(shape, asked, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.vary_hull(hydro.make_hull(shape), **asked)
