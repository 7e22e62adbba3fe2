"""The columns of a study's CSV files, and their text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hydro.files.result_csv import csv_cell
from hydro.form.hydrostatics import Hydrostatics
from hydro.form.kn_table import CrossCurves
from hydro.results import Row, plain_ascii, printable
from hydro.study.settings import Settings

HYDROSTATIC_KEYS = (
    "draft_m volume_m3 displacement_t lcb_m tcb_m kb_m waterplane_area_m2 lcf_m tpc_t_cm mct_tm_cm bmt_m bml_m kmt_m "
    "kml_m wetted_area_m2 lwl_m bwl_m cb cp cm cw"
)
COLUMNS = {
    name: keys.split()
    for name, keys in {
        "kn": "trim_m draft_m displacement_t heel_deg kn_m heeled_trim_m status",
        "hydrostatics": f"trim_m {HYDROSTATIC_KEYS} status",
        "criteria": "id clause required actual unit margin passed note",
        "limits": "trim_m draft_m displacement_t km_m max_kg_m min_gm_m governing min_kg_m min_governing status",
    }.items()
}
GZ_KEYS = ("kg_m", "gm_m", "list_deg", "loll_deg", "gz_max_m", "gz_max_deg", "vanishing_deg", "deck_edge_deg",
           "flooding_deg")  # fmt: skip
CRITERION_KEYS = {
    "area_0_30": "area_0_30_m_rad",
    "area_0_40": "area_0_40_m_rad",
    "area_30_40": "area_30_40_m_rad",
    "gz_30": "gz_30_m",
}
LIMIT_KEYS = ("max_kg_m", "min_gm_m", "governing")
_TEXT_KEYS = {"hull", "status", "warnings", "not_met", "governing", "min_governing", "id", "clause", "unit", "note"}


def summary_columns(varied: Sequence[str], settings: Settings) -> list[str]:
    keys = ["hull", *varied, "status", "lpp_m", "breadth_m", "depth_m", *HYDROSTATIC_KEYS.split()]
    keys += ["lcb_percent", "kn_30_m"]
    keys += ["shift_draft_m"] * ("cp_change" in varied or "lcb_change" in varied)
    keys += [*GZ_KEYS, *CRITERION_KEYS.values(), "passed", "not_met"] * settings.has_kg
    return [*keys, *LIMIT_KEYS * settings.limits, "warnings"]


def cell(value: Any) -> str:
    """Text stays on one line, and starts no formula, even where Excel splits lines at semicolons."""
    if not isinstance(value, str):
        return csv_cell(value)
    text = csv_cell(" ".join(printable(plain_ascii(value)).split()))
    text = re.sub(r"(;[\s\"]*)([=+\-@])", r"\1'\2", text)
    return '"{}"'.format(text.replace('"', '""')) if "," in text or '"' in text else text


def rows_text(rows: Iterable[Row], keys: Sequence[str]) -> str:
    return "".join(",".join(cell(row.get(key)) for key in keys) + "\n" for row in rows)


def kn_text(table: CrossCurves) -> str:
    upright = _number_lines(np.stack([table.trims, table.drafts, table.displacements], axis=-1))
    heels = _number_lines(table.heels[:, None])
    heads = [f"{row},{heel}" for row in upright for heel in heels]
    solved = _number_lines(np.stack([table.kn, table.heeled_trim], axis=-1))
    return "".join(map("{},{},{}\n".format, heads, solved, _statuses(table.status)))


def hydrostatics_text(table: Hydrostatics) -> str:
    numbers = _number_lines(np.stack([table[key] for key in COLUMNS["hydrostatics"][:-1]], axis=-1))
    return "".join(map("{},{}\n".format, numbers, _statuses(table["status"])))


def _number_lines(values: np.ndarray) -> list[str]:
    """A line for each run of the last axis, with the digits of `csv_cell`, which is too slow for these tables."""
    rounded = np.where(np.isfinite(values), np.round(values, 10) + 0.0, np.nan).ravel().tolist()
    line = ",".join(["%.12g"] * values.shape[-1]) + "\n"
    return (line * (len(rounded) // values.shape[-1]) % tuple(rounded)).replace("nan", "").splitlines()


def _statuses(status: np.ndarray) -> list[str]:
    return [each if each == "ok" else cell(each) for each in status.ravel().tolist()]


def parse_table(chunks: Iterable[bytes]) -> dict[str, np.ndarray]:
    """An array for each column, from the header line and then runs of whole lines."""
    blocks = (list(csv.reader(io.StringIO(chunk.decode("utf-8-sig")))) for chunk in chunks)
    (keys,) = next(blocks)
    parts = [[_parse_column(key, ())] for key in keys]
    for rows in filter(None, blocks):
        for part, key, texts in zip(parts, keys, zip(*rows, strict=True), strict=True):
            part.append(_parse_column(key, texts))
    return {key: np.concatenate(part) for key, part in zip(keys, parts, strict=True)}


def _parse_column(key: str, texts: Sequence[str]) -> np.ndarray:
    if key in _TEXT_KEYS:
        shared: dict[str, str] = {}
        return np.array([shared.setdefault(text, text) for text in texts], dtype=object)
    if key == "passed":
        return np.array([text == "true" for text in texts], dtype=bool)
    return np.array([text or "nan" for text in texts], dtype=np.float64).astype(int if key == "variant" else float)
