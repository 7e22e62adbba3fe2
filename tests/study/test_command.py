"""The study file, the output folder and the exit status."""

import contextlib
import json
import sqlite3
import subprocess
import sys

import pytest

import hydro
from hydro.study.store import open_store

from studies import read_rows, results, write_study
from support import BOX_KN, HULLS, block, run

STUDY = """hulls = ["*.stl"]
[vary]
breadth_scale = "0.9:1.1:0.1"
[compute]
drafts = "3:4:1"
heels = [10, 30]
"""


def again(study, output):
    return hydro.run_study(study, output=output, workers=1, plots=False)


def test_the_files_of_a_study(tmp_path, box_file):
    block().export(tmp_path / "=Ærø, 2.STL", file_type="stl")
    out = tmp_path / "new" / "out"
    done = run("study", write_study(tmp_path, STUDY + "kg = 7"), "-o", out, "--density", 1)
    assert done.status == 0 and "6 ok" in done.out and "6 of 6 pass" in done.out
    summary, kn = read_rows(out / "summary.csv"), read_rows(out / "kn.csv")
    assert list(summary[0])[:4] == ["variant", "hull", "breadth_scale", "status"]
    assert [row["hull"] for row in summary[::3]] == ["'=Ærø, 2.STL", "box.stl"]
    assert (out / "summary.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    header = b"variant,trim_m,draft_m,displacement_t,heel_deg,kn_m,heeled_trim_m,status\n"
    assert (out / "kn.csv").read_bytes().startswith(header) and len(kn) == 24
    assert (kn[7]["variant"], kn[7]["displacement_t"]) == ("2", "8000")
    assert float(kn[7]["kn_m"]) == pytest.approx(BOX_KN[2], abs=1e-6)
    assert list(read_rows(out / "hydrostatics.csv")[0]) == [
        "variant",
        *hydro.hydrostatics(hydro.make_hull("box")).rows[0],
    ]
    assert (out / "breadth_scale.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((out / "basis.json").read_bytes())["hulls"]["box.stl"]["density_t_m3"] == 1


def test_a_failed_hull_gives_status_1(tmp_path, box_file):
    (tmp_path / "empty.stl").touch()
    done = run("study", write_study(tmp_path, STUDY), "-o", tmp_path / "out", "--no-plots", "--workers", 1)
    assert done.status == 1 and "3 ok, 3 failed" in done.out and "the file is empty" in done.out


def test_only_what_changed_is_computed_again(tmp_path, box_file):
    block(y0=-5, y1=5).export(tmp_path / "narrow.stl")
    study, out = write_study(tmp_path, STUDY), tmp_path / "out"
    first = again(study, out)
    before = results(out)
    assert (first.reused, again(study, out).reused) == (0, 6) and results(out) == before

    block(y0=-6, y1=6).export(tmp_path / "narrow.stl")
    write_study(tmp_path, STUDY.replace("0.9:1.1", "0.8:1.1"))
    changed = again(study, out)
    assert changed.reused == 3
    assert changed.summary["breadth_m"] == pytest.approx([16, 18, 20, 22, 9.6, 10.8, 12, 13.2])
    assert len(changed.kn["kn_m"]) == 32
    with pytest.raises(hydro.InputError, match="changed since"):
        assert first.kn

    write_study(tmp_path, STUDY.replace("3:4:1", "5"))
    deeper = again(study, out)
    assert deeper.reused == 0 and set(deeper.kn["draft_m"]) == {5}


def test_a_change_in_a_file_that_a_ship_file_names_is_noticed(tmp_path, box_file):
    write_study(tmp_path, '[hull]\nfile = "box.stl"', "ship.toml")
    study = write_study(tmp_path, 'hulls = ["*.toml"]')
    assert again(study, tmp_path / "out").summary["lpp_m"].tolist() == [100]
    block(x1=80).export(box_file)
    assert again(study, tmp_path / "out").summary["lpp_m"].tolist() == [80]


def test_another_study_s_results_are_left_alone(tmp_path, box_file):
    study, out = write_study(tmp_path, STUDY), tmp_path / "out"
    again(study, out)
    before = results(out)
    other = write_study(tmp_path, STUDY.replace("breadth", "length"), "other.toml")
    for each in (other, write_study(tmp_path, '[[shapes]]\nshape = "wigley"')):
        refused = run("study", each, "-o", out)
        assert refused.status == 2 and "another study" in refused.err
    assert results(out) == before
    assert again(write_study(tmp_path, STUDY, "renamed.toml"), out).reused == 3


def test_files_that_it_did_not_write_are_left_alone(tmp_path, box_file):
    (tmp_path / "kn.csv").write_text("mine", encoding="ascii")
    refused = run("study", write_study(tmp_path, STUDY), "-o", tmp_path)
    assert refused.status == 2 and "did not write" in refused.err
    assert (tmp_path / "kn.csv").read_text(encoding="ascii") == "mine" and not (tmp_path / "state").exists()
    assert "this is a file" in run("study", tmp_path / "study.toml", "-o", box_file).err


def test_a_store_that_is_busy_newer_or_damaged_is_refused(tmp_path, box_file):
    arguments, state = ("study", write_study(tmp_path, STUDY), "-o", tmp_path), tmp_path / "state" / "study.sqlite"
    state.parent.mkdir()
    with open_store(state):
        assert "another run is using this folder" in run(*arguments).err
    with contextlib.closing(sqlite3.connect(state)) as database:
        database.execute("PRAGMA user_version = 2")
    assert "newer hydro" in run(*arguments).err
    state.write_bytes(b"scrambled" * 1000)
    assert "damaged" in run(*arguments).err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"*.stl"', '"*.stl", "hulls/*.obj"', "no file matches 'hulls/*.obj'"),
        ('hulls = ["*.stl"]', "", "has no hull"),
        ("[vary]", '[vary]\nlength_scale = "1:2:0.001"\ndepth_scale = "1:2:0.001"', "the limit is 100,000"),
        ("[vary]", "[sample]\npoints = 10_000_000_000\n[vary]", "the limit is 100,000"),
        ("breadth_scale", "bredth_scale", "Did you mean 'breadth_scale'"),
        ('"0.9:1.1:0.1"', '"1,1"', "one number or two"),
        ('"0.9:1.1:0.1"', "[0, 1]", "not positive"),
        ('"0.9:1.1:0.1"', "true", "not allowed"),
        ('"0.9:1.1:0.1"', "1\n[sample]\npoints = 4", "no range to sample"),
        ("[compute]", "[compute]\ndisplacements = 5000", "both drafts and displacements"),
        ("[compute]", '[compute]\nkg = 5\ncriteria = "wether"', "Did you mean 'weather'"),
        ("[compute]", '[compute]\ncriteria = "weather"', "nothing to judge"),
        ("drafts", "displacement_fractions", "too high"),
        ("[vary]", '[hull]\nunits = "yards"\n[vary]', "yards"),
        ("[vary]", '[[shapes]]\nshape = "wigly"\n[vary]', "[[shapes]] 1"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, box_file, old, new, message):
    refused = run("study", write_study(tmp_path, STUDY.replace(old, new)), "-o", tmp_path / "out")
    assert refused.status == 2 and "study.toml" in refused.err and message in refused.err
    assert not (tmp_path / "out").exists()


def test_a_script_needs_neither_a_main_guard_nor_dask(tmp_path):
    (tmp_path / "distributed.py").write_text("raise ImportError", encoding="ascii")
    script = f"import hydro\nprint(len(hydro.run_study({str(HULLS / 'study.toml')!r}, workers=2).summary['hull']))"
    command = [sys.executable, write_study(tmp_path, script, "script.py")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("25\n", "")
