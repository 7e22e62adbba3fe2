import openpyxl
import pytest

import hydro
from hydro.report.worked_example import worked_example

import spoil
from support import HULLS, block, pdf_pages, run

CHAPTERS = ["Hydrostatics", "Cross curves", "Bonjean data", "Tanks", "Limiting KG", "Loading conditions", "Damage"]


def test_the_example_has_every_part_and_the_workbook_the_same_tables(tmp_path):
    done = run("booklet", HULLS / "cargo.toml", "-o", tmp_path / "b.pdf", "-o", tmp_path / "b.xlsx")
    pages, book = pdf_pages(tmp_path / "b.pdf"), openpyxl.load_workbook(tmp_path / "b.xlsx")
    assert done.status == 0
    assert all(title in pages[0] for title in [*CHAPTERS, "Worked example", "Loaded arrival", "not class-approved"])
    assert all(f"{number} / {len(pages)}" in page for number, page in enumerate(pages, start=1))
    assert "Hold 3 side" in pages[-1]
    assert "Engine room" in pages[-2]
    assert {"Hydrostatics trim 0", "KN trim 0", "Limits trim 0", "Tank Fuel P", "1 GZ"} <= set(book.sheetnames)
    assert " ".join(f"{cell.value:.3f}" for cell in book["KN trim 0"][9][3:9]) in " ".join(pages)
    tables = ("--kn-table", tmp_path / "b.xlsx", "--hydrostatics-table", tmp_path / "b.xlsx")
    verified = run("verify", HULLS / "cargo.toml", *tables, "--tolerance", "strict", "--json")
    assert (verified.status, verified.json["findings"]) == (0, [])


@pytest.mark.parametrize(("deck", "chapters"), [(True, {0, 1, 2, 4}), (False, {0, 2})])
def test_parts_with_no_data_are_left_out(tmp_path, deck, chapters):
    mesh = block() if deck else spoil.soup(spoil.without_deck(block(z0=-4, z1=0).triangles))
    mesh.export(tmp_path / "hull.stl")
    assert run("booklet", tmp_path / "hull.stl", "-o", tmp_path / "b.pdf").status == 0
    contents = pdf_pages(tmp_path / "b.pdf")[0]
    assert {index for index, title in enumerate(CHAPTERS) if title in contents} == chapters


def test_names_print_as_typed(tmp_path, box_file):
    name, tank = "Ναυτίλος Нева #set $x^2$ =1 [a] *b* <c> @d \\\\ _e_", "=SUM(A1) #1 [x]/*"
    ship = f"name = '{name}'\n[hull]\nfile = 'box.stl'\n[[tanks]]\nname = '{tank}'\nbox = [40, 60, -5, 5, 0, 4]\n"
    (tmp_path / "ship.toml").write_text(ship, encoding="utf-8")
    loading = f"name = '{tank}'\n[[weights]]\nname = '{name}'\nmass = 8200\nvcg = 7\n"
    (tmp_path / "c.toml").write_text(loading, encoding="utf-8")
    outputs = ("-o", tmp_path / "b.pdf", "-o", tmp_path / "b.xlsx")
    assert run("booklet", tmp_path / "ship.toml", "--condition", tmp_path / "c.toml", *outputs).status == 0
    contents = pdf_pages(tmp_path / "b.pdf")[0]
    assert name in contents
    assert tank in contents
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "b.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (name, tank)} == {"s"}


def test_the_hand_calculation_comes_to_the_known_answer(box, tmp_path):
    (tmp_path / "c.toml").write_text("[[weights]]\nmass = 8200\nvcg = 7\n", encoding="utf-8")
    compared = worked_example(hydro.make_booklet(box, [hydro.load_condition(tmp_path / "c.toml")]))[-2]
    assert [row[1] for row in compared.rows] == pytest.approx([10 / 3, 1.9565, 0.5131, 0.3512], abs=0.012)
