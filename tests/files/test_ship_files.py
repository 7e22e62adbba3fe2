import openpyxl
import pytest

import hydro

from support import block, run

HOLD = '[[compartments]]\nname = "Hold 2"\nbox = [40, 60, -10, 10, 0, 10]\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("densty = 1.0", ["densty", "density"]),
        ("density = -1", ["density", "not positive"]),
        ("scale = true", ["scale"]),
        ("ap = 1,5", ["line 3", "decimal point"]),
        ("[wnd]", ["wnd", "wind"]),
        ('[wind]\nbilge = "hard"', ["bilge", "round"]),
        ("[wind]\nprofile = [[0, 0], [1, 1], [1, 0], [0, 1]]", ["crosses"]),
        (f"{HOLD}permeabilty = 0.9", ["Hold 2", "permeabilty", "permeability"]),
        (f"{HOLD}permeability = 1.2", ["Hold 2", "permeability", "1"]),
        (f"{HOLD}permeability = nan", ["Hold 2", "permeability"]),
        (HOLD + HOLD, ["two are named 'Hold 2'"]),
        (HOLD.replace("40, 60", "140, 160"), ["Hold 2", "outside the hull"]),
        (HOLD.replace("0, 10]", "10, 12]"), ["Hold 2", "outside the hull"]),
        (HOLD.replace("40, 60", "60, 40"), ["Hold 2", "increasing"]),
        (HOLD.replace("40, ", ""), ["Hold 2", "box", "6"]),
        (f'{HOLD}file = "x.stl"', ["Hold 2", "either"]),
        (f'{HOLD}[[damage]]\nname = "A"\ncompartments = ["Hold2"]', ["'Hold2'", "Did you mean 'Hold 2'"]),
        ('[[openings]]\nname = "Vent"', ["Vent", "'at' is missing"]),
        ('[[openings]]\nname = "Vent"\nat = [50000, 0, 9000]', ["Vent", "metres"]),
        ('[tanks]\nname = "FW"', ["tanks", "double brackets"]),
        ('[[limits]]\nid = "a"\nmeasure = "aera"\nminimum = 1', ["aera", "area"]),
    ],
)
def test_a_fault_in_a_ship_file_is_named_with_its_remedy(box_ship, text, words):
    done = run("hydrostatics", box_ship(text))
    assert done.status == 2
    assert all(word in done.err for word in ["ship.toml", *words]), done.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_ship_file_as_windows_saves_it(tmp_path, box_file, encoding):
    (tmp_path / "new").mkdir()
    box_file.rename(tmp_path / "new" / "tug.stl")
    (tmp_path / "ship.toml").write_bytes(
        'name = "Søby"\r\n[hull]\r\nfile = "new\\tug.stl"\r\nfp = 96\r\n'.encode(encoding)
    )
    hull = hydro.load_hull(tmp_path / "ship.toml")
    assert (hull.name, hull.fp) == ("Søby", 96)
    assert hydro.load_hull(tmp_path / "ship.toml", fp=98).fp == 98


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "ship.toml").write_text("format = 2\n", encoding="utf-8")
    assert "newer hydro" in run("kn", tmp_path / "ship.toml").err


def test_no_file_that_a_ship_file_names_is_overwritten(box_ship, box_file):
    assert "is an input" in run("check", box_ship(), "-o", box_file).err


@pytest.mark.parametrize(
    "text",
    [
        "name,mass,lcg,tcg,vcg,fsm\nShip,4200.5,48,0,6.8,0\nCargo,1000,50,0,5.25,24",
        "Departure;;;\n\nItem;Weight (t);L.C.G. (m);KG [m]\n"
        "Ship;4.200,5;48;6,8\n\nCargo;1.000,0;50;5,25\nTotal;5.200,5;48,4;6,5",
        "No\tName\tMass\tLCG\tVCG\tVertical moment\n\t\tkg\tm\tmm\ttm\n"
        "1\tShip\t4200500\t48\t6800\t28563\n2\tCargo\t1000000\t50\t5250\t5250",
        "vcg,mass,lcg,name\n6.8,4200.5,48,Ship\n,0,,Empty tank\n5.25,1000,50,Cargo\n5.25,1000,50,Subtotal",
    ],
)
def test_weight_lists_as_people_keep_them(tmp_path, text):
    (tmp_path / "weights.csv").write_text(text, encoding="utf-8")
    weights = hydro.load_condition(tmp_path / "weights.csv").weights
    found = [(weight.name, weight.mass, weight.lcg, weight.vcg) for weight in weights if weight.mass]
    assert found == [("Ship", 4200.5, 48, pytest.approx(6.8)), ("Cargo", 1000, 50, 5.25)]


def test_a_weight_list_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Arrival"],
        [],
        ["Name", "Mass (t)", "VCG (m)", "FSM (t·m)"],
        ["Ship", 4200, 6.8],
        ["Fuel", 300, 1, 24],
    ):
        book.active.append(row)
    book.create_sheet("Notes")["A1"] = "Checked"
    book.save(tmp_path / "weights.xlsx")
    weights = hydro.load_condition(tmp_path / "weights.xlsx").weights
    assert [(weight.mass, weight.vcg, weight.fsm) for weight in weights] == [(4200, 6.8, 0), (300, 1, 24)]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("w.csv", "name,mass,vcg\nShip,4200,six", "line 2, column 3"),
        ("w.csv", "name,mass,vcg\nShip,4200,", "vcg is missing"),
        ("w.csv", "name,mass,lcg\nShip,4200,50", "no column 'vcg'"),
        ("w.csv", "name,mass,vcg,fms\nShip,4200,6,10", "fsm"),
        ("w.csv", "name,mass,vcg,lcg\nShip,4200,6,50\nFuel,10,1,", "'Fuel' has no lcg"),
        ("w.csv", "name,mass,vcg\nShip,4200,6\nFuel,10,1\nTotal,4300,6", "not the sum"),
        ("w.csv", "name,mass,vcg\nShip,4200,6\nFuel,10,1\n,4210,6", "may be a total"),
        ("w.csv", "name,mass,vcg\nShip,4200,6\n# 2 hold,1000,5", "# 2 hold"),
        ("c.toml", "[[weights]]\nmass = 1\nvcg = .25", "0.25"),
        ("w.csv", "name,mass (stone),vcg\nShip,4200,6", "stone"),
        ("c.toml", "[[weights]]\nmass = 1\nvgc = 2", "vcg"),
        ("c.toml", "[[weights]]\nmass = -1\nvcg = 2", "add up to nothing"),
        ("c.toml", '[[weights]]\nmass = 9\nvcg = 2\n[[fills]]\ntank = "FW"\npercent = 120\ndensity = 1', "percent"),
        ("c.toml", '[[weights]]\nmass = 9\nvcg = 2\n[[fills]]\ntank = "FW"\npercent = 20\ndensity = 1', "no tank 'FW'"),
    ],
)
def test_a_fault_in_a_condition_is_named(tmp_path, box_file, name, text, words):
    (tmp_path / name).write_text(text, encoding="utf-8")
    done = run("gz", box_file, "--condition", tmp_path / name)
    assert done.status == 2
    assert name in done.err
    assert words in done.err


def test_a_subtotal_under_any_name_counts_once_but_equal_tanks_count_each(tmp_path):
    text = "name,mass,vcg\nHull,4000,6\nEngine,1000,4\nLightship,5000,5.6\nP,50,1\nS,50,1\nC,100,1\nLoaded,5200,5.42"
    (tmp_path / "w.csv").write_text(text, encoding="utf-8")
    condition = hydro.load_condition(tmp_path / "w.csv")
    assert [weight.name for weight in condition.weights] == ["Hull", "Engine", "P", "S", "C"]
    assert len(condition.warnings) == 2


def test_an_appendage_beside_a_half_hull_must_say_whether_it_is_mirrored(tmp_path):
    block(y0=0).export(tmp_path / "half.stl")
    block(40, 60, 10, 11, 0, 4).export(tmp_path / "sponson.stl")
    text = '[hull]\nfile = "half.stl"\nmirror = true\n[[appendages]]\nname = "Sponson"\nfile = "sponson.stl"\n'
    (tmp_path / "ship.toml").write_text(text, encoding="utf-8")
    assert "mirror = true or false" in run("kn", tmp_path / "ship.toml").err
    (tmp_path / "ship.toml").write_text(f"{text}mirror = true", encoding="utf-8")
    assert hydro.load_hull(tmp_path / "ship.toml").body.volume == pytest.approx(20_160)


def test_an_overhang_and_tanks_that_overlap_are_warned_of(box_ship):
    solids = [
        ("superstructures", "A", [90, 110, -10, 10, 10, 12]),
        ("tanks", "B", [0, 10, -9, 9, 0, 2]),
        ("tanks", "C", [9, 20, -9, 9, 0, 2]),
    ]
    text = "".join(f'[[{kind}]]\nname = "{name}"\nbox = {box}\n' for kind, name, box in solids)
    overhang, overlap = hydro.load_hull(box_ship(text)).warnings
    assert "50% of the superstructure 'A'" in overhang
    assert "10.0% of the tank 'B' is also in 'C'" in overlap
