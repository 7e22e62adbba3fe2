"""The time to load each public hull, and how repair grows with the mesh."""

import numpy as np
import trimesh

import hydro

from timing import corpus, in_turns, seconds

FILES: dict[str, dict] = {
    "dtmb5415.stl": {},
    "dtc.stl.gz": {"scale": 59.407},
    "sysser01.stl": {},
    "sysser01.igs": {},
    "series60.iges": {"forward": "-x"},
    "kvlcc2-broken.stl": {},
    "z-down-ship.stl": {"up": "-z", "baseline": 0},
    "moonpool-barge.stl": {},
    "cheetah.obj": {},
    "tanker.gdf": {},
    "ghs-hull.gf": {},
    "rs750-yacht.stl": {"forward": "-z", "up": "-y"},
}


def spoilt(resolution: int) -> trimesh.Trimesh:
    """Half a cargo ship with no deck, half its faces flipped, and no vertex shared."""
    mesh, random = hydro.make_hull("cargo", resolution=resolution).mesh, np.random.default_rng(0)
    mesh = mesh.flipped(random.random(len(mesh.faces)) < 0.5).only(
        (mesh.normals[:, 2] < 0.9) & (mesh.triangles[:, :, 1].mean(axis=1) > 0)
    )
    corners = mesh.triangles.reshape(-1, 3) + random.uniform(-1e-4, 1e-4, (3 * len(mesh.faces), 3))
    return trimesh.Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False)


if __name__ == "__main__":
    for name, flags in FILES.items():
        print(f"{name}: {seconds(lambda name=name, flags=flags: hydro.load_hull(corpus(name), **flags), 3):.2f} s")
    meshes = [spoilt(resolution) for resolution in (150, 475)]
    small, large = in_turns(lambda mesh: seconds(lambda: hydro.load_hull(mesh), 1, warm=False), meshes, 5)
    counts = [len(mesh.faces) for mesh in meshes]
    print(f"Repair of {counts[0]:,} and {counts[1]:,} triangles: {small:.2f} and {large:.2f} s, {large / small:.1f}×")
