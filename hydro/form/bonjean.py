"""Bonjean data: each station's immersed area, moment and girth by draft."""

from dataclasses import dataclass, field

import numpy as np

from hydro import inputs, progress
from hydro.arrays import Floats
from hydro.form.kn_table import DRAFT
from hydro.form.upright import choose_rows
from hydro.geometry.hull import Hull
from hydro.geometry.sections import ON_PLANE, body_section
from hydro.inputs import Numbers
from hydro.results import Column, Result, Row, Table, for_size, rows_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Bonjean(Result):
    """`area` (m²), `moment` (m³, about the baseline) and `girth` (m) are station × draft, for both sides."""

    kind = "bonjean"
    title = "Bonjean data"

    stations: Floats
    drafts: Floats
    area: Floats
    moment: Floats = field(repr=False)
    girth: Floats = field(repr=False)
    _hull: Hull = field(repr=False)

    @property
    def rows(self) -> list[Row]:
        return rows_of(
            {
                "x_m": self.stations[:, None],
                "draft_m": self.drafts,
                "area_m2": self.area,
                "moment_m3": self.moment,
                "girth_m": self.girth,
            }
        )

    def _tables(self) -> list[Table]:
        return [
            Table(
                f"{name} ({unit}) at each x (m)",
                for_size([DRAFT, *(Column("", f"x={x:.5g}", unit, decimals) for x in self.stations)], self._hull.lpp),
                np.column_stack([self.drafts, values.T]).tolist(),
                sheet=name,
            )
            for name, unit, decimals, values in (
                ("Section area", "m²", 2, self.area),
                ("Moment about the baseline", "m³", 1, self.moment),
                ("Girth", "m", 2, self.girth),
            )
        ]

    def _assumptions(self) -> list[tuple[str, str]]:
        return [("Sections", "both sides; draft is the local height of the water over the baseline")]


def bonjean(hull: Hull, *, stations: Numbers | None = None, drafts: Numbers | None = None) -> Bonjean:
    """Section data at stations (x, m) and drafts (m). By default, 21 stations from AP to FP."""
    hull = Hull.of(hull)
    xs = np.linspace(hull.ap, hull.fp, 21) if stations is None else inputs.numbers(stations, "stations")
    _, heights = choose_rows(hull, None, drafts, "draft")
    inputs.check_cells(len(xs), len(heights))
    values = np.zeros((3, len(xs), len(heights)))
    with progress.task("Cutting sections", len(xs)) as advance:
        for index, x in enumerate(xs):
            values[:, index] = body_section(hull.solids, x, heights)
            advance(1)
    warnings = list(hull.warnings)
    aft, forward = hull.body.bounds[:, 0]
    if len(missed := xs[abs(xs - np.clip(xs, aft, forward)) > ON_PLANE * hull.mesh.size]):
        warnings.append(
            f"{len(missed)} stations miss the hull, first x = {missed[0]:g} m. It runs from {aft:g} to {forward:g} m."
        )
    return Bonjean(
        basis=hull.basis() | {"trim_mode": None},
        warnings=tuple(warnings),
        stations=xs,
        drafts=heights,
        area=values[0],
        moment=values[1],
        girth=values[2],
        _hull=hull,
    )
