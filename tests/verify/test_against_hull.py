"""Faults planted in true tables, rounded to 3 decimals: verify names that cause and no other."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import hydro

from booklets import (
    HEELS,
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
from support import BOX_HEELS, BOX_KN, block, corpus, corpus_hull

NAMES = st.sampled_from(["box", "cargo", "wigley", "catamaran"])
SINES = np.sin(np.radians(HEELS))
DRAFTS = np.arange(1, 9, 0.5)
few = settings(max_examples=8)


def signed(low, high):
    return st.builds(lambda size, sign: size * sign, st.floats(low, high), st.sampled_from([-1, 1]))


def levers(hull, tonnes, **options):
    return hydro.cross_curves(hull, displacements=tonnes, heels=HEELS, **options).kn.copy()


def only_fault(result, cause):
    assert causes(result) == [cause]
    assert not result["passed"]
    return faults(result)[0]


def test_the_box_in_closed_form_is_clean(tmp_path, box):
    tables = {"kn_table": kn_file(tmp_path, [8200], BOX_KN, BOX_HEELS)}
    result = verified(box, **tables, hydrostatics_table=hydrostatics_file(tmp_path, box_hydrostatics(DRAFTS)))
    assert (result["passed"], result["findings"], len(result["rows"])) == (True, [], 8 + 10 * len(DRAFTS))


@given(NAMES, st.integers(2, 14), st.floats(0.02, 0.3), st.floats(0.6, 1), st.sampled_from([2, 3]), st.booleans())
def test_a_true_table_has_no_fault(tmp_path, name, rows, low, high, decimals, by_draft):
    hull, heels = hull_named(name), np.arange(-30, 181, 15)
    drafts = np.linspace(low, 0.999 * high, rows) * hull.depth  # not round, so that their own rounding counts
    table = hydro.cross_curves(hull, drafts=drafts, heels=heels)
    first = ("Draft", drafts) if by_draft else ("Displacement", table.displacements[0])
    path = write(tmp_path / "kn.csv", [first[0], *map(str, heels)], np.column_stack([first[1], table.kn[0]]), decimals)
    upright = hydrostatics_file(tmp_path, hydro.hydrostatics(hull, drafts=drafts).values, decimals)
    result = verified(hull, kn_table=path, hydrostatics_table=upright)
    assert (causes(result), result["passed"]) == ([], True)


@given(NAMES, st.integers(0, 8), st.integers(0, 9), signed(0.02, 3))
def test_typo(tmp_path, name, row, column, error):
    hull = hull_named(name)
    kn = levers(hull, tonnes := tonnes_of(hull))
    right = kn[0, row, column]
    kn[0, row, column] += error
    found = only_fault(verified(hull, kn_table=kn_file(tmp_path, tonnes, kn)), "typo")
    assert (found["displacement_t"], found["heel_deg"]) == (tonnes[row], HEELS[column])
    assert found["likely"] == pytest.approx(right, abs=0.002)


def test_a_mistyped_displacement(tmp_path, cargo):
    kn = levers(cargo, [6000, 8000, 10450, 12000, 14000])
    found = only_fault(verified(cargo, kn_table=kn_file(tmp_path, [6000, 8000, 10540, 12000, 14000], kn)), "typo")
    assert (found["quantity"], found["likely"]) == ("displacement_t", pytest.approx(10450, abs=5))


@few
@given(st.integers(3, 12), st.integers(0, 2), st.integers(1, 9), signed(0.1, 1))
def test_fixed_trim_alone_and_with_a_typo(tmp_path, cargo, rows, row, column, error):
    kn = levers(cargo, tonnes := tonnes_of(cargo, rows), fixed_trim=True)
    found = only_fault(verified(cargo, kn_table=kn_file(tmp_path, tonnes, kn)), "trim_mode")
    assert found["remaining_cells"] == 0
    kn[0, row, column] += error
    assert causes(verified(cargo, kn_table=kn_file(tmp_path, tonnes, kn))) == ["trim_mode", "typo"]


@few
@given(st.floats(0.5, 2), st.integers(3, 8))
def test_trim_sign(tmp_path, cargo, trim, rows):
    trims, tonnes = np.array([0, round(trim, 1)]), tonnes_of(cargo, rows)
    path = kn_file(tmp_path, tonnes, levers(cargo, tonnes, trims=-trims), trims=trims)
    only_fault(verified(cargo, kn_table=path), "trim_sign")
    assert verified(cargo, kn_table=path, trim_positive="head")["passed"]


@few
@given(NAMES, signed(0.01, 6))
def test_datum(tmp_path, name, depth):
    hull = hull_named(name)
    path = kn_file(tmp_path, tonnes := tonnes_of(hull), levers(hull, tonnes) + depth * SINES)
    assert only_fault(verified(hull, kn_table=path), "datum")["fitted"] == pytest.approx(depth, abs=0.001)
    assert verified(hull, kn_table=path, assumed_kg=-depth)["passed"]


@few
@given(NAMES, signed(0.008, 0.05))
def test_density(tmp_path, name, share):
    hull = hull_named(name)
    tonnes = tonnes_of(hull)
    result = verified(hull, kn_table=kn_file(tmp_path, tonnes, levers(hull, tonnes / (1 + share))))
    assume(not result["passed"])
    assert only_fault(result, "displacement_scale")["fitted"] == pytest.approx(1 + share, abs=0.001)


@few
@given(signed(0.2, 1.5))
def test_another_depth(tmp_path, box, rise):
    kn = levers(hydro.load_hull(block(z1=10 + rise)), tonnes := tonnes_of(box))
    found = only_fault(verified(box, kn_table=kn_file(tmp_path, tonnes, kn)), "deck")
    assert found["fitted"] == pytest.approx(rise, abs=0.01)
    kn[0, 5, 6] += 0.3
    assert causes(verified(box, kn_table=kn_file(tmp_path, tonnes, kn))) == ["deck", "typo"]


@pytest.mark.parametrize("tolerance", ["imo", "strict"])
def test_a_forecastle_that_the_hull_lacks(tmp_path, box, box_file, tolerance):
    ship = tmp_path / "ship.toml"
    text = '[hull]\nfile = "box.stl"\n[[superstructures]]\nname = "Forecastle"\nbox = [80, 100, -10, 10, 10, 12.5]\n'
    ship.write_text(text, encoding="utf-8")
    kn = levers(hydro.load_ship(ship).hull, tonnes := tonnes_of(box))
    assert only_fault(verified(box, tolerance, kn_table=kn_file(tmp_path, tonnes, kn)), "deck")["fitted"] > 0


@few
@given(NAMES, st.integers(0, 1000))
def test_scatter_is_unexplained(tmp_path, name, seed):
    hull = hull_named(name)
    kn = levers(hull, tonnes := tonnes_of(hull))
    kn += np.random.default_rng(seed).normal(0, 0.1, kn.shape)
    only_fault(verified(hull, kn_table=kn_file(tmp_path, tonnes, kn)), "unexplained")


def test_a_row_that_the_hull_cannot_float_fails(tmp_path, box):
    result = verified(box, kn_table=kn_file(tmp_path, [8200, 21000], [BOX_KN, BOX_KN], BOX_HEELS))
    assert not result["passed"]
    assert (result["rows"][0]["displacement_t"], result["rows"][0]["computed"]) == (21000, None)


@pytest.mark.parametrize(
    ("cause", "fitted", "change"),
    [
        ("datum", 0.03, {"draft_m": (1, 0.03), "kb_m": (1, 0.03), "kmt_m": (1, 0.03), "kml_m": (1, 0.03)}),
        ("datum", -0.2, {"kb_m": (1, -0.2), "kmt_m": (1, -0.2), "kml_m": (1, -0.2)}),
        ("displacement_scale", 0.9756, dict.fromkeys(["displacement_t", "tpc_t_cm", "mct_tm_cm"], (1 / 1.025, 0))),
        ("displacement_scale", 1.006, {"displacement_t": (1.006, 0)}),
        ("x_origin", 3, {"lcb_m": (1, -3), "lcf_m": (1, -3)}),
        ("lpp", 96, {"mct_tm_cm": (100 / 96, 0)}),
    ],
)
def test_causes_in_a_hydrostatic_table(tmp_path, box, cause, fitted, change):
    values = box_hydrostatics(DRAFTS)
    values |= {key: values[key] * factor + term for key, (factor, term) in change.items()}
    found = only_fault(verified(box, hydrostatics_table=hydrostatics_file(tmp_path, values)), cause)
    assert found["fitted"] == pytest.approx(fitted, rel=2e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("key", "error", "passes"),
    [
        ("kb_m", 0.015, ["imo", "iacs"]),  # 1 % of KB is 2 cm
        ("kb_m", 0.03, ["iacs"]),
        ("kb_m", 0.06, []),
        ("kmt_m", 0.009, ["imo", "iacs", "strict"]),
        ("kmt_m", 0.08, ["iacs"]),  # 1 % of KMt is 10 cm
        ("kmt_m", 0.11, []),
        ("displacement_t", 160, ["imo", "iacs"]),
        ("displacement_t", 168, []),
    ],
)
def test_tolerances_and_the_reading_of_paired_allowances(tmp_path, box, key, error, passes):
    values = box_hydrostatics([3, 4, 5])
    values[key][1] += error
    path = hydrostatics_file(tmp_path, values)
    assert [
        name for name in ("imo", "iacs", "strict") if verified(box, name, hydrostatics_table=path)["passed"]
    ] == passes


def test_lcb_from_an_unstated_midships_needs_the_option(tmp_path, box):
    path = write(tmp_path / "h.csv", ["Draft", "LCB", "KB"], [[3, 0, 1.5], [4, 0, 2]])
    with pytest.raises(hydro.InputError, match="--x-origin"):
        verified(box, hydrostatics_table=path)
    assert verified(box, hydrostatics_table=path, x_origin="midships")["passed"]


def test_a_brute_force_table_of_dtmb_5415_at_fixed_trim(tmp_path):
    path, hull = corpus("dtmb5415-kn.csv"), corpus_hull("dtmb5415.stl")
    assert verified(hull, kn_table=path, columns="kn_fixed_trim_m=ignore")["passed"]
    fixed = tmp_path / "kn.csv"
    fixed.write_bytes(path.read_bytes().replace(b"kn_free_trim_m,kn_fixed_trim_m", b"other,kn_m"))
    assert causes(verified(hull, kn_table=fixed)) == ["trim_mode"]


def test_maxsurf_shows_the_volume_that_the_tanker_mesh_lacks():
    result = verified(corpus_hull("kvlcc2-broken.stl"), "imo", kn_table=corpus("kvlcc2-kn-maxsurf.csv"))
    first = result["findings"][0]
    assert (first["cause"], first["fitted"]) == ("displacement_scale", pytest.approx(312_622 / 311_560, abs=0.001))


@pytest.mark.parametrize("drafts", [[3, 6, 9], [4, 7, 10], [3, 5, 7, 9]])
def test_fresh_water_that_fails_one_row_alone_is_no_typing_error(tmp_path, cargo, drafts):
    heels = [0, 10, 20, 30, 40, 50, 60, 75, 90]
    table = hydro.cross_curves(cargo, drafts=drafts, heels=heels)
    rows = np.column_stack([table.displacements[0] / 1.025, table.kn[0]])
    head = ",".join(["Displ (t)", *(f"KN {heel}" for heel in heels)])
    np.savetxt(tmp_path / "kn.csv", rows, "%.3f", ",", header=head, comments="")
    findings = hydro.verify_tables(hydro.load_ship(cargo, kn_table=tmp_path / "kn.csv")).to_dict()["findings"]
    causes = {each["cause"]: each.get("fitted") for each in findings if each["cause"] != "coarse_rows"}
    assert causes == {"displacement_scale": pytest.approx(1 / 1.025, abs=1e-3)}
