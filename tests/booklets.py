"""Booklet tables for the tests of verify: written as rounded CSV, with faults planted where asked."""

from dataclasses import replace
from functools import cache

import numpy as np

import hydro

from support import block

HEELS = np.arange(0, 91, 10)
ADVICE = {"coarse_rows", "missing_heels"}
HYDROSTATIC = {
    "Draft (m)": "draft_m",
    "Displacement (t)": "displacement_t",
    "Volume (m3)": "volume_m3",
    "LCB from zero (m)": "lcb_m",
    "KB (m)": "kb_m",
    "LCF from zero (m)": "lcf_m",
    "TPC": "tpc_t_cm",
    "MCT": "mct_tm_cm",
    "BMt (m)": "bmt_m",
    "KMt (m)": "kmt_m",
    "KMl (m)": "kml_m",
}


@cache
def hull_named(name):
    return hydro.load_hull(block()) if name == "box" else hydro.make_hull(name)


def tonnes_of(hull, count=9, low=0.2, high=0.8):
    ends = hydro.hydrostatics(hull, drafts=[low * hull.depth, high * hull.depth])["displacement_t"][0]
    return np.linspace(*ends, count).round()


def write(path, headings, rows, decimals=3):
    lines = (",".join(f"{value:.{decimals}f}" for value in row) for row in rows)
    path.write_text("\n".join([",".join(headings), *lines]), encoding="utf-8")
    return path


def kn_file(folder, tonnes, kn, heels=HEELS, trims=(0,), decimals=3):
    """`kn` is trim × row × heel."""
    kn = np.reshape(kn, (len(trims), len(tonnes), len(heels)))
    rows = [
        [trim, each, *row] for trim, part in zip(trims, kn, strict=True) for each, row in zip(tonnes, part, strict=True)
    ]
    return write(folder / "kn.csv", ["Trim (m)", "Displacement (t)", *(f"{heel}°" for heel in heels)], rows, decimals)


def hydrostatics_file(folder, values, decimals=3):
    columns = {heading: np.ravel(values[key]) for heading, key in HYDROSTATIC.items() if key in values}
    return write(folder / "hydrostatics.csv", columns, zip(*columns.values(), strict=True), decimals)


def box_hydrostatics(drafts):
    """Of the 100 × 20 m box in sea water, in closed form."""
    draft = np.array(drafts, dtype=float)
    bmt, same = 20**2 / (12 * draft), np.ones_like(draft)
    return {
        "draft_m": draft,
        "displacement_t": 2050 * draft,
        "volume_m3": 2000 * draft,
        "lcb_m": 50 * same,
        "kb_m": draft / 2,
        "lcf_m": 50 * same,
        "tpc_t_cm": 20.5 * same,
        "mct_tm_cm": 1.025 * 20 * 100**3 / 12 / 100**2 * same,
        "bmt_m": bmt,
        "kmt_m": draft / 2 + bmt,
        "kml_m": draft / 2 + 100**2 / (12 * draft),
    }


def verified(hull=None, tolerance="strict", **tables):
    """The result as JSON has it."""
    return hydro.verify_tables(replace(hydro.load_ship(**tables), hull=hull), tolerance=tolerance).to_dict()


def faults(result):
    return [finding for finding in result["findings"] if finding["cause"] not in ADVICE]


def causes(result):
    return sorted(finding["cause"] for finding in faults(result))
