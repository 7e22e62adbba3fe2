"""A solved KN table, and how it is laid out."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.form.immersion import Rows, immersion_angles
from hydro.geometry.hull import Hull
from hydro.results import Column, Result, Row, Table, describe_trim, figure, for_size, rows_of

TRIM = Column("trim_m", "Trim", "m")
DRAFT = Column("draft_m", "Draft", "m")
DISPLACEMENT = Column("displacement_t", "Displacement", "t", 1)
LCG = Column("lcg_m", "LCG", "m")
ANGLES = (
    Column("deck_edge_deg", "Deck edge", "°", 1),
    Column("flooding_deg", "Flooding", "°", 1),
    Column("supplied_deck_deg", "Supplied deck", "°", 1),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class CrossCurves(Result):
    """`kn`, `heeled_trim` and `status` are trim × row × heel; the upright values are trim × row.

    A cell that is not balanced is NaN, and its status says why.
    """

    kind = "kn"
    title = "Cross curves of stability"

    heels: Floats
    trims: Floats
    drafts: Floats
    displacements: Floats
    lcg: Floats = field(repr=False)
    kn: Floats
    heeled_trim: Floats = field(repr=False)
    status: np.ndarray = field(repr=False)
    _hull: Hull = field(repr=False)
    _afloat: Mask = field(repr=False)
    _rows: Rows = field(repr=False)

    @cached_property
    def angles(self) -> dict[str, Floats]:
        """`deck_edge_deg`, `flooding_deg` and any `supplied_deck_deg`, as trim × row. NaN if never under water."""
        angles = {}
        for key, values in immersion_angles(self._hull, self._rows).items():
            angles[key] = np.full(self._afloat.shape, np.nan)
            angles[key][self._afloat] = values
        return angles

    @property
    def rows(self) -> list[Row]:
        return rows_of(
            {
                "trim_m": self.trims[..., None],
                "draft_m": self.drafts[..., None],
                "displacement_t": self.displacements[..., None],
                "heel_deg": self.heels,
                "kn_m": self.kn,
                "heeled_trim_m": self.heeled_trim,
                "status": self.status,
                "lcg_m": self.lcg[..., None],
                **{key: values[..., None] for key, values in self.angles.items()},
            }
        )

    @property
    def passed(self) -> bool:
        error, allowed = self.basis["interpolation_error_m"], self.basis["max_error_m"]
        return bool((self.status == "ok").all()) and not (error and allowed and error > allowed)

    def _caption(self, trim: int) -> str:
        lcg = self.basis["lcg_m"]
        return describe_trim(self.trims[trim, 0]) if lcg is None else f"LCG {lcg:g} m"

    def _heel_columns(self) -> list[Column]:
        return [Column(f"kn_{heel:g}deg_m", f"{heel:g}°", "m") for heel in self.heels]

    def _angle_columns(self) -> tuple[list[Column], Floats]:
        """The immersion angles that this ship has, and their values (trim × row × column)."""
        shown = [each for each in ANGLES if np.isfinite(self.angles.get(each.key, np.nan)).any()]
        values = np.array([self.angles[column.key] for column in shown]).reshape(len(shown), *self.trims.shape)
        return shown, np.moveaxis(values, 0, -1)

    def _tables(self) -> list[Table]:
        by_lcg = self.basis["lcg_m"] is not None
        head = [DISPLACEMENT, DRAFT, *([TRIM] if by_lcg else [])]
        marks, angles = self._angle_columns()
        columns = for_size([*head, *self._heel_columns(), *marks], self._hull.lpp)
        upright = np.stack([self.displacements, self.drafts, self.trims][: len(head)], axis=-1)
        return [
            Table(
                f"KN (m), {self._caption(trim)}",
                columns,
                np.hstack([upright[trim], self.kn[trim], angles[trim]]).tolist(),
                stub=len(head),
                sheet="KN" if by_lcg else f"KN trim {self.trims[trim, 0]:g}",
                notes=[
                    f"{figure(self.displacements[trim, row])} t: {fault}"
                    for row in range(self.kn.shape[1])
                    if (fault := self._fault(trim, row))
                ],
            )
            for trim in range(len(self.kn))
        ]

    def _flat_table(self) -> Table:
        upright = np.stack([self.trims, self.drafts, self.displacements, self.lcg], axis=-1)
        marks, angles = self._angle_columns()
        rows = [
            [*upright[trim, row], *self.kn[trim, row], *angles[trim, row], self._fault(trim, row) or "ok"]
            for trim, row in np.ndindex(self.trims.shape)
        ]
        columns = [TRIM, DRAFT, DISPLACEMENT, LCG, *self._heel_columns(), *marks, Column("status", "Status")]
        return Table(self.title, columns, rows)

    def _fault(self, trim: int, row: int) -> str:
        status = self.status[trim, row]
        reasons = dict.fromkeys(status[status != "ok"])
        return "; ".join(
            reason
            if (status == reason).all()
            else f"{reason} (at {', '.join(f'{heel:g}°' for heel in self.heels[status == reason])})"
            for reason in reasons
        )

    def _assumptions(self) -> list[tuple[str, str]]:
        basis = self.basis
        lcg = "the LCG that floats each row at its trim" if basis["lcg_m"] is None else f"LCG {basis['lcg_m']:g} m"
        mode = "free trim" if basis["trim_mode"] == "free" else "fixed trim, held at the upright value"
        damage = f"{basis['damage']}, by lost buoyancy; displacement, draft and LCG are the intact ship's"
        return [
            *([("Damage", damage)] if basis["damage"] else []),
            ("Trim", f"{mode}; {lcg}; assumed VCG {basis['vcg_m']:g} m"),
            ("Use", "GZ = KN − KG·sin φ, with KG from the baseline. Heel is positive to starboard"),
        ]

    def _conclusions(self) -> list[str]:
        error, at = self.basis["interpolation_error_m"], self.basis["interpolation_error_at"]
        if error is None:
            return []
        advice = " --max-error 0.005 adds rows." if error > 0.005 and not self.basis["max_error_m"] else ""
        return [
            f"Worst error of linear interpolation between rows: {error:.4f} m, "
            f"near {figure(at['displacement_t'], 4)} t at {at['heel_deg']:g}°.{advice}"
        ]
