"""A stability booklet: every table that the ship has data for, worked out once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hydro import inputs, progress
from hydro.errors import InputError
from hydro.files.conditions import load_condition
from hydro.form.bonjean import Bonjean, bonjean
from hydro.form.cross_curves import DEFAULT_HEELS, cross_curves
from hydro.form.hydrostatics import Hydrostatics, hydrostatics
from hydro.form.kn_table import CrossCurves
from hydro.form.upright import choose_rows
from hydro.geometry.hull import Hull
from hydro.inputs import Numbers
from hydro.results import Column, Result, Row, Table, for_size, quantities
from hydro.stability.condition import Condition
from hydro.stability.criteria import DAMAGED, choose_sets
from hydro.stability.gz import gz_curve
from hydro.stability.gz_result import GzCurve
from hydro.stability.limits import LimitingKg, limiting_kg
from hydro.stability.ship import Ship
from hydro.stability.tanks import TankTables, tank_tables

NOT_APPROVED = "This booklet is not class-approved: no class society or administration has examined it."

_HEELS = np.union1d(DEFAULT_HEELS, [35.0, 45.0])  # Simpson's rule needs 35°
_PARTICULARS = (
    Column("length", "Length over all", "m"),
    Column("lpp", "Length between perpendiculars", "m"),
    Column("breadth", "Breadth", "m"),
    Column("depth", "Depth amidships", "m"),
    Column("volume", "Buoyant volume", "m³", 1),
    Column("density", "Density of the water", "t/m³"),
)
_VERDICTS = (
    Column("condition", "Condition"),
    Column("displacement_t", "Displ.", "t", 1),
    Column("draft_m", "Draft", "m", 2),
    Column("trim_m", "Trim", "m", 2),
    Column("list_deg", "List", "°", 1),
    Column("gm_m", "GM", "m"),
    Column("gz_max_m", "GZ max", "m"),
    Column("verdict", "Result"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Booklet(Result):
    """Save it as .pdf or .xlsx. Its rows are the verdicts on its conditions, intact and damaged."""

    kind = "booklet"
    title = "Stability booklet"

    _hull: Hull = field(repr=False)
    _hydrostatics: Hydrostatics = field(repr=False)
    _bonjean: Bonjean = field(repr=False)
    _tanks: TankTables | None = field(repr=False)
    _kn: CrossCurves | None = field(default=None, repr=False)
    _limits: LimitingKg | None = field(default=None, repr=False)
    _conditions: Sequence[GzCurve] = field(default=(), repr=False)
    _damage: dict[str, tuple[CrossCurves, list[GzCurve]]] = field(default_factory=dict, repr=False)

    @property
    def _curves(self) -> list[GzCurve]:
        return [*self._conditions, *(curve for _, curves in self._damage.values() for curve in curves)]

    @property
    def rows(self) -> list[Row]:
        return [_verdict_row(curve) for curve in self._curves]

    @property
    def passed(self) -> bool:
        return all(curve.passed for curve in self._curves)

    def _particulars(self) -> Table:
        hull = self._hull
        values = (hull.mesh.extents[0], hull.lpp, hull.mesh.extents[1], hull.depth, hull.body.volume, hull.density)
        known = {column.key: value for column, value in zip(_PARTICULARS, values, strict=True)}
        return quantities("Particulars", for_size(_PARTICULARS, hull.lpp), known)

    def _verdicts(self, title: str, curves: Sequence[GzCurve]) -> Table:
        marked = frozenset((row, len(_VERDICTS) - 1) for row, curve in enumerate(curves) if not curve.passed)
        rows = [_verdict_row(curve) for curve in curves]
        return Table.of_rows(title, for_size(_VERDICTS, self._hull.lpp), rows, marked=marked)

    def _tables(self) -> list[Table]:
        groups = {"Conditions": self._conditions} | {f"Damage {name}": each[1] for name, each in self._damage.items()}
        return [self._particulars(), *(self._verdicts(title, curves) for title, curves in groups.items() if curves)]

    def _sheets(self) -> list[Table]:
        from hydro.report.worked_example import worked_example

        parts = (self._hydrostatics, self._kn, self._limits, self._bonjean)
        sheets = [*self._tables(), *(table for part in parts if part for table in part._sheets())]
        sheets += [replace(table, sheet=table.title) for table in self._tanks._sheets()] if self._tanks else []
        for number, curve in enumerate(self._curves, start=1):
            sheets += [
                replace(table, title=f"{curve.title}: {table.title}", sheet=f"{number} {table.sheet or table.title}")
                for table in curve._tables()
            ]
        for name, (kn, _) in self._damage.items():
            sheets += [
                replace(table, title=f"Damage {name}: {table.title}", sheet=f"Damage {name}") for table in kn._sheets()
            ]
        steps = [step for step in worked_example(self) if isinstance(step, Table)]
        return sheets + [replace(table, sheet=f"Example {number}") for number, table in enumerate(steps, start=1)]

    def _assumptions(self) -> list[tuple[str, str]]:
        return [*self._hydrostatics._assumptions(), *(self._kn._assumptions() if self._kn else ())]

    def _conclusions(self) -> list[str]:
        return [*(self._limits._conclusions() if self._limits else ()), NOT_APPROVED]


def _verdict_row(curve: GzCurve) -> Row:
    outcomes = [each["passed"] for each in curve.criteria]
    verdict = "pass" if curve.passed else "FAIL" if False in outcomes else "NO DATA"
    names = {"condition": curve.basis["condition"], "damage": curve.basis["damage"]}
    return names | curve.summary | {"passed": curve.passed, "verdict": verdict}


def make_booklet(
    ship: Ship | Hull,
    conditions: Iterable[Condition] | None = None,
    *,
    criteria: str | Iterable[str] | None = None,
    drafts: Numbers | None = None,
    displacements: Numbers | None = None,
    trims: Numbers | None = None,
    free_surface: str = "constant",
) -> Booklet:
    """The booklet of a ship with a hull, for `conditions` or else for those that its ship file lists.

    `drafts` are the rows of the hydrostatics, and `displacements` those of the cross curves and limits.
    """
    ship = Ship.of(ship)
    if (hull := ship.hull) is None:
        raise InputError("a booklet needs a hull", "Add [hull] to the ship file.")
    if criteria is not None:  # one list names the sets for the intact and for the damaged ship
        names = criteria.split(",") if isinstance(criteria, str) else criteria
        ship = replace(ship, criteria=tuple(name.strip().lower() for name in names))
    sets = choose_sets(ship, None)
    loaded = [load_condition(path) for path in ship.conditions] if conditions is None else list(conditions)
    coarse = choose_rows(hull, None, None, "draft")[1]
    drafts = inputs.round_values(coarse[0], hull.depth, 54) if drafts is None else drafts
    booklet = Booklet(
        basis=hull.basis() | {"trim_mode": "free", "criteria": list(sets)},
        warnings=hull.warnings,
        _hull=hull,
        _hydrostatics=hydrostatics(hull, drafts=drafts, trims=trims),
        _bonjean=bonjean(hull, drafts=coarse),
        _tanks=tank_tables(hull) if hull.arrangement.tanks else None,
    )
    if hull.mending.ends_at_waterline:
        return booklet

    heels = _HEELS if hull.symmetric else np.union1d(-_HEELS, _HEELS)
    with progress.task("Working out the booklet", 2 + len(hull.arrangement.damage)) as advance:
        kn = cross_curves(hull, displacements=displacements, heels=heels, trims=trims, max_error=0.005)
        limits = limiting_kg(ship, displacements=displacements, trims=trims, criteria=sets)
        advance(1)
        intact = [gz_curve(ship, each, criteria=sets, free_surface=free_surface) for each in loaded]
        advance(1)
        damage, residual = {}, [name for name in ship.criteria if name in DAMAGED] or None
        for case in hull.arrangement.damage:
            curves = [
                gz_curve(ship, each, criteria=residual, free_surface=free_surface, damage=case) for each in loaded
            ]
            table = cross_curves(hull, displacements=displacements, heels="-60:60:10", damage=case)
            damage[case] = (table, curves)
            advance(1)
    warnings = dict.fromkeys(line for part in (booklet._hydrostatics, kn, limits) for line in part.warnings)
    return replace(booklet, warnings=tuple(warnings), _kn=kn, _limits=limits, _conditions=intact, _damage=damage)
