"""Upright hydrostatics by draft or displacement."""

from dataclasses import dataclass, field

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.form.kn_table import DISPLACEMENT, DRAFT
from hydro.form.upright import OVER_THE_RIM, choose_rows, choose_trims, float_upright, levels_of, over_the_rim
from hydro.geometry.hull import Hull
from hydro.geometry.sections import body_section
from hydro.inputs import Numbers
from hydro.results import Column, Result, Row, Table, describe_trim, figure, for_size, rows_of

COLUMNS = (
    DRAFT,
    DISPLACEMENT,
    Column("volume_m3", "Volume", "m³", 1),
    Column("lcb_m", "LCB", "m"),
    Column("tcb_m", "TCB", "m"),
    Column("kb_m", "KB", "m"),
    Column("waterplane_area_m2", "WPA", "m²", 1),
    Column("lcf_m", "LCF", "m"),
    Column("tpc_t_cm", "TPC", "t/cm", 2),
    Column("mct_tm_cm", "MCT", "t·m/cm", 2),
    Column("bmt_m", "BMt", "m"),
    Column("bml_m", "BMl", "m", 2),
    Column("kmt_m", "KMt", "m"),
    Column("kml_m", "KMl", "m", 2),
    Column("wetted_area_m2", "WSA", "m²", 1),
    Column("lwl_m", "Lwl", "m"),
    Column("bwl_m", "Bwl", "m"),
    Column("cb", "Cb"),
    Column("cp", "Cp"),
    Column("cm", "Cm"),
    Column("cw", "Cw"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Hydrostatics(Result):
    """`table["kmt_m"]` is an array of trim × row, for any key of a JSON row. NaN marks what is undefined."""

    kind = "hydrostatics"
    title = "Hydrostatics"

    values: dict[str, np.ndarray] = field(repr=False)

    def __getitem__(self, key: str) -> np.ndarray:
        return self.values[key]

    @property
    def rows(self) -> list[Row]:
        return rows_of(self.values)

    @property
    def passed(self) -> bool:
        return bool((self["status"] == "ok").all())

    def _tables(self) -> list[Table]:
        columns = for_size(COLUMNS, self.basis["fp_m"] - self.basis["ap_m"])
        return [
            Table(
                f"Hydrostatics, {describe_trim(trim)}",
                columns,
                np.column_stack([self[column.key][index] for column in columns]).tolist(),
                sheet=f"Hydrostatics trim {trim:g}",
                notes=[
                    f"{figure(displacement)} t: {status}" if np.isnan(draft) else f"Draft {draft:g} m: {status}"
                    for draft, displacement, status in zip(
                        *(self[key][index] for key in ("draft_m", "displacement_t", "status")), strict=True
                    )
                    if status != "ok"
                ],
            )
            for index, trim in enumerate(self["trim_m"][:, 0])
        ]

    def _assumptions(self) -> list[tuple[str, str]]:
        return [
            ("Datum", "draft midway between perpendiculars, from the baseline; LCB and LCF forward of x = 0"),
            ("Terms", "MCT = Δ·BMl / (100·Lpp); coefficients on Lwl, Bwl and draft; WPA waterplane, WSA wetted area"),
        ]


def hydrostatics(
    hull: Hull, *, drafts: Numbers | None = None, displacements: Numbers | None = None, trims: Numbers | None = None
) -> Hydrostatics:
    """Upright hydrostatics for each trim (m, by the stern) and each draft (m) or displacement (t).

    The waterplane is projected on the baseplane, so that at any trim its area is dV/dT and KMt is
    the slope of KN.
    """
    hull = Hull.of(hull)
    argument, rows = choose_rows(hull, displacements, drafts, "draft")
    trim = choose_trims(hull, trims)
    inputs.check_cells(len(trim), len(rows))
    pitch = hull.pitch_of(trim)[:, None]
    if argument == "draft":
        draft, level = rows + 0 * pitch, levels_of(hull, rows, pitch)
        status = np.full(draft.shape, "ok", dtype=object)
        status[over_the_rim(hull, level, pitch)] = OVER_THE_RIM
    else:
        upright = float_upright(hull, argument, rows, trim)
        draft, level, status = upright.draft, upright.level, upright.status
    afloat = status == "ok"
    values = _particulars(hull, np.where(afloat, draft, 0.0), np.where(afloat, level, 0.0), pitch)
    values = {key: np.where(afloat, value, np.nan) for key, value in values.items()}
    values["draft_m" if argument == "draft" else "displacement_t"] = rows + 0 * pitch

    warnings = list(hull.warnings)
    dry = values["waterplane_area_m2"] == 0
    if (dry & (values["volume_m3"] > 0)).any():
        warnings.append("At some drafts the hull is under water, so it has no waterplane.")
    if (dry & (values["volume_m3"] == 0)).any():
        warnings.append("At some drafts the hull is clear of the water.")
    return Hydrostatics(
        basis=hull.basis() | {"trim_mode": "fixed"},
        warnings=tuple(warnings),
        values={"trim_m": trim[:, None] + 0 * rows, **values, "status": status},
    )


def _particulars(hull: Hull, draft: Floats, level: Floats, pitch: Floats) -> dict[str, Floats]:
    wet = hull.body.measure(level, pitch=pitch)
    projection = np.cos(pitch)
    area, displacement = wet.area * projection, wet.volume * hull.tonnes_per_m3
    inertia_ahead = wet.inertia_ahead * projection**3
    bmt, bml = _ratio(wet.inertia_across * projection, wet.volume), _ratio(inertia_ahead, wet.volume)
    # Where a flat bottom just touches the water, B starts at the centre of flotation.
    lcb, tcb, kb = np.moveaxis(np.where(wet.volume[..., None] > 0, wet.buoyancy, wet.flotation), -1, 0)
    midship_area = body_section(hull.solids, hull.midships, draft.ravel())[0].reshape(draft.shape)
    return {
        "draft_m": draft,
        "volume_m3": wet.volume,
        "displacement_t": displacement,
        "lcb_m": lcb,
        "tcb_m": tcb,
        "kb_m": kb,
        "waterplane_area_m2": area,
        "lcf_m": wet.flotation[..., 0],
        "tpc_t_cm": area * hull.tonnes_per_m3 / 100,
        "mct_tm_cm": inertia_ahead * hull.tonnes_per_m3 / (100 * hull.lpp),
        "bmt_m": bmt,
        "bml_m": bml,
        "kmt_m": kb + bmt,
        "kml_m": kb + bml,
        "wetted_area_m2": wet.wetted_area,
        "lwl_m": wet.length,
        "bwl_m": wet.breadth,
        "cb": _ratio(wet.volume, wet.length * wet.breadth * draft),
        "cp": _ratio(wet.volume, wet.length * midship_area),
        "cm": _ratio(midship_area, wet.breadth * draft),
        "cw": _ratio(area, wet.length * wet.breadth),
    }


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)
