"""Flotations from a booklet's tables: linear in displacement and trim, and never extrapolated."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.errors import InputError
from hydro.geometry.sections import merged
from hydro.results import Row, figure
from hydro.stability.curve import Curve, spline
from hydro.stability.flotation import PORT, STARBOARD, Flotation, Form, Marks, Windage
from hydro.stability.printed import PrintedHydrostatics, PrintedKn, PrintedTable
from hydro.stability.ship import Ship
from hydro.stability.smoothness import smooth
from hydro.stability.windage import windage_of
from hydro.version import __version__

INTEGRATIONS = ("smooth", "trapezoid")
SAME_TRIM = 0.01  # metres
OTHER_TRIM = 0.01  # of the length: MSC/Circ.920 asks for further tables beyond it
KM_MISMATCH = 0.08


def _between(known: Floats, values: Floats, wanted: float) -> Floats | None:
    """The line between the two rows on either side, or None if `wanted` is outside them."""
    order = np.flatnonzero(np.isfinite(known))
    order = order[np.argsort(known[order])]
    known, slack = known[order], 1e-9 * max(abs(wanted), 1)
    if not len(known) or not known[0] - slack <= wanted <= known[-1] + slack:
        return None
    if abs(known[nearest := abs(known - wanted).argmin()] - wanted) <= slack:
        return values[order[nearest]]
    above = np.searchsorted(known, wanted)
    share = (wanted - known[above - 1]) / (known[above] - known[above - 1])
    return values[order[above - 1]] * (1 - share) + values[order[above]] * share


def trims_of(table: PrintedTable) -> Floats:
    """A table for one LCG has one set of rows, each with a trim of its own."""
    return np.unique(table.trim) if table.stated.lcg is None else np.full(1, np.nan)


def _rows_at(table: PrintedTable, trim: float) -> Mask:
    """The rows of one of `trims_of`."""
    return (table.trim == trim) | np.isnan(trim)


def look_up(
    table: PrintedTable, argument: Floats, values: Floats, wanted: float, trim: float, unit: str = "t"
) -> Floats:
    """`values` (row × …) where `argument` is `wanted`. A table of one trim serves every trim."""
    trims = trims_of(table)
    weights = np.ones(1) if len(trims) == 1 else _between(trims, np.eye(len(trims)), trim)
    if weights is None:
        cause = f"its trims run from {trims[0]:g} to {trims[-1]:g} m, and the ship's is {trim:.3f} m"
        raise InputError(cause, "Tables are never extrapolated: give one that covers it.", file=table.file)
    found = np.zeros(values.shape[1:])
    for each, weight in zip(trims, weights, strict=True):
        rows = _rows_at(table, each)
        if weight > 0:
            if (line := _between(argument[rows], values[rows], wanted)) is None:
                known = argument[rows][np.isfinite(argument[rows])]
                span = f"run from {figure(known.min())} to {figure(known.max())} {unit}" if len(known) else "lack this"
                cause = f"its rows {span}, and {figure(wanted)} {unit} is outside them"
                raise InputError(cause, "Tables are never extrapolated: give one that covers it.", file=table.file)
            found = found + weight * line
    return found


@dataclass(frozen=True, eq=False)
class TableSource:
    """A ship's tables, with what the user gave in place of the rest. `warnings` grows as they are used."""

    ship: Ship
    table: PrintedKn
    km: float | None
    integration: str
    warnings: list[str] = field(default_factory=list)

    @property
    def length(self) -> float:
        if "length" in self.ship.particulars:
            return self.ship.particulars["length"]
        ends = [(each.stated.ap, each.stated.fp) for each in (self.table, self.ship.hydrostatics_table) if each]
        stated = [fp - ap for ap, fp in ends if ap is not None and fp is not None]
        return self.ship.hull.lpp if self.ship.hull else next(iter(stated), math.nan)

    def basis(self) -> Row:
        basis: Row = {"program": "hydro", "version": __version__, "name": self.ship.name}
        for key, table in (("kn", self.table), ("hydrostatics", self.ship.hydrostatics_table)):
            basis |= {f"{key}_table": table and table.file, f"{key}_table_sha256": table and table.sha256}
        basis["ignored_columns"] = [heading for table, _ in self._with_displacements() for heading in table.ignored]
        return basis | {"trim_mode": self.table.stated.trim_mode, "integration": self.integration, "km_m": self.km}

    @cached_property
    def displacements(self) -> Floats:
        """Of the KN table's rows."""
        if np.isfinite(self.table.displacement).any():
            return self.table.displacement
        if self.ship.hydrostatics_table is None:
            cause = "its rows are by draft, so their displacements are not known"
            raise InputError(cause, "Give --hydrostatics-table too.", file=self.table.file)
        found = np.full(len(self.table.draft), np.nan)
        for row, (draft, trim) in enumerate(zip(self.table.draft, self.table.trim, strict=True)):
            try:
                found[row] = self.displacement_at(draft, trim)
            except InputError:
                continue  # a row beyond the hydrostatics cannot be used, and the rest can
        return found

    def displacement_at(self, draft: float, trim: float) -> float:
        for table in (self.ship.hydrostatics_table, self.table):
            if table and np.isfinite(table.draft + table.displacement).any():
                return float(look_up(table, table.draft, table.displacement, draft, trim, "m"))
        raise InputError(
            "the tables do not relate draft to displacement", "Give --displacements.", file=self.table.file
        )

    def value(self, key: str, displacement: float, trim: float) -> float:
        """From the hydrostatics, or else from the KN table, or NaN."""
        for table, tonnes in self._with_displacements():
            column = table.draft if key == "draft_m" else table.values.get(key)
            if column is not None and np.isfinite(column + tonnes).any():
                return float(look_up(table, tonnes, column, displacement, trim))
        return math.nan

    def _with_displacements(self) -> list[tuple[PrintedKn | PrintedHydrostatics, Floats]]:
        upright = self.ship.hydrostatics_table
        return [*([(upright, upright.displacement)] if upright else []), (self.table, self.displacements)]

    def default_trim(self) -> float:
        trims = trims_of(self.table)
        return float(trims[0]) if len(trims) == 1 and np.isfinite(trims[0]) else 0.0

    def trim_for(self, displacement: float, lcg: float, kg: float) -> float:
        """The trim at which B is under G. Without a hull, the LCG has the tables' own origin."""
        hydrostatics, hull = self.ship.hydrostatics_table, self.ship.hull
        if self.table.stated.lcg is not None:
            if abs(lcg - self.table.stated.lcg) > 0.01:
                self._warn(f"The KN table is for an LCG of {self.table.stated.lcg:g} m, and the ship's is {lcg:.3f} m.")
            return 0.0
        for table, key in ((hydrostatics, "lcb_m"), (self.table, "lcg_m")):
            if table is None or key not in table.values:
                continue
            arm = lcg - ((table.origin_at(hull.ap, hull.fp) or 0.0) if hull else 0.0)
            trims = trims_of(table)
            if len(trims) > 1:
                return self._trim_between(table, key, displacement, arm, kg)
            if key == "lcb_m" and "mct_tm_cm" in table.values:
                lcb, mct = (self.value(each, displacement, trims[0]) for each in (key, "mct_tm_cm"))
                return float(trims[0] + displacement * (lcb - arm) / (100 * mct))
        self._warn("The tables have no LCB and MCT to find the trim from, so the LCG was not used.")
        return self.default_trim()

    def _trim_between(self, table: PrintedTable, key: str, displacement: float, lcg: float, kg: float) -> float:
        trims, arms = trims_of(table), []
        for trim in trims:
            try:
                height = self.value("kb_m", displacement, trim) if key == "lcb_m" else table.stated.vcg
                lean = trim / self.length * (kg - (math.nan if height is None else height))
                arms.append(self.value(key, displacement, trim) + (lean if math.isfinite(lean) else 0.0))
            except InputError:
                arms.append(math.nan)
        if not np.isfinite(arms).any():
            self.value(key, displacement, trims[0])  # says that the displacement is outside the rows
        # An LCG within rounding of the first or last trim's is that trim's.
        nearest = float(np.clip(lcg, np.nanmin(arms), np.nanmax(arms)))
        if abs(nearest - lcg) > 0.005:
            cause = (
                f"its trims cover LCG {np.nanmin(arms):.3f} to {np.nanmax(arms):.3f} m, and the ship's is {lcg:.3f} m"
            )
            raise InputError(cause, "Measure the LCG as the table does, or give one for this trim.", file=table.file)
        return float(_between(np.array(arms), trims, nearest))  # type: ignore[arg-type]

    def flotation(self, displacement: float, trim: float) -> Flotation:
        kn = look_up(self.table, self.displacements, self.table.kn, displacement, trim)
        if self.table.stated.lcg is not None:
            trim = float(look_up(self.table, self.displacements, self.table.trim, displacement, trim))
        self._check_trim(trim)
        curve, symmetric = self._curve(kn)
        km = self.value("kmt_m", displacement, trim) if self.km is None else self.km
        if math.isnan(km):
            km = self.value("kb_m", displacement, trim) + self.value("bmt_m", displacement, trim)
        self._check_km(km, kn, displacement)
        self._check_cells(displacement, trim)
        draft, deck_edge = (self.value(key, displacement, trim) for key in ("draft_m", "deck_edge_deg"))
        flooding = self._flooding(displacement, trim)
        form = self._form(displacement, trim, draft)
        if math.isnan(deck_edge):
            deck_edge = math.degrees(math.atan(2 * form.freeboard / form.breadth))
        marks = Marks(deck_edge, flooding)
        return Flotation(
            displacement=displacement,
            trim=trim,
            draft=draft,
            km=km,
            kn=curve,
            marks={STARBOARD: marks, PORT: marks},
            symmetric=symmetric,
            find_form=lambda: form,
            find_windage=lambda: self._windage(draft),
        )

    def _flooding(self, displacement: float, trim: float) -> float:
        """Beside an empty cell, the angle of the rows that have one."""
        if math.isfinite(angle := self.value("flooding_deg", displacement, trim)):
            return angle
        for table, tonnes in self._with_displacements():
            if np.isfinite(angles := table.values.get("flooding_deg", np.nan)).any():
                self._warn(
                    f"{table.file} lacks a flooding angle beside {figure(displacement)} t. Check that there is none."
                )
                parts = np.column_stack([np.nan_to_num(angles), np.isfinite(angles)])
                total, weight = look_up(table, tonnes, parts, displacement, trim)
                return float(total / weight) if weight else math.inf
        return math.inf

    @cached_property
    def _suspect(self) -> Floats:
        """1 where a cell of KN is out of line with those round it."""
        table, suspect = self.table, np.zeros(self.table.kn.shape)
        rounding = table.rounding.get("kn_m", suspect)
        for trim in trims_of(table):
            rows = np.flatnonzero(_rows_at(table, trim) & (self.displacements > 0))
            if len(rows := rows[np.argsort(self.displacements[rows])]):
                depths, least = np.log(self.displacements[rows]), rounding[rows] + 0.02
                suspect[rows] = smooth(table.kn[rows], rounding[rows], depths, table.heels, least).broken
        return suspect

    def _check_cells(self, displacement: float, trim: float) -> None:
        for heel in self.table.heels[look_up(self.table, self.displacements, self._suspect, displacement, trim) > 0]:
            self._warn(f"KN at {heel:g}° beside {figure(displacement)} t may be mistyped. hydro verify tells more.")

    def _curve(self, kn: Floats) -> tuple[Curve, bool]:
        known = np.isfinite(kn)
        heels, values = self.table.heels[known], kn[known]
        if not known.all():
            self._warn(f"The KN table has no value at {', '.join(f'{h:g}°' for h in self.table.heels[~known])} there.")
        if np.count_nonzero(heels) < 2:
            raise InputError("it has KN at fewer than two heels there", "Give a fuller table.", file=self.table.file)
        if symmetric := bool(heels.min() >= 0 or heels.max() <= 0):
            order = [index for index in np.argsort(abs(heels)) if heels[index]]
            heels, values = abs(heels[order]), (values * np.sign(heels))[order]
            heels, values = np.r_[-heels[::-1], 0, heels], np.r_[-values[::-1], 0, values]
        if self.integration == "trapezoid":
            return Curve(heels, values), symmetric
        fitted = spline(heels, values)
        fine = np.union1d(heels, np.arange(math.ceil(heels[0]), heels[-1], 2.0))  # so that KG·sin φ is followed too
        slopes = np.radians([fitted.slope_at(heel) for heel in fine])
        return Curve(fine, np.array([fitted.at(heel) for heel in fine]), slopes), symmetric

    def _check_trim(self, trim: float) -> None:
        for table in filter(None, (self.table, self.ship.hydrostatics_table)):
            if len(trims := trims_of(table)) == 1 and abs(trim - trims[0]) > SAME_TRIM:
                cause = f"is for a trim of {trims[0]:g} m, and the ship's is {trim:.3f} m"
                if abs(trim - trims[0]) > OTHER_TRIM * self.length:
                    remedy = (
                        "That is over 1 % of the length away. Give tables for this trim, or check the LCG's origin."
                    )
                    raise InputError(f"it {cause}", remedy, file=table.file)
                self._warn(f"{table.file} {cause}. It was used as it is.")

    def _check_km(self, km: float, kn: Floats, displacement: float) -> None:
        small = np.flatnonzero((self.table.heels > 0) & (self.table.heels <= 15) & np.isfinite(kn))
        if len(small):
            heel = self.table.heels[small[0]]
            implied = kn[small[0]] / math.sin(math.radians(heel))
            if abs(implied - km) > KM_MISMATCH * abs(km) and not any("km_mismatch" in each for each in self.warnings):
                self._warn(
                    f"km_mismatch: at {figure(displacement)} t, KM is {km:.3f} m, but KN({heel:g}°)/sin {heel:g}° is "
                    f"{implied:.3f} m. Unless the bilge emerges that soon, KM or the KN table is wrong."
                )

    def _form(self, displacement: float, trim: float, draft: float) -> Form:
        lwl, bwl, cb, cw = (self.value(key, displacement, trim) for key in ("lwl_m", "bwl_m", "cb", "cw"))
        breadth, depth = self.ship.particulars.get("breadth", bwl), self.ship.particulars.get("depth", math.nan)
        lwl = self.length if math.isnan(lwl) else lwl
        if math.isnan(cb) and draft > 0:
            cb = displacement / (self.table.stated.density or 1.025) / (lwl * breadth * draft)
        return Form(
            length=self.length,
            lwl=lwl,
            breadth=breadth,
            depth=depth,
            freeboard=depth - draft,
            half_draft_breadth=breadth if math.isnan(bwl) else bwl,
            cb=cb,
            cw=cw,
        )

    def _windage(self, draft: float) -> Windage | None:
        """With no hull to add it to, the profile must be the whole side view."""
        wind = self.ship.arrangement.wind
        if wind is None or not min((each[:, 1].min() for each in wind.profiles), default=math.inf) <= draft + 1e-6:
            return None
        return windage_of(merged(wind.profiles), None, 0.0, draft, 0.0)

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
