import math

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

import hydro
from hydro.kernels.threads import single_thread

from support import (
    BOX_KN,
    as_solid,
    block,
    box_kn,
    corpus_hull,
    corpus_rows,
    float_by_booleans,
    from_solid,
    kn_of,
    upward,
)


def semi_submersible():
    parts = [block(0, 80, side - 6, side + 6, 0, 7) for side in (-25, 25)]
    parts += [block(x - 5, x + 5, side - 5, side + 5, 5, 30) for x in (12, 68) for side in (-25, 25)]
    solid = as_solid(block(5, 75, -32, 32, 28, 35))
    for part in parts:
        solid += as_solid(part)
    return hydro.load_hull(from_solid(solid))


def lopsided():
    return hydro.load_hull(from_solid(as_solid(block()) + as_solid(block(20, 60, 5, 14, 3, 10))))


def test_box(box):
    assert box_kn(box) == pytest.approx(BOX_KN, abs=1e-6)


@given(st.floats(0, 21.8))
def test_box_is_wall_sided_until_the_bilge_emerges(box, heel):
    angle = math.radians(heel)
    expected = math.sin(angle) * (2 + 25 / 3 * (1 + math.tan(angle) ** 2 / 2))
    assert hydro.cross_curves(box, drafts=[4], heels=[heel, -heel]).kn[0, 0] == pytest.approx([expected, -expected])


def test_a_far_origin_costs_no_digits():
    hull = hydro.load_hull(block(100_000, 100_100), units="m")
    assert box_kn(hull) == pytest.approx(BOX_KN, abs=1e-6)
    assert hydro.hydrostatics(hull, drafts=[4])["kml_m"][0, 0] == pytest.approx(2 + 100**2 / 48, abs=1e-9)


def test_a_row_too_heavy_to_float_spares_the_rest(box):
    table = hydro.cross_curves(box, displacements=[8200, 21_000, 8200.1], heels=[30])
    assert "20,500 t" in table.status[0, 1, 0]
    assert table.rows[1]["kn_m"] is None
    assert table.kn[0, [0, 2], 0] == pytest.approx(BOX_KN[2], abs=1e-4)
    assert not table.passed


def test_a_cell_does_not_depend_on_the_others_or_on_threads(cargo):
    heels = np.random.default_rng(0).permutation(np.r_[-170:181:17.0, 90])
    rows = {"displacements": [3000, 12_000, 29_000], "trims": [0, 2]}
    together = hydro.cross_curves(cargo, heels=heels, **rows).kn
    with single_thread():
        apart = [hydro.cross_curves(cargo, heels=[heel], **rows).kn for heel in heels]
    assert np.array_equal(together, np.concatenate(apart, axis=-1))


@pytest.mark.parametrize("heel", [30, 60, 90])
def test_with_g_aft_of_b_the_two_share_a_transverse_vertical_plane(box, heel):
    table = hydro.cross_curves(box, displacements=[8200], heels=[heel], lcg=48, vcg=6)
    pitch = math.atan(table.heeled_trim[0, 0, 0] / 100)
    buoyancy = float_by_booleans([(as_solid(block()), 1)], 8000, heel, pitch)
    ahead = np.cross([0, math.cos(math.radians(heel)), -math.sin(math.radians(heel))], upward(heel, pitch))
    assert pitch > 0
    assert (buoyancy - [48, 0, 6]) @ ahead == pytest.approx(0, abs=1e-7)
    assert table.kn[0, 0, 0] == pytest.approx(kn_of(buoyancy, heel), abs=1e-7)


def test_each_row_floats_at_its_initial_trim(cargo):
    table = hydro.cross_curves(cargo, drafts=[4, 9], heels=[0], trims=[-1, 3], vcg=8)
    assert table.heeled_trim[..., 0] == pytest.approx(np.array([[-1, -1], [3, 3]]), abs=1e-7)


def test_an_asymmetric_hull_gets_both_sides():
    hull = lopsided()
    table = hydro.cross_curves(hull, drafts=[5])
    kn = dict(zip(table.heels, table.kn[0, 0], strict=True))
    assert abs(kn[30] + kn[-30]) > 0.1
    assert "not symmetric" in hydro.cross_curves(hull, heels=[10]).warnings[0]


def test_default_rows_are_round_and_default_heels_serve_the_criteria(cargo):
    table = hydro.cross_curves(cargo)
    assert {0, 5, 10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90} <= set(table.heels)
    assert not (table.displacements % 500).any()
    assert table.passed


def test_the_stated_interpolation_error_is_true_and_rows_can_be_added_to_meet_one(cargo):
    asked = {"displacements": "4000:24000:4000", "heels": [10, 30, 60]}
    dense = hydro.cross_curves(cargo, displacements="4000:24000:10", heels=asked["heels"])

    def worst(table):
        between = [np.interp(dense.displacements[0], table.displacements[0], column) for column in table.kn[0].T]
        return abs(np.transpose(between) - dense.kn[0]).max()

    coarse = hydro.cross_curves(cargo, estimate_error=True, **asked)
    assert coarse.basis["interpolation_error_m"] == pytest.approx(worst(coarse), rel=0.01)
    assert worst(hydro.cross_curves(cargo, max_error=0.005, **asked)) <= 0.005


def test_deck_edge_angle(box):
    assert hydro.cross_curves(box, drafts=[4, 8]).angles["deck_edge_deg"][0] == pytest.approx([32.00538, 11.30993])


@given(st.integers(0, 10_000), st.floats(0.02, 0.98), st.floats(-180, 180), st.floats(-0.1, 0.1))
def test_random_hulls_agree_with_boolean_cuts(seed, share, heel, trim):
    random = np.random.default_rng(seed)
    lumps = [
        trimesh.convex.convex_hull(random.normal(size=(30, 3)) * [25, 4, 3] + random.normal(size=3) * 4) for _ in "ab"
    ]
    solid = as_solid(lumps[0]) + as_solid(lumps[1])
    hull = hydro.load_hull(from_solid(solid), baseline=0, centreplane=0, mirror=False)
    volume = share * solid.volume()
    for fixed in (True, False):
        table = hydro.cross_curves(
            hull, displacements=[1.025 * volume], heels=[heel], trims=[trim * hull.lpp], fixed_trim=fixed
        )
        pitch = math.atan(trim if fixed else table.heeled_trim[0, 0, 0] / hull.lpp)
        buoyancy = float_by_booleans([(solid, 1)], volume, heel, pitch)
        assert table.kn[0, 0, 0] == pytest.approx(kn_of(buoyancy, heel), abs=1e-6)
        if not fixed:
            across = [0, math.cos(math.radians(heel)), -math.sin(math.radians(heel))]
            lever = (buoyancy - [table.lcg[0, 0], 0, 0]) @ np.cross(across, upward(heel, pitch))
            assert lever == pytest.approx(0, abs=1e-5)


SWEPT = {
    **{shape: lambda shape=shape: hydro.make_hull(shape) for shape in ("box", "wigley", "cargo", "catamaran")},
    "semi-submersible": semi_submersible,
    "lopsided": lopsided,
    "dtmb5415": lambda: corpus_hull("dtmb5415.stl"),
    "dtc": lambda: corpus_hull("dtc.stl.gz", scale=59.407),
    "sysser01": lambda: corpus_hull("sysser01.stl"),
    "cheetah": lambda: corpus_hull("cheetah.obj"),
    "moonpool": lambda: corpus_hull("moonpool-barge.stl"),
    "z-down": lambda: corpus_hull("z-down-ship.stl", up="-z", baseline=0),
}


@pytest.mark.parametrize("name", SWEPT)
def test_a_cell_fails_only_where_no_trim_is_stable(name):
    hull = SWEPT[name]()
    volumes = hull.body.volume * np.r_[0.01, 0.02, 0.05:0.96:0.05, 0.98, 0.99]
    table = hydro.cross_curves(hull, displacements=1.025 * volumes, heels="0:180:5")
    pitches = np.radians(np.arange(-89.5, 90, 0.5))
    for _, row, column in np.argwhere(table.status != "ok"):
        heel = table.heels[column]
        buoyancy = hull.body.settle(volumes[row], heel=heel, pitch=pitches).buoyancy
        across = [0, math.cos(math.radians(heel)), -math.sin(math.radians(heel))]
        ahead = np.cross(across, [upward(heel, pitch) for pitch in pitches])
        lever = (([table.lcg[0, row], 0, 0] - buoyancy) * ahead).sum(axis=1)
        assert not ((lever[:-1] < -1e-9) & (lever[1:] > 1e-9)).any(), (volumes[row], heel)
    assert (table.status[..., table.heels <= 30] == "ok").all()


def test_dtmb_5415_agrees_with_brute_force():
    hull = corpus_hull("dtmb5415.stl")
    for row in corpus_rows("dtmb5415-kn.csv"):
        cell = {"displacements": [float(row["displacement_t"])], "heels": [float(row["heel_deg"])]}
        for mode in ("free", "fixed"):
            kn = hydro.cross_curves(hull, fixed_trim=mode == "fixed", **cell).kn.item()
            assert kn == pytest.approx(float(row[f"kn_{mode}_trim_m"]), abs=1e-6)
