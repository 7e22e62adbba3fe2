"""The numbers, from Python and with no files."""

import math

import numpy as np
import pytest

import hydro
from hydro.study import tables, variant

from studies import write_study
from support import BOX_HEELS, BOX_KN, HULLS

BOX = [{"shape": "box"}]


def test_scaled_boxes_match_their_closed_forms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vary = {"length_scale": (1, 2), "breadth_scale": np.array([0.9, 1.0, 1.1])}
    compute = {"drafts": [3, 4], "heels": [0, 10], "kg": np.int64(7)}
    study = hydro.run_study({"shapes": BOX, "vary": vary, "compute": compute})
    summary, kn = study.summary, study.kn
    length, breadth = np.repeat([100, 200], 3), np.tile([18, 20, 22], 2)
    assert summary["variant"].tolist() == [1, 2, 3, 4, 5, 6]
    assert summary["displacement_t"] == pytest.approx(1.025 * length * breadth * 4)
    assert summary["gm_m"] == pytest.approx(2 + breadth**2 / 48 - 7)
    assert summary["deck_edge_deg"][2] == pytest.approx(math.degrees(math.atan(10**2 / (2 * 22 * 4))), abs=1e-5)
    radius, heel = breadth[kn["variant"] - 1] ** 2 / (12 * kn["draft_m"]), np.radians(kn["heel_deg"])
    wall_sided = np.sin(heel) * (kn["draft_m"] / 2 + radius * (1 + np.tan(heel) ** 2 / 2))
    assert len(wall_sided) == 24 and kn["kn_m"] == pytest.approx(wall_sided, abs=1e-8)
    assert summary["kn_30_m"][1] == pytest.approx(BOX_KN[2], abs=1e-6)
    assert study.passed and not list(tmp_path.iterdir())


@pytest.mark.parametrize("rows", ["draft_fractions", "displacement_fractions"])
def test_fractions_are_of_each_variant(rows):
    compute = {rows: 0.4, "heels": BOX_HEELS, "kg_fraction": 0.6}
    study = hydro.run_study({"shapes": BOX, "vary": {"depth_scale": [1, 2]}, "compute": compute})
    assert study.hydrostatics["draft_m"] == pytest.approx([4, 8])
    assert study.summary["kg_m"] == pytest.approx([6, 12])
    assert study.kn["kn_m"][:8] == pytest.approx(BOX_KN, abs=1e-6)


@pytest.mark.parametrize("reference", [{"reference_draft": 7}, {"reference_displacement": 15_000}])
def test_sections_are_shifted_at_the_reference(cargo, reference):
    variants = [{}, {"cp_change": 0.02, "lcb_change": -1}]
    summary = hydro.run_study({"hulls": cargo, "variants": variants, "compute": {"drafts": 5, **reference}}).summary
    assert summary["shift_draft_m"][1] == pytest.approx(summary["draft_m"][0])
    if "reference_draft" in reference:
        assert [*np.diff(summary["cp"]), *np.diff(summary["lcb_percent"])] == pytest.approx([0.02, -1], abs=1e-8)
    else:
        assert summary["displacement_t"].tolist() == [15_000] * 2 and summary["draft_m"][1] < summary["draft_m"][0]


def test_a_varied_ship_file_gives_what_a_file_of_that_size_gives(tmp_path):
    def ship(name, x, y, z):
        hydro.save(hydro.make_hull("box", length=100 * x, breadth=20 * y, depth=10 * z), tmp_path / f"{name}.stl")
        text = f"""criteria = ["general", "weather", "container"]
            hull = {{file = "{name}.stl"}}
            superstructures = [{{name = "Poop", box = [0, {20 * x}, {-8 * y}, {8 * y}, {10 * z}, {14 * z}]}}]
            openings = [{{name = "Vent", at = [{50 * x}, {8 * y}, {12 * z}]}}]
            wind = {{profile = [[0, 0], [{30 * x}, 0], [{30 * x}, {22 * z}]], keel_area = {30 * x * y}}}
            [particulars]
            breadth = {19 * y}
            depth = {9.5 * z}
            hatch_length = {60 * x}
            hatch_breadth = {12 * y}
            hatch_height = {z}"""
        return write_study(tmp_path, text, f"{name}.toml")

    vary = {"length_scale": 1.5, "breadth_scale": 1.25, "depth_scale": 1.125}
    compute = {"drafts": [5, 7], "reference_draft": 6, "kg": 8, "limits": True}
    study = hydro.run_study({"hulls": [ship("parent", 1, 1, 1)], "vary": vary, "compute": compute})
    direct = hydro.load_ship(ship("direct", *vary.values()))
    curve = hydro.gz_curve(direct, displacement=150 * 25 * 6 * 1.025, kg=8)
    for key in ("required", "actual"):
        assert study.criteria[key] == pytest.approx([each[key] for each in curve.criteria], abs=1e-6)
    assert study.summary["flooding_deg"][0] == pytest.approx(curve.summary["flooding_deg"])
    found = [*study.limits["max_kg_m"], *study.summary["max_kg_m"]]
    assert found == pytest.approx(hydro.limiting_kg(direct, drafts=[5, 7, 6]).max_kg[0], abs=1e-3)


def test_failures_are_rows_and_the_rest_go_on(tmp_path, box_file):
    (tmp_path / "broken.stl").write_text("not a hull", encoding="ascii")
    variants = [{}, {"cp_change": 0.01}, {"breadth_scale": 0.3}]
    study = hydro.run_study(
        {"hulls": str(tmp_path / "*.stl"), "variants": variants, "compute": {"displacements": 8200}}
    )
    status = study.summary["status"]
    assert status[0] == "ok" and "one area" in status[1] and "too heavy" in status[2]
    assert all(each.startswith("broken.stl") for each in status[3:])
    assert set(study.kn["variant"]) == {1, 3} and np.isnan(study.kn["kn_m"][study.kn["variant"] == 3]).all()
    assert not study.passed


def test_an_unforeseen_error_is_a_row_too(monkeypatch):
    monkeypatch.setattr(variant, "cross_curves", lambda *_, **__: 1 / 0)
    assert "ZeroDivisionError" in hydro.run_study({"shapes": BOX}).summary["status"][0]


def test_a_failed_criterion_is_a_verdict_and_not_a_failure():
    study = hydro.run_study({"shapes": BOX, "compute": {"drafts": 4, "kg": 10.25}})  # KM is 10.333 m
    assert study.summary["status"][0] == "ok" and "gm0" in study.summary["not_met"][0]
    assert not study.passed


def test_a_hull_s_warnings_reach_the_summary(tmp_path, box):
    hydro.save(hydro.vary_hull(box, length_scale=1e3, breadth_scale=1e3, depth_scale=1e3), tmp_path / "mm.stl")
    study = hydro.run_study({"hulls": tmp_path / "mm.stl", "vary": {"breadth_scale": [1, 2]}})
    assert all("millimetres" in each for each in study.summary["warnings"]) and "millimetres" in study.warnings[0]
    told = hydro.run_study({"hulls": tmp_path / "mm.stl", "hull": {"units": "mm"}}, density=1.0)
    assert told.warnings == () and told.summary["displacement_t"] == pytest.approx([100 * 20 * 7])


def test_a_sample_is_seeded_balanced_and_can_be_extended():
    def sample(points, seed):
        vary = {"length_scale": "1:2", "breadth_scale": "0.5:1.5:0.3", "depth_scale": 2}
        study = {"shapes": BOX, "vary": vary, "sample": {"points": points, "seed": seed}, "compute": {"drafts": 4}}
        summary = hydro.run_study(study).summary
        return np.column_stack([summary[key] for key in vary])

    points = sample(16, 1)
    squares = np.floor((points[:, :2] - [1, 0.5]) * 4)
    assert len(np.unique(squares, axis=0)) == 16 and squares.min() == 0 and squares.max() == 3
    assert (points[:, 2] == 2).all()
    assert (sample(5, 1) == points[:5]).all() and (sample(5, 2) != points[:5]).any()


def test_a_parent_is_read_once(monkeypatch):
    from hydro.study import parents

    reads = []
    monkeypatch.setattr(parents, "load_hull", lambda path: reads.append(path) or hydro.load_hull(path))
    study = hydro.run_study({"hulls": [HULLS / "box.stl", str(HULLS / "BO?.stl")], "vary": {"depth_scale": "1:2:0.2"}})
    assert len(study.summary["variant"]) == 6 and len(reads) == 1


@pytest.mark.parametrize("text", ["=1+1", " +A1", "\t@SUM(A1)", "a;=1+1", 'a;"-2', "a\n=1", "\u00a0=1"])
def test_text_never_starts_a_formula(text):
    written = tables.cell(text)
    assert "\n" not in written
    assert not any(part.lstrip(' "').startswith(tuple("=+-@")) for part in written.split(";"))
