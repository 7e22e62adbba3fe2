"""A study of 1,000 variants beside its bare solves, on one worker and two, and its memory."""

import tempfile
import time
from itertools import count, product
from pathlib import Path

import numpy as np

import hydro

from timing import HEELS, HYDRO, in_turns, peak_megabytes, quietly

RESOLUTION = 58  # about 5,000 triangles
DRAFTS = np.linspace(2, 9.6, 20)
SCALES = np.linspace(0.91, 1.09, 10)
CHANGES = np.linspace(-0.018, 0.018, 10)
SCALED = {"length_scale": SCALES, "breadth_scale": SCALES, "depth_scale": SCALES}
SHIFTED = {"breadth_scale": SCALES, "cp_change": CHANGES, "lcb_change": 50 * CHANGES}

_numbers = count()


def command(folder: Path, vary: dict[str, np.ndarray], *flags: object) -> list[object]:
    """For a new study, in a folder of its own."""
    name = f"study-{next(_numbers)}"
    lines = ['hulls = ["hull.stl"]', "[vary]", *(f"{key} = {values.tolist()}" for key, values in vary.items())]
    lines += ["[compute]", f"drafts = {DRAFTS.tolist()}", f"heels = {HEELS.tolist()}"]
    (folder / f"{name}.toml").write_text("\n".join(lines), encoding="utf-8")
    return [*HYDRO, "study", folder / f"{name}.toml", "-o", folder / name, *flags]


def wall_seconds(arguments: list[object]) -> float:
    start = time.perf_counter()
    quietly(arguments)
    return time.perf_counter() - start


def bare_seconds(parent: hydro.Hull, vary: dict[str, np.ndarray]) -> float:
    """`cross_curves` alone, on all cores, for each variant once it is made."""
    total = 0.0
    for values in product(*vary.values()):
        hull = hydro.vary_hull(parent, **dict(zip(vary, values, strict=True)), draft=DRAFTS[-1])
        start = time.perf_counter()
        hydro.cross_curves(hull, drafts=DRAFTS, heels=HEELS)
        total += time.perf_counter() - start
    return total


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        hydro.save(hydro.make_hull("cargo", resolution=RESOLUTION), folder / "hull.stl")
        parent = hydro.load_hull(folder / "hull.stl")
        hydro.cross_curves(parent)
        print(f"1,000 variants of {len(parent.mesh.faces):,} triangles, {len(DRAFTS) * len(HEELS)} KN cells each")
        for name, vary in (("Scaled", SCALED), ("Lackenby", SHIFTED)):
            bare = bare_seconds(parent, vary)
            one, two = in_turns(lambda n, vary=vary: wall_seconds(command(folder, vary, "--workers", n)), (1, 2), 3)
            quietly(finished := command(folder, vary, "--workers", 2))
            print(f"{name}: bare solves {bare:.1f} s; two workers {two:.1f} s, {two / bare:.2f}× (at most 3)")
            print(f"  one worker {one:.1f} s, so two are {one / two:.2f}× as fast (at least 1.6)")
            print(f"  again, with nothing to compute and no plots: {wall_seconds([*finished, '--no-plots']):.1f} s")
        small, large = (
            peak_megabytes(command(folder, SCALED | {"length_scale": SCALES[:lengths]}, "--workers", 2))
            for lengths in (1, 10)
        )
        print(f"Peak memory of all processes: {small:.0f} MB for 100 variants, {large:.0f} MB for 1,000")


if __name__ == "__main__":
    main()
