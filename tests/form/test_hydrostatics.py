import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro

import spoil
from support import block, corpus_hull


def test_every_column_of_the_box(box):
    expected = {
        "trim_m": 0, "draft_m": 4, "volume_m3": 8000, "displacement_t": 8200, "lcb_m": 50, "tcb_m": 0, "kb_m": 2,
        "waterplane_area_m2": 2000, "lcf_m": 50, "tpc_t_cm": 20.5, "mct_tm_cm": 8200 * 625 / 3 / 10_000,
        "bmt_m": 25 / 3, "bml_m": 625 / 3, "kmt_m": 31 / 3, "kml_m": 631 / 3, "wetted_area_m2": 2960,
        "lwl_m": 100, "bwl_m": 20, "cb": 1, "cp": 1, "cm": 1, "cw": 1, "status": "ok",
    }  # fmt: skip
    assert hydro.hydrostatics(box, drafts=[4]).rows[0] == pytest.approx(expected, abs=1e-9)
    assert hydro.hydrostatics(box, displacements=[8200]).rows[0] == pytest.approx(expected, abs=1e-8)


def test_values_are_continuous_across_a_row_of_vertices_and_at_keel_and_deck():
    hull = hydro.load_hull(spoil.soup(spoil.subdivided(np.array(block().triangles))))
    drafts = np.array([0, 5 - 1e-9, 5, 5 + 1e-9, 10])
    table = hydro.hydrostatics(hull, drafts=drafts)
    assert table["volume_m3"][0] == pytest.approx(2000 * drafts, abs=1e-8)
    assert table["waterplane_area_m2"][0] == pytest.approx(2000)


def test_a_sunken_box_has_no_waterplane(box):
    row = hydro.hydrostatics(box, drafts=[12]).rows[0]
    assert (row["volume_m3"], row["kb_m"], row["waterplane_area_m2"]) == pytest.approx((20_000, 5, 0))
    assert row["lcf_m"] is None


def test_a_trimmed_box_is_a_trapezium(box):
    row = hydro.hydrostatics(box, drafts=[4], trims=[2]).rows[0]
    assert (row["volume_m3"], row["lcb_m"], row["kb_m"]) == pytest.approx((8000, 50 - 200 / 48, 2 + 4 / 96))


def test_density_and_shell_factor():
    hull = hydro.load_hull(block(), density=1, shell_factor=1.005)
    row = hydro.hydrostatics(hull, drafts=[4]).rows[0]
    assert (row["volume_m3"], row["displacement_t"], row["tpc_t_cm"]) == pytest.approx((8000, 8040, 20.1))


def test_wigley_tends_to_its_closed_forms():
    row = hydro.hydrostatics(hydro.make_hull("wigley", resolution=200), drafts=[6.25]).rows[0]
    expected = (4 / 9 * 100 * 10 * 6.25, 5 / 8 * 6.25, 3 * 100 / (35 * 6.25), 2 / 3)
    assert (row["volume_m3"], row["kb_m"], row["bmt_m"], row["cw"]) == pytest.approx(expected, rel=2e-4)


@given(st.floats(1, 10), st.floats(-2, 2))
def test_waterplane_is_the_slope_of_volume_and_km_the_slope_of_kn(cargo, draft, trim):
    table = hydro.hydrostatics(cargo, drafts=[draft - 1e-5, draft, draft + 1e-5], trims=[trim])
    assert np.ptp(table["volume_m3"]) / 2e-5 == pytest.approx(table["waterplane_area_m2"][0, 1], rel=1e-4)
    kn = hydro.cross_curves(cargo, drafts=[draft], trims=[trim], heels=[0.01], fixed_trim=True).kn.item()
    assert kn / math.radians(0.01) == pytest.approx(table["kmt_m"][0, 1], rel=1e-4)


def test_dtmb_5415():
    row = hydro.hydrostatics(corpus_hull("dtmb5415.stl"), drafts=[6.15]).rows[0]
    assert (row["lcb_m"], row["kb_m"], row["bmt_m"]) == pytest.approx((70.2823, 3.6630, 5.8224), abs=1e-4)


def test_a_bonjean_station_on_a_seam_or_a_transom_counts_once():
    hull = hydro.load_hull(spoil.soup(spoil.subdivided(np.array(block().triangles))))
    data = hydro.bonjean(hull, stations=[0, 50, 70, 100], drafts=[4])
    assert pytest.approx(np.tile([80, 160, 28], (4, 1))) == np.array([data.area, data.moment, data.girth])[..., 0].T


def test_bonjean_areas_integrate_to_the_volume(cargo):
    stations = np.linspace(*cargo.mesh.bounds[:, 0], 800)
    area = hydro.bonjean(cargo, stations=stations, drafts=[7]).area[:, 0]
    assert np.trapezoid(area, stations) == pytest.approx(
        hydro.hydrostatics(cargo, drafts=[7])["volume_m3"].item(), 1e-4
    )


def test_a_station_off_the_hull_is_named(box):
    assert "x = 120" in hydro.bonjean(box, stations=[50, 120]).warnings[0]
