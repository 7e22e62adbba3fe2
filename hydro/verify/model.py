"""A table's cells worked out from the hull, as stated or under some other assumption."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.form.cross_curves import Solved, solve_table
from hydro.form.hydrostatics import hydrostatics
from hydro.form.immersion import immersion_angles, least_freeboard
from hydro.form.upright import Argument, float_upright
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh
from hydro.stability.printed import PrintedKn
from hydro.verify.cells import DISPLACEMENT, DRAFT, KN, Grid
from hydro.verify.tolerances import allowance

FLOODING = "flooding_deg"
LONGITUDINAL = ("lcb_m", "lcf_m")


@dataclass(frozen=True)
class Departure:
    """How the booklet's basis may differ from the stated one. All zero is no difference."""

    other_mode: float = 0.0  # 1: fixed trim for free, or free for fixed
    other_sign: float = 0.0  # 1: trims are positive by the head
    other_way: float = 0.0  # 1: LCB and LCF are positive aft
    vcg: float = 0.0  # added to the VCG of the trim balance
    height: float = 0.0  # added to every height over the keel
    draft: float = 0.0  # added to every draft
    deck: float = 0.0  # added to the deck's height
    shift: float = 0.0  # added to LCB and LCF
    mass: float = 0.0  # a share added to displacement
    rate: float = 0.0  # to TPC and MCT
    volume: float = 0.0  # to volume
    arm: float = 0.0  # to MCT alone


@dataclass(frozen=True, eq=False)
class Model:
    hull: Hull  # with the table's own density and perpendiculars
    afloat: Hull  # what heels: the same, or its damage case
    grid: Grid
    fixed_trim: bool = False
    vcg: float = 0.0
    origin: float = 0.0  # of LCB and LCF

    @cached_property
    def _solved(self) -> dict[Departure, Floats]:
        return {}

    @cached_property
    def by_draft(self) -> Mask:
        """A KN table is entered with a displacement and a hydrostatic table with a draft, where they have one."""
        grid = self.grid
        return np.isnan(grid.displacement) if isinstance(grid.table, PrintedKn) else np.isfinite(grid.draft)

    def values(self, departure: Departure | None = None) -> Floats:
        """Row × column. NaN where the hull does not float, or the quantity has no meaning."""
        departure = departure or Departure()
        costly = replace(departure, other_way=0, height=0, shift=0, rate=0, volume=0, arm=0)
        if not isinstance(self.grid.table, PrintedKn) and self.by_draft.all():
            costly = replace(costly, mass=0)
        if costly not in self._solved:
            self._solved[costly] = self._solve(costly)
        factors = {
            DISPLACEMENT: 1 + departure.mass,
            "volume_m3": 1 + departure.volume,
            "tpc_t_cm": 1 + departure.rate,
            "mct_tm_cm": (1 + departure.rate) * (1 + departure.arm),
        } | dict.fromkeys(LONGITUDINAL, 1 - 2 * departure.other_way)
        terms = dict.fromkeys(("kb_m", "kmt_m", "kml_m"), departure.height) | dict.fromkeys(
            LONGITUDINAL, departure.shift
        )
        keys = self.grid.keys
        values = self._solved[costly] * [factors.get(key, 1.0) for key in keys] + [terms.get(key, 0.0) for key in keys]
        return values + departure.height * np.sin(np.radians(np.nan_to_num(self.grid.heels)))

    def allowances(self, tolerance: str) -> Floats:
        columns = []
        for key, base in zip(self.grid.keys, self.values().T, strict=True):
            if key in LONGITUDINAL:
                base = base + self.origin - self.hull.ap
            elif key == "tcb_m":
                base = np.full_like(base, self.hull.mesh.extents[1])
            columns.append(allowance(tolerance, key, base))
        return np.column_stack(columns)

    def blur(self) -> Floats:
        """What rounding accounts for: that of each cell, and that of the draft, displacement and trim of its row."""
        grid, rounding = self.grid, self.grid.table.rounding
        steps = {
            "draft": _uncertain(grid.draft, np.minimum(rounding.get(DRAFT, 0.0), 0.005), 0.05),
            "displacement": _uncertain(
                grid.displacement, np.minimum(rounding.get(DISPLACEMENT, 0.0), 0.005 * grid.displacement)
            ),
            "trim": _uncertain(grid.trim, np.minimum(rounding.get("trim_m", 0.0), 0.005), 0.05) * (len(grid.runs) == 1),
        }
        blur = grid.rounding + 1e-9 * (1 + abs(np.nan_to_num(grid.booklet)))
        for names in (("draft", "displacement"), ("trim",)):
            if any(steps[name].any() for name in names):
                moved = [{name: getattr(grid, name) + way * steps[name] for name in names} for way in (1, -1)]
                changes = [abs(replace(self, grid=replace(grid, **each)).values() - self.values()) for each in moved]
                blur = blur + np.nan_to_num(np.fmax(*changes))
        return blur

    @cached_property
    def deck_clearance(self) -> Floats:
        """For each cell of KN, how much lower the deck would have to be for its edge to dip."""
        clearance = np.full(self.grid.booklet.shape, np.nan)
        heels = self.grid.heels[self.grid.is_kn]
        for rows, solved in self._cross_curves(Departure()) if len(self.hull.deck_edge) else ():
            if solved.afloat.any():
                freeboard = least_freeboard(solved.rows.march(heels), self.hull.deck_edge)
                cells = np.ix_(np.flatnonzero(rows)[solved.afloat[0]], self.grid.is_kn)
                clearance[cells] = freeboard / np.maximum(np.cos(np.radians(heels)), 0.2)
        return clearance

    def _solve(self, departure: Departure) -> Floats:
        grid = self.grid
        values = np.full(grid.booklet.shape, np.nan)
        if not isinstance(grid.table, PrintedKn):
            for rows, trim, argument, given in self._groups(departure):
                table = hydrostatics(self.hull, trims=[trim], **{f"{argument}s": given})
                for column, key in enumerate(grid.keys):
                    values[rows, column] = self._flooding(argument, given, trim) if key == FLOODING else table[key][0]
                    values[rows, column] -= self.origin if key in LONGITUDINAL else 0
            return values
        for rows, solved in self._cross_curves(departure):
            values[np.ix_(rows, grid.is_kn)] = solved.kn[0]
            if FLOODING in grid.keys:
                values[rows, grid.keys.index(FLOODING)] = self._angles(solved)
        if DISPLACEMENT in grid.keys:
            for rows, trim, _, given in self._groups(departure, np.isfinite(grid.draft)):
                if (rows & np.isfinite(grid.draft)).any():
                    upright = float_upright(self.hull, "draft", given, np.array([trim]))
                    values[rows, grid.keys.index(DISPLACEMENT)] = upright.displacement[0]
        return values

    def _groups(
        self, departure: Departure, by_draft: Mask | None = None
    ) -> Iterator[tuple[Mask, float, Argument, Floats]]:
        grid, by_draft = self.grid, self.by_draft if by_draft is None else by_draft
        for trim in np.unique(grid.trim):
            signed = float(trim) * (1 - 2 * departure.other_sign)
            if (rows := (grid.trim == trim) & by_draft).any():
                yield rows, signed, "draft", grid.draft[rows] - departure.draft
            if (rows := (grid.trim == trim) & ~by_draft).any():
                yield rows, signed, "displacement", np.maximum(grid.displacement[rows] / (1 + departure.mass), 0)

    def _cross_curves(self, departure: Departure) -> Iterator[tuple[Mask, Solved]]:
        hull, afloat = self.hull, self.afloat
        if departure.deck:
            hull, afloat = _with_deck_raised(hull, departure.deck), _with_deck_raised(afloat, departure.deck)
        fixed, vcg = self.fixed_trim != bool(departure.other_mode), self.vcg + departure.vcg
        heels = self.grid.heels[[key == KN for key in self.grid.keys]]
        for rows, trim, argument, given in self._groups(departure):
            trims = np.array([trim])
            yield rows, solve_table(hull, argument, given, heels, trims, fixed_trim=fixed, vcg=vcg, flooded=afloat)

    def _flooding(self, argument: Argument, given: Floats, trim: float) -> Floats:
        return self._angles(solve_table(self.hull, argument, given, np.zeros(1), np.array([trim]), vcg=self.vcg))

    def _angles(self, solved: Solved) -> Floats:
        angles = np.full(solved.afloat.shape, np.nan)
        angles[solved.afloat] = immersion_angles(self.afloat, solved.rows)[FLOODING]
        return angles[0]


def _uncertain(values: Floats, rounding: Floats, round_step: float | None = None) -> Floats:
    """Round or evenly spaced values were chosen, and so are exact. Others were worked out and then rounded."""
    known, rounding = np.unique(values[np.isfinite(values)]), np.nan_to_num(rounding + 0 * values)
    step = round_step or 100 * rounding.max()
    chosen = step > 0 and np.allclose(known / step, np.round(known / step), rtol=0, atol=1e-7)
    return np.where((rounding > 1e-8 * np.nan_to_num(abs(values))) & (not chosen), rounding, 0.0)


def _with_deck_raised(hull: Hull, rise: float) -> Hull:
    (mesh, weight), *others = hull.solids
    high = mesh.vertices[mesh.faces[:, 0], 2] > hull.depth - 0.4 * mesh.extents[2]
    vertices = mesh.vertices.copy()
    vertices[np.unique(mesh.faces[high & (mesh.normals[:, 2] > 0.7)]), 2] += rise
    return replace(hull, buoyant=((Mesh(vertices, mesh.faces), weight), *others))
