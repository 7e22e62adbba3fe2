"""The differences from published and brute-force figures that docs/validation.md gives."""

import csv

import numpy as np

import hydro

from repair import FILES
from timing import corpus

VOLUMES = {
    "dtmb5415.stl": (6.15, 8386.465),
    "dtc.stl.gz": (14.5, 173_398.05),
    "sysser01.stl": (0.127091, 0.0375112),
    "sysser01.igs": (0.12704, 0.0376136),
    "series60.iges": (6.526, 7690),
    "kvlcc2-broken.stl": (20.8, 312_622),
    "z-down-ship.stl": (2, 122.269),
    "moonpool-barge.stl": (4, 3128),
    "cheetah.obj": (6, 46_684.6),
    "tanker.gdf": (10, 92_314),
}


def reference(name: str) -> np.ndarray:
    lines = [line for line in corpus(name).read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return np.array(list(csv.reader(lines[1:])), dtype=float)


if __name__ == "__main__":
    hulls = {name: hydro.load_hull(corpus(name), **FILES[name]) for name in VOLUMES}
    for name, (draft, volume) in VOLUMES.items():
        found = hydro.hydrostatics(hulls[name], drafts=[draft])["volume_m3"].item()
        print(f"{name}: {found:,.7g} m³, {100 * (found / volume - 1):+.4f} %")
    frigate, rows = hulls["dtmb5415.stl"], reference("dtmb5415-kn.csv")
    for column, fixed in ((3, False), (4, True)):
        kn = [
            hydro.cross_curves(frigate, displacements=row[1], heels=row[2], fixed_trim=fixed).kn.item() for row in rows
        ]
        print(f"DTMB 5415, {len(rows)} cells, fixed trim {fixed}: {abs(kn - rows[:, column]).max():.1e} m")
    rows = reference("dtmb5415-gz-ghs.csv")
    gz = hydro.gz_curve(frigate, displacement=8635, lcg=71.67, kg=7.555, heels=rows[:, 0]).gz
    print(f"DTMB 5415, GZ against GHS: {abs(gz - rows[:, 1]).max():.3f} m")
    rows = reference("kvlcc2-kn-maxsurf.csv")
    rows = rows[(rows[:, 0] >= 61_430) & (rows[:, 0] <= 328_850)]
    kn = hydro.cross_curves(hulls["kvlcc2-broken.stl"], displacements=rows[:, 0], heels="0:75:5", fixed_trim=True).kn[0]
    print(f"KVLCC2, {kn.size} cells against Maxsurf: {abs(kn - rows[:, 1:]).max():.3f} m")
