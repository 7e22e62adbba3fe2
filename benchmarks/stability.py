"""A condition, a limiting curve, a damage case and the booklet, each against plain KN tables."""

import tempfile
from pathlib import Path

import numpy as np

import hydro

from timing import HEELS, HULLS, HYDRO, corpus, quietly, seconds, table_seconds

SHIP = """
[hull]
file = "{}"
[wind]
profile = [[40, 9], [100, 9], [100, 20], [40, 20]]
[[openings]]
name = "Vent"
at = [60, -5, 14]
[[compartments]]
name = "A"
box = [40, 50, -12, 12, -4, 20]
[[compartments]]
name = "B"
box = [50, 62, -12, 0, -4, 20]
[[compartments]]
name = "C"
box = [62, 70, -12, 12, -4, 4]
[[damage]]
name = "Three"
compartments = ["A", "B", "C"]
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "ship.toml"
        path.write_text(SHIP.format(corpus("dtmb5415.stl").resolve().as_posix()), encoding="utf-8")
        hull = hydro.load_hull(path)
        table, sets = table_seconds(hull, 3, 8), "general,weather"
        rows = hydro.hydrostatics(hull, drafts=np.linspace(3, 8, 20))["displacement_t"][0]
        works = {
            "A condition, general and weather": lambda: hydro.gz_curve(
                hull, displacement=8635, lcg=71.67, kg=7.555, criteria=sets
            ),
            "Limiting KG, 20 rows, general and weather": lambda: hydro.limiting_kg(
                hull, displacements=rows, criteria=sets
            ),
            "Cross curves with three compartments flooded": lambda: hydro.cross_curves(
                hull, displacements=rows, heels=HEELS, damage="Three"
            ),
        }
        print(f"One KN table of DTMB 5415: {1000 * table:.1f} ms")
        for title, work in works.items():
            taken = seconds(work, 9)
            print(f"{title}: {1000 * taken:.1f} ms, {taken / table:.1f} tables")
        fresh = [hydro.load_hull(path) for _ in range(9)]
        for each in fresh:
            hydro.cross_curves(each, displacements=rows, heels=HEELS)
        first = seconds(
            lambda: hydro.cross_curves(fresh.pop(), displacements=rows, heels=HEELS, damage="Three"), 9, warm=False
        )
        print(f"  the first time, which builds the flooded body: {1000 * first:.1f} ms, {first / table:.1f} tables")
        command = [*HYDRO, "booklet", HULLS / "cargo.toml", "-o", Path(name) / "booklet.pdf"]
        print(f"The example booklet, whole command: {seconds(lambda: quietly(command), 1):.1f} s")
