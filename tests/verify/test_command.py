"""hydro verify as users run it."""

import csv

import openpyxl
import pytest

import hydro

from booklets import HEELS, kn_file, tonnes_of
from support import HULLS, run

CARGO = HULLS / "cargo.stl"


def saved_again(path, form):
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    if form == "transposed":
        rows = list(zip(*(row for row in rows if not row[0].startswith("#")), strict=True))
    if form == "decimal commas":
        rows = [
            [cell.replace(".", ",") if cell[-1:].isdigit() and " " not in cell else cell for cell in row]
            for row in rows
        ]
    separator, encoding = {"decimal commas": (";", "cp1252"), "tabs": ("\t", "utf-16")}.get(form, (",", "utf-8-sig"))
    with path.open("w", encoding=encoding, newline="") as out:
        csv.writer(out, delimiter=separator).writerows(rows)


@pytest.mark.parametrize("form", ["csv", "xlsx", "json", "decimal commas", "tabs", "transposed"])
def test_our_own_output_is_clean(tmp_path, form):
    suffix = form if form in ("xlsx", "json") else "csv"
    kn, upright = tmp_path / f"kn.{suffix}", tmp_path / f"hydrostatics.{suffix}"
    basis = [] if form == "transposed" else ["--density", 1.01, "--ap", 0, "--fp", 140]
    mode = [] if form == "transposed" else ["--fixed-trim"] if form == "tabs" else ["--vcg", 7]
    run("kn", CARGO, "--drafts", "2:9:1", "--trims=-1,0.5", *mode, *basis, "-o", kn)
    run("hydrostatics", CARGO, "--drafts", "0:12:1", "--trims=-1,0,0.5", *basis, "-o", upright)
    for path in (kn, upright) if form != suffix else ():
        saved_again(path, form)
    for ship in ([CARGO], []):
        done = run(
            "verify", *ship, "--kn-table", kn, "--hydrostatics-table", upright, "--tolerance", "strict", "--json"
        )
        assert (done.status, [each["cause"] for each in done.json["findings"]]) == (0, ["coarse_rows"])


def test_our_own_table_for_one_lcg_is_clean(tmp_path):
    run("kn", CARGO, "--displacements", "6000:16000:1000", "--lcg", 69, "--vcg", 6, "-o", tmp_path / "kn.xlsx")
    assert run("verify", CARGO, "--kn-table", tmp_path / "kn.xlsx", "--tolerance", "strict").status == 0


def test_a_ship_file_names_the_tables_and_their_damage_case_is_used(tmp_path, box_file):
    ship = tmp_path / "ship.toml"
    text = '[hull]\nfile = "box.stl"\n[[compartments]]\nname = "Hold"\nbox = [45, 55, -10, 10, 0, 10]\n'
    ship.write_text(text := text + '[[damage]]\nname = "Hold"\ncompartments = ["Hold"]\n', encoding="utf-8")
    run("kn", ship, "--drafts", "3:6:1", "--damage", "Hold", "-o", tmp_path / "kn.csv")
    ship.write_text(text + '[tables]\nkn = "kn.csv"\n', encoding="utf-8")
    done = run("verify", ship, "--tolerance", "strict")
    assert done.status == 0
    assert "damage case Hold" in " ".join(done.out.split())


def test_every_output_shows_the_failing_cell(tmp_path, box, box_file):
    tonnes = tonnes_of(box)
    kn = hydro.cross_curves(box, displacements=tonnes, heels=HEELS).kn.copy()
    kn[0, 2, 3] += 0.09
    outputs = [tmp_path / f"out.{suffix}" for suffix in ("xlsx", "csv", "png", "svg", "pdf")]
    path = kn_file(tmp_path, tonnes, kn)
    done = run("verify", box_file, "--kn-table", path, "--json", *(f"--output={each}" for each in outputs))
    worst = done.json["rows"][0]
    assert (done.status, done.json["kind"]) == (1, "verify")
    assert (worst["displacement_t"], worst["heel_deg"], worst["passed"]) == (tonnes[2], 30, False)
    assert (worst["deviation"], worst["allowed"]) == pytest.approx((0.09, 0.05), abs=0.001)
    assert worst["place"] == "line 4, column 6"
    sheet = openpyxl.load_workbook(outputs[0])["KN booklet"]
    marked = [cell.value for row in sheet.iter_rows() for cell in row if cell.fill.fgColor.rgb == "FFFFC7CE"]
    assert marked == [worst["booklet"]]
    assert "FAILED: 1 of 90 cells" in outputs[1].read_text(encoding="utf-8")
    assert [each.read_bytes()[:4] for each in outputs[2:]] == [b"\x89PNG", b"<?xm", b"%PDF"]


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ([], "--kn-table"),
        (["--kn-table", "{}", "--tolerance", "lax"], "tolerance"),
        (["--kn-table", "{}", "-o", "{}"], "input"),
    ],
)
def test_bad_input(tmp_path, box_file, arguments, named):
    path = kn_file(tmp_path, [8200], [1.817, 3.723], [10, 20])
    done = run("verify", box_file, *(each.format(path) for each in arguments))
    assert done.status == 2
    assert named in done.err
