"""Writes the example meshes in hulls/ from the parametric shapes."""

from pathlib import Path

import hydro

FOLDER = Path(__file__).parent.parent / "hulls"
RESOLUTIONS = {"box": 1, "wigley": 30, "cargo": 60, "catamaran": 24}

if __name__ == "__main__":
    for shape, resolution in RESOLUTIONS.items():
        hydro.save(hydro.make_hull(shape, resolution=resolution), FOLDER / f"{shape}.stl")
