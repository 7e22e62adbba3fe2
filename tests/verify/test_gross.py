import numpy as np
import pytest

import hydro

HEELS = [0, 5, 10, 20, 30, 40, 50, 60, 70]


@pytest.fixture(scope="module")
def true(cargo):
    table = hydro.cross_curves(cargo, drafts="3:10.5:0.5", heels=HEELS)
    return np.column_stack([table.drafts[0], table.displacements[0], table.kn[0]])


def verified(tmp_path, rows, hull=None, more=""):
    head = ",".join(["Draft (m)", "Displ (t)", *(f"KN {heel}" for heel in HEELS)]) + more
    np.savetxt(tmp_path / "kn.csv", rows, "%.3f", ",", header=head, comments="")
    return hydro.verify_tables(hydro.load_ship(hull, kn_table=tmp_path / "kn.csv"), tolerance="strict")


@pytest.mark.parametrize(
    ("where", "wrong"),
    [
        (np.s_[7, 5:7], lambda true: true[7, [6, 5]]),
        (np.s_[:, 5:7], lambda true: true[:, [6, 5]]),
        (np.s_[7, 5:7], lambda true: true[7, 5:7] + 1),
        (np.s_[7, 2:], lambda true: true[6, 2:]),
        (np.s_[2, 1], lambda true: true[2, 1] + 10_000),
    ],
    ids=["cells swapped", "columns swapped", "two cells", "row repeated", "displacement"],
)
def test_a_gross_fault_fails_without_the_hull(tmp_path, true, where, wrong):
    spoilt = true.copy()
    spoilt[where] = wrong(true)
    assert verified(tmp_path, true).passed
    assert not verified(tmp_path, spoilt).passed


@pytest.mark.parametrize(("error", "passed"), [(0, True), (0.5, False)])
def test_a_column_of_km_beside_kn_is_checked_against_the_hull(tmp_path, true, cargo, error, passed):
    km = hydro.hydrostatics(cargo, drafts=true[:, 0])["kmt_m"][0] + error
    assert verified(tmp_path, np.column_stack([true, km]), cargo, ",KM").passed == passed
