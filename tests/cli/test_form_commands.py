import csv
import hashlib
import json
import subprocess
import sys

import openpyxl
import pytest

import hydro

from support import BOX_KN, block, run


def test_json_has_the_agreed_keys_and_a_basis(box_file):
    content = run("kn", box_file, "--displacements", "8200", "--heels", "10:30:10,45", "--json").json
    assert (content["format"], content["kind"], content["warnings"]) == (1, "kn", [])
    assert content["basis"]["hull_sha256"] == hashlib.sha256(box_file.read_bytes()).hexdigest()
    assert content["basis"]["trim_mode"] == "free"
    assert {"trim_m", "draft_m", "displacement_t", "heel_deg", "kn_m", "heeled_trim_m", "status"} <= set(
        content["rows"][0]
    )
    assert [row["kn_m"] for row in content["rows"]] == pytest.approx(BOX_KN[:4], abs=1e-6)


@pytest.mark.parametrize("command", ["kn", "hydrostatics", "bonjean", "check"])
def test_every_output_form_states_the_basis_and_the_terminal_fits(box_file, tmp_path, command):
    files = [tmp_path / f"out.{suffix}" for suffix in ("csv", "json", "svg", "xlsx", "png", "pdf")]
    done = run(command, box_file, *(part for file in files for part in ("-o", file)))
    digest = hashlib.sha256(box_file.read_bytes()).hexdigest()[:16]
    assert done.status == 0
    assert max(map(len, done.out.splitlines())) <= 80
    assert all(digest in text for text in (done.out, *(file.read_text(encoding="utf-8") for file in files[:3])))
    assert digest in str(list(openpyxl.load_workbook(files[3])["Basis"].values))
    assert files[4].read_bytes().startswith(b"\x89PNG")
    assert files[5].read_bytes().startswith(b"%PDF")


def test_csv_and_xlsx_hold_the_numbers(box_file, tmp_path):
    run("kn", box_file, "--drafts", "4", "--heels", "30", "-o", tmp_path / "t.csv", "-o", tmp_path / "t.xlsx")
    lines = (tmp_path / "t.csv").read_text(encoding="ascii").splitlines()
    (row,) = csv.DictReader(line for line in lines if line[0] != "#")
    assert float(row["kn_30deg_m"]) == pytest.approx(BOX_KN[2], abs=1e-6)
    assert openpyxl.load_workbook(tmp_path / "t.xlsx").active["C5"].value == pytest.approx(BOX_KN[2], abs=1e-6)


def test_a_name_is_never_a_formula_or_markup(tmp_path):
    path = tmp_path / "=1+1,=2 $x^$ [red].stl"
    block().export(path)
    done = run("kn", path, "-o", tmp_path / "t.csv", "-o", tmp_path / "t.xlsx", "-o", tmp_path / "t.png")
    assert path.stem in done.out
    cells = [cell for row in csv.reader((tmp_path / "t.csv").read_text(encoding="ascii").splitlines()) for cell in row]
    assert not any(cell.strip().startswith("=") for cell in cells)
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_a_failed_row_gives_status_1(box_file):
    done = run("kn", box_file, "--displacements", "8200,21000")
    assert done.status == 1
    assert "20,500 t" in done.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--heels 0:90:0", "zero"),
        ("--heels 10,,20", "not a number"),
        ("--heels 0:200:10", "180"),
        ("--heels nan", "not a number"),
        ("--drafts 0:10:1e-9", "limit"),
        ("--drafts 0:10:0.001 --heels 0:180:1", "1,000,000"),
        ("--displacements 8,000", "thousands"),
        ("--displacements 100 --drafts 4", "one or the other"),
        ("--density -1", "density"),
        ("--density 1025", "t/m³"),
        ("--units yards", "units"),
        ("--up x", "one axis"),
        ("--ap 60 --fp 40", "FP"),
        ("--lcg 500", "outside the hull"),
        ("--max-error 0", "max_error"),
        ("-o table.doc", ".xlsx"),
        ("-o nowhere/table.csv", "folder"),
    ],
)
def test_bad_arguments_get_status_2_and_a_message(box_file, arguments, words):
    done = run("kn", box_file, *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_an_input_is_never_overwritten(box_file):
    before = box_file.read_bytes()
    assert run("check", box_file, "-o", box_file).status == 2
    assert box_file.read_bytes() == before


def test_make_writes_a_cargo_ship_of_a_real_form(tmp_path):
    assert run("make", "cargo", "-o", tmp_path / "ship.stl").status == 0
    hull = hydro.load_hull(tmp_path / "ship.stl")
    row = hydro.hydrostatics(hull, drafts=[9]).rows[0]
    assert hull.repairs == ()
    assert 19_000 < row["displacement_t"] < 22_000
    assert 0.68 < row["cb"] < 0.78
    assert 0.97 < row["cm"] < 1
    assert "cargo" in run("make", "carog", "-o", tmp_path / "ship.stl").err


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], "numba numpy"), (["kn", "BOX"], "trimesh matplotlib scipy.spatial shapely pydantic")],
)
def test_commands_import_only_what_they_use(box_file, arguments, unwanted):
    arguments = [str(box_file) if each == "BOX" else each for each in arguments]
    code = f"import sys, json; from hydro.cli import main; main({arguments!r}); print(json.dumps(list(sys.modules)))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert not set(unwanted.split()) & set(json.loads(done.stdout.splitlines()[-1]))
