"""What the benchmarks share. Each prints ratios that were measured in one run."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import hydro
from hydro.geometry.mesh import Mesh

HULLS = Path(__file__).parent.parent / "hulls"
HEELS = np.arange(0.0, 91, 5)
HYDRO = [sys.executable, "-m", "hydro"]


def corpus(name: str) -> Path:
    if "HYDRO_CORPUS" not in os.environ:
        sys.exit("Set HYDRO_CORPUS to the folder of public hulls. docs/validation.md lists them.")
    return Path(os.environ["HYDRO_CORPUS"]) / name


def seconds(work: Callable[[], object], repeats: int = 21, warm: bool = True) -> float:
    """The median time."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turns(measure: Callable[[Any], float], cases: Sequence[object], rounds: int) -> np.ndarray:
    """Each case's median. They take turns, so that a busy moment of the machine falls on all."""
    return np.median([[measure(case) for case in cases] for _ in range(rounds)], axis=0)


def table_seconds(hull: hydro.Hull, low: float, high: float) -> float:
    """One table of 20 displacements × 19 heels, at free trim, between two drafts."""
    rows = hydro.hydrostatics(hull, drafts=np.linspace(low, high, 20))["displacement_t"][0]
    return seconds(lambda: hydro.cross_curves(hull, displacements=rows, heels=HEELS))


def quietly(command: list[object], **environment: str) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=os.environ | environment)


def peak_megabytes(command: list[object]) -> float:
    """The greatest resident size of a command and its children together."""
    import psutil

    peak = 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.005)
    if process.returncode:
        sys.exit(f"{command} failed")
    return peak / 1e6


def subdivided(mesh: Mesh, times: int) -> Mesh:
    """The same surface with four times the triangles, each time."""
    import trimesh

    for _ in range(times):
        mesh = Mesh(*trimesh.remesh.subdivide(mesh.vertices, mesh.faces))
    return mesh
