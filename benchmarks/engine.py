"""KN tables beside navaltoolbox, their growth with the mesh, memory, and start-up."""

import json
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import root

import hydro
from hydro.geometry.body import water_axes
from hydro.geometry.mesh import Mesh
from hydro.geometry.solids import to_mesh, to_solid

from timing import HEELS, HYDRO, corpus, in_turns, peak_megabytes, quietly, seconds, subdivided, table_seconds

PEER = """
import json, sys, navaltoolbox
calculator = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(sys.argv[1])), 1025.0)
for tonnes, lcg in json.loads(sys.argv[2]):
    calculator.kn_curve([1000 * tonnes], [float(heel) for heel in range(0, 91, 5)], lcg=lcg)
"""


def reference_kn(mesh: Mesh, volume: float, lcg: float, heel: float) -> float:
    """By boolean cuts and a general root finder, which share nothing with the kernels."""
    solid, centre = to_solid(mesh), mesh.bounds.mean(axis=0)

    def cut(level: float, pitch: float) -> tuple[float, np.ndarray]:
        up = water_axes(heel, pitch)[2]
        wet = to_mesh(solid.trim_by_plane(tuple(-up), -(level + up @ centre)))
        cones = np.linalg.det(wet.triangles) / 6
        return cones.sum(), cones @ wet.triangles.sum(axis=1) / 4 / cones.sum()

    def residual(unknowns: np.ndarray) -> list[float]:
        wet, buoyancy = cut(*unknowns)
        return [wet / volume - 1, (buoyancy - [lcg, 0, 0]) @ water_axes(heel, unknowns[1])[0] / mesh.size]

    _, (_, y, z) = cut(*root(residual, [0.0, 0.0], tol=1e-12).x)
    return float(z * np.sin(np.radians(heel)) - y * np.cos(np.radians(heel)))


def beside_the_peer(name: str, low: float, high: float, folder: Path, scale: float = 1.0) -> None:
    import navaltoolbox

    hull = hydro.load_hull(corpus(name), scale=scale)
    table = hydro.cross_curves(hull, drafts=np.linspace(low, high, 20), heels=HEELS)
    rows = np.column_stack([table.displacements[0], table.lcg[0]]).tolist()
    hydro.save(hull, folder / "peer.stl")
    peer = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(str(folder / "peer.stl"))), 1025.0)
    ours, start = table_seconds(hull, low, high), time.perf_counter()
    peer_kn = [peer.kn_curve([1000 * tonnes], HEELS.tolist(), lcg=lcg)[0].values() for tonnes, lcg in rows]
    theirs = time.perf_counter() - start
    cells = [(row, column) for row in (0, 6, 13, 19) for column in (2, 6, 12, 17)]
    exact = [reference_kn(hull.mesh, rows[row][0] / 1.025, rows[row][1], HEELS[column]) for row, column in cells]
    errors = [abs(np.array(kn)[tuple(np.transpose(cells))] - exact).max() for kn in (table.kn[0], peer_kn)]
    print(f"{name}: {1000 * ours:.1f} ms against {theirs:.1f} s, {theirs / ours:,.0f}×")
    print(f"  worst error in {len(cells)} cells: {errors[0]:.1e} m against {errors[1]:.1e} m")
    if scale == 1:
        command = [*HYDRO, "kn", corpus(name), "--displacements", ",".join(str(row[0]) for row in rows)]
        command += ["--heels", "0:90:5"]
        whole = seconds(lambda: quietly(command), 5)
        rival = seconds(lambda: quietly([sys.executable, "-c", PEER, corpus(name), json.dumps(rows)]), 1, warm=False)
        first = seconds(lambda: quietly(command, NUMBA_CACHE_DIR=str(folder / "cache")), 1, warm=False)
        print(f"  whole process: {whole:.2f} s against {rival:.1f} s, {rival / whole:.1f}×; first run {first:.1f} s")


def growth(folder: Path) -> None:
    hull = hydro.load_hull(corpus("dtmb5415.stl"))
    small, large = (replace(hull, mesh=subdivided(hull.mesh, times)) for times in (2, 4))
    times = in_turns(lambda each: table_seconds(each, 3, 8), (small, large), 9)
    print(f"{len(small.mesh.faces):,} to {len(large.mesh.faces):,} triangles: ", end="")
    print(f"{1000 * times[0]:.0f} to {1000 * times[1]:.0f} ms, {times[1] / times[0]:.1f}×")
    million = hydro.make_hull("cargo", resolution=840)
    hydro.save(million, folder / "million.stl")
    command = [*HYDRO, "kn", folder / "million.stl"]
    print(f"{len(million.mesh.faces):,} triangles, the whole command: {peak_megabytes(command):.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        beside_the_peer("dtmb5415.stl", 3, 8, Path(name))
        beside_the_peer("dtc.stl.gz", 6, 16, Path(name), scale=59.407)
        growth(Path(name))
