"""Tables checked against themselves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro

from booklets import (
    box_hydrostatics,
    causes,
    faults,
    hull_named,
    hydrostatics_file,
    kn_file,
    tonnes_of,
    verified,
    write,
)

HEELS = np.arange(0, 91, 5)
DRAFTS = np.arange(2, 8.1, 0.25)
BALLAST = [[1.185, 2.381, 3.284, 3.731, 3.694, 3.178], [1.162, 2.336, 3.229, 3.668, 3.630, 3.112]]


def table_of(name, rows=16):
    tonnes = tonnes_of(hull_named(name), rows)
    return tonnes, hydro.cross_curves(hull_named(name), displacements=tonnes, heels=HEELS).kn[0].copy()


@given(
    st.sampled_from(["box", "cargo", "wigley", "catamaran"]),
    st.integers(4, 30),
    st.floats(0.03, 0.3),
    st.floats(0.6, 0.99),
    st.sampled_from(["0:90:5", "0:180:10", "-60:60:10", "5,10,12,15,20:80:10", "0:90:15"]),
    st.sampled_from([2, 3]),
)
def test_a_true_table_has_no_fault_kinks_included(tmp_path, name, rows, low, high, heels, decimals):
    hull = hull_named(name)
    drafts = (np.linspace(low, high, rows) * hull.depth).round(2)
    table = hydro.cross_curves(hull, drafts=drafts, heels=heels)
    result = verified(
        kn_table=kn_file(tmp_path, table.displacements[0], table.kn, table.heels, decimals=decimals),
        hydrostatics_table=hydrostatics_file(tmp_path, hydro.hydrostatics(hull, drafts=drafts).values, decimals),
    )
    assert {finding["cause"] for finding in result["findings"]} <= {"coarse_rows"}
    assert result["passed"]


@given(st.sampled_from(["cargo", "wigley"]), st.integers(3, 14), st.integers(0, 18), st.floats(0.1, 2))
def test_typo(tmp_path, name, row, column, error):
    tonnes, kn = table_of(name)
    right = kn[row, column]
    kn[row, column] += error
    result = verified(kn_table=kn_file(tmp_path, tonnes, kn, HEELS))
    (found,) = faults(result)
    assert (found["cause"], found["displacement_t"], found["heel_deg"]) == ("typo", tonnes[row], HEELS[column])
    assert found["likely"] == pytest.approx(right, abs=0.02)
    assert not result["passed"]
    assert not result["rows"][0]["passed"]


def test_a_column_at_zero_heel_that_is_not_zero(tmp_path):
    tonnes, kn = table_of("box")
    kn[:, 0] = 0.1
    assert causes(verified(kn_table=kn_file(tmp_path, tonnes, kn, HEELS))) == ["kn_at_zero"]


def test_a_hull_off_the_centreplane_has_a_lever_when_upright(tmp_path):
    tonnes, kn = table_of("box")
    result = verified(kn_table=kn_file(tmp_path, tonnes, kn + 0.2 * np.cos(np.radians(HEELS)), HEELS))
    assert result["passed"]
    assert any("not symmetric" in warning for warning in result["warnings"])


@pytest.mark.parametrize("tolerance", ["imo", "strict"])
@pytest.mark.parametrize("tonnes", [[6900], [6500, 7000], [6000, 7500]])
def test_the_textbook_ballast_km_contradicts_its_kn(tmp_path, tonnes, tolerance):
    path = kn_file(tmp_path, [6500, 7000], BALLAST, [10, 20, 30, 40, 50, 60])
    for km, expected in ((8.2, ["km_mismatch"]), (6.7, [])):
        heights = write(tmp_path / "km.csv", ["Displacement", "KM"], [[each, km] for each in tonnes])
        assert causes(verified(None, tolerance, kn_table=path, hydrostatics_table=heights)) == expected


def test_levers_for_an_assumed_kg_contradict_km(tmp_path):
    tonnes, kn = table_of("box")
    path = kn_file(tmp_path, tonnes, kn - 0.5 * np.sin(np.radians(HEELS)), HEELS)
    (found,) = faults(verified(kn_table=path, hydrostatics_table=hydrostatics_file(tmp_path, box_hydrostatics(DRAFTS))))
    assert found["cause"] == "km_mismatch"
    assert "--assumed-kg" in found["message"]


@pytest.mark.parametrize(
    ("key", "error"),
    [("kmt_m", 0.09), ("kb_m", -0.1), ("bmt_m", 0.3), ("displacement_t", 270), ("tpc_t_cm", 0.9), ("lcb_m", -1)],
)
def test_a_typo_in_a_hydrostatic_table(tmp_path, key, error):
    values = box_hydrostatics(DRAFTS)
    right = values[key][10]
    values[key][10] += error
    (found,) = faults(verified(hydrostatics_table=hydrostatics_file(tmp_path, values)))
    assert (found["cause"], found["quantity"], found["draft_m"]) == ("typo", key, DRAFTS[10])
    assert found["likely"] == pytest.approx(right, abs=0.02 * abs(error))


@pytest.mark.parametrize(
    ("key", "factor", "cause"), [("kmt_m", 1.03, "km_mismatch"), ("tpc_t_cm", 0.97, "tpc_mismatch")]
)
@pytest.mark.parametrize("tolerance", ["imo", "strict"])
def test_a_column_that_contradicts_the_others(tmp_path, key, factor, cause, tolerance):
    values = box_hydrostatics(DRAFTS)
    values[key] *= factor
    assert causes(verified(None, tolerance, hydrostatics_table=hydrostatics_file(tmp_path, values))) == [cause]


@pytest.mark.parametrize("with_hull", [False, True])
@pytest.mark.parametrize(("step", "coarse"), [(100, False), (1000, True)])
def test_coarse_rows_are_advice(tmp_path, box, step, coarse, with_hull):
    # Wall-sided KN goes as 1/Δ, and its error of interpolation at 20° is about 0.8 m × (step / 8,200 t)².
    tonnes, heels = 8200 + step * np.arange(5), [0, 10, 20, 30, 40]
    kn = hydro.cross_curves(box, displacements=tonnes, heels=heels).kn
    result = verified(box if with_hull else None, kn_table=kn_file(tmp_path, tonnes, kn, heels))
    assert ([finding["cause"] for finding in result["findings"]], result["passed"]) == (["coarse_rows"] * coarse, True)


def test_heels_that_the_criteria_need(tmp_path):
    tonnes, kn = table_of("box")
    result = verified(kn_table=kn_file(tmp_path, tonnes, kn[:, :7], HEELS[:7]))
    assert "40°" in next(each["message"] for each in result["findings"] if each["cause"] == "missing_heels")


def test_a_table_too_small_to_check_does_not_pass(tmp_path):
    with pytest.raises(hydro.InputError, match="too few"):
        verified(kn_table=kn_file(tmp_path, [8200], [1.817, 3.723], [10, 20]))
