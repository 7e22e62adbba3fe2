"""How many planted typing errors hydro verify finds, and how often it faults a true table.

Tables are drawn at random from several hulls, rounded, written as CSV, and read back as a booklet's would be.
Usage: verify_detection.py [TABLES FOR EACH HULL] [SEED]
"""

import os
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

import hydro
from hydro.stability.ship import Ship
from hydro.verify.cells import ADVICE

from timing import corpus

HEELS = (
    np.arange(0, 91, 5),
    np.arange(0, 91, 10),
    np.array([5, 10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80]),
    np.array([10, 20, 30, 40, 50, 60]),
    np.arange(0, 91, 15),
    np.arange(-60, 61, 10),
    np.arange(0, 181, 10),
)
COLUMNS = {"displacement_t": 1, "volume_m3": 1, "lcb_m": 0, "kb_m": 0, "lcf_m": 0, "tpc_t_cm": 2, "mct_tm_cm": 1}
COLUMNS |= {"bmt_m": 0, "kmt_m": 0, "kml_m": 2}  # decimals, or 0 for those of the table
SIZES = ((0.02, 0.05), (0.05, 0.2), (0.2, 1.0))  # of the errors, in metres
ERRORS_A_TABLE = 2


def hulls() -> dict[str, hydro.Hull]:
    made = {name: hydro.make_hull(name) for name in ("box", "cargo", "wigley", "catamaran")}
    made["barge"] = hydro.make_hull("box", length=60, breadth=18, depth=3.5)
    mesh = made["cargo"].mesh
    leaning = mesh.vertices + 0.1 * mesh.vertices[:, 2:] * [0, 1, 0]
    made["asymmetric"] = replace(made["cargo"], mesh=replace(mesh, vertices=leaning))
    if "HYDRO_CORPUS" in os.environ:
        files = ("dtmb5415.stl", "kvlcc2-broken.stl", "moonpool-barge.stl")
        made |= {name.partition(".")[0]: hydro.load_hull(corpus(name)) for name in files}
    return made


def write(path: Path, headings: list[str], columns: list[np.ndarray], decimals: list[int]) -> Path:
    rows = (
        ",".join(f"{value:.{places}f}" for value, places in zip(row, decimals, strict=True))
        for row in zip(*columns, strict=True)
    )
    path.write_text("\n".join([",".join(headings), *rows]), encoding="utf-8")
    return path


def true_tables(hull: hydro.Hull, random: np.random.Generator, folder: Path) -> tuple[Ship, int]:
    """From 5 to 30 rows, anywhere between a very light draft and the deck."""
    low, high = hull.depth * random.uniform(0.03, 0.35), hull.depth * random.uniform(0.6, 0.99)
    drafts = np.linspace(low, high, random.choice([5, 8, 12, 20, 30])).round(2)
    heels, decimals = HEELS[random.integers(len(HEELS))], int(random.choice([3, 3, 2]))
    upright = hydro.hydrostatics(hull, drafts=drafts)
    tonnes = upright["displacement_t"][0]
    if random.random() < 0.5:
        tonnes = np.linspace(tonnes[0], tonnes[-1], len(tonnes)).round()
    kn = hydro.cross_curves(hull, displacements=tonnes, heels=heels).kn[0]
    headings = ["Displacement (t)", *(f"{heel}°" for heel in heels)]
    tables = hydro.load_ship(
        kn_table=write(folder / "kn.csv", headings, [tonnes, *kn.T], [1, *[decimals] * len(heels)]),
        hydrostatics_table=write(
            folder / "hydrostatics.csv",
            ["draft_m", *COLUMNS],
            [drafts, *(upright[key][0] for key in COLUMNS)],
            [2, *(places or decimals for places in COLUMNS.values())],
        ),
    )
    return tables, decimals


def faults(ship: Ship) -> list[dict]:
    result = hydro.verify_tables(ship, tolerance="strict")
    return [finding for finding in result.to_dict()["findings"] if finding["cause"] not in ADVICE]


def is_found(ship: Ship, row: int, column: int, error: float) -> bool:
    """Whether the planted cell is named as a typing error, and nothing else is faulted."""
    table = ship.kn_table
    kn = table.kn.copy()
    kn[row, column] += error
    found = faults(replace(ship, kn_table=replace(table, kn=kn), hydrostatics_table=None))
    named = [(each["cause"], each.get("displacement_t"), each.get("heel_deg")) for each in found]
    return named == [("typo", table.displacement[row], table.heels[column])]


def main(tables: int = 20, seed: int = 1) -> None:
    random, tally = np.random.default_rng(seed), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for name, hull in hulls().items():
            for _ in range(tables):
                alone, decimals = true_tables(hull, random, Path(folder))
                ships = {"with the hull": replace(alone, hull=hull), "without it": alone}
                rows, columns = alone.kn_table.kn.shape
                fine = rows >= 12 and columns >= 12
                tally["tables"] += 1
                for way, ship in ships.items():
                    found = faults(ship)
                    tally["alarm", way] += bool(found)
                    for finding in found:
                        print(f"False alarm {way}, {name}, {rows} × {columns}: {finding['message']}")
                for size in SIZES * ERRORS_A_TABLE:
                    error = round(np.exp(random.uniform(*np.log(size))), decimals) * random.choice([-1, 1])
                    cell = random.integers(rows), random.integers(columns)
                    if np.isnan(alone.kn_table.kn[cell]):  # the hull has no balance there, so nothing is printed
                        continue
                    tally["planted", size, fine] += 1
                    for way, ship in ships.items():
                        tally[way, size, fine] += (named := is_found(ship, *cell, error))
                        if ship.hull and not named:
                            where = alone.kn_table.displacement[cell[0]], alone.kn_table.heels[cell[1]]
                            print(f"Missed {way}, {name}: {error:+g} m at {where[0]:g} t, {where[1]:g}°")

    print(f"{tally['tables']} pairs of true tables, under the strict tolerances")
    for way in ("with the hull", "without it"):
        print(f"\n{way.capitalize()}: false alarms on {tally['alarm', way]} pairs")
        for label, kinds in (("all tables", (True, False)), ("12 × 12 or more", (True,)), ("smaller", (False,))):
            shares = []
            for sizes in (*((size,) for size in SIZES), SIZES):
                found, planted = (sum(tally[key, s, k] for s in sizes for k in kinds) for key in (way, "planted"))
                shares.append(f"{sizes[0][0]:g}-{sizes[-1][1]:g} m: {found}/{planted} = {found / max(planted, 1):.1%}")
            print(f"  {label:16} {'   '.join(shares)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
