"""The limiting KG: the highest that meets the criteria, by displacement and trim."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from hydro import inputs, progress
from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.form.immersion import Rows
from hydro.form.kn_table import ANGLES, DISPLACEMENT, DRAFT
from hydro.form.upright import choose_rows, choose_trims, float_upright
from hydro.geometry.hull import Hull
from hydro.inputs import Numbers
from hydro.results import Column, Result, Row, Table, describe_trim, figure, for_size, plain
from hydro.stability.criteria import choose_sets, evaluate, scope
from hydro.stability.criteria.base import Context, Criterion
from hydro.stability.criteria.weather import weather_warnings
from hydro.stability.flotation import Flotation
from hydro.stability.from_hull import solve_flotations
from hydro.stability.from_tables import TableSource, trims_of
from hydro.stability.righting import Righting
from hydro.stability.ship import Ship
from hydro.stability.source import check_flooding_angle, choose_source, flooding_by, source_lines, source_warnings

MAX_ROWS = 5000
SCAN, FINE_SCAN = 12, 120  # steps from the keel to KM

_COLUMNS = (
    DISPLACEMENT,
    DRAFT,
    Column("km_m", "KM", "m"),
    Column("max_kg_m", "Max KG", "m"),
    Column("min_gm_m", "Min GM", "m"),
    ANGLES[1],
    Column("governing", "Governing"),
)

Failures = Callable[[int], list[Criterion]]  # those not met at a KG in steps


@dataclass(frozen=True, eq=False, kw_only=True)
class LimitingKg(Result):
    """`max_kg` is trim × row, and NaN where no KG passes. KG and GM include the free-surface correction."""

    kind = "limits"
    title = "Limiting KG"

    _grid: list[list[Row]] = field(repr=False)

    @property
    def rows(self) -> list[Row]:
        return plain([row for rows in self._grid for row in rows])

    @property
    def max_kg(self) -> Floats:
        return np.array([[row["max_kg_m"] for row in rows] for rows in self._grid])

    @property
    def passed(self) -> bool:
        return bool(np.isfinite(self.max_kg).all())

    def _tables(self) -> list[Table]:
        tables = []
        for rows in self._grid:
            columns = [each for each in _COLUMNS if each.key == "max_kg_m" or any(plain(row[each.key]) for row in rows)]
            notes = [f"{figure(row['displacement_t'])} t: {row['status']}." for row in rows if row["status"] != "ok"]
            notes += [
                f"{figure(row['displacement_t'])} t: a KG under {row['min_kg_m']:.3f} m fails {row['min_governing']}."
                for row in rows
                if row["min_governing"]
            ]
            trim = rows[0]["trim_m"]
            columns = for_size(columns, self.basis.get("fp_m", 100) - self.basis.get("ap_m", 0))
            title = f"Limiting KG, {describe_trim(trim)}"
            tables.append(Table.of_rows(title, columns, rows, sheet=f"Limits trim {trim:g}", notes=notes))
        return tables

    def _assumptions(self) -> list[tuple[str, str]]:
        use = "compare with the fluid KG of an upright ship. Max KG is rounded down"
        return [*source_lines(self.basis), ("Use", use)]

    def _conclusions(self) -> list[str]:
        return [scope(self.basis["criteria"])]


def limiting_kg(
    ship: Ship | Hull,
    *,
    displacements: Numbers | None = None,
    drafts: Numbers | None = None,
    trims: Numbers | None = None,
    criteria: str | Iterable[str] | None = None,
    flooding_angle: float | None = None,
    from_tables: bool = False,
    km: float | None = None,
    integration: str | None = None,
) -> LimitingKg:
    """The greatest fluid KG and least GM (m, to 1 mm) that meet sets of `criteria`, by trim and row."""
    ship = Ship.of(ship)
    source = choose_source(ship, from_tables=from_tables, km=km, integration=integration)
    sets, angle = choose_sets(ship, criteria), check_flooding_angle(flooding_angle)
    search = _Search(ship, sets, angle, 1e-3 if not ship.hull or ship.hull.lpp > 10 else 1e-4)
    if isinstance(source, TableSource):
        grid, basis = _from_tables(source, search, displacements, drafts, trims), source.basis()
    else:
        grid, basis = _from_hull(source, search, displacements, drafts, trims), source.basis() | {"trim_mode": "free"}
    rows = [row for each in grid for row in each]
    warnings = source_warnings(source, sets)
    if km is not None and len(rows) > 1:
        warnings.append("One KM was used for every row. Give --hydrostatics-table for each row's own.")
    if search.supplied_deck < 40:
        warnings.append(
            f"From {search.supplied_deck:.1f}° of heel the curves rely on a deck that the program supplied."
        )
    if search.beyond_weather:
        warnings.append(
            f"In {len(search.beyond_weather)} of {len(rows)} rows, B/d, KG/d or the roll period at the limit is beyond "
            "the weather criterion's tables (A 2.3.5)."
        )
    floods = any(math.isfinite(row["flooding_deg"]) for row in rows)
    basis |= {"criteria": list(sets), "flooding_angle_deg": angle, "floods": floods}
    return LimitingKg(basis=basis, warnings=tuple(warnings), _grid=grid)


@dataclass
class _Search:
    ship: Ship
    sets: tuple[str, ...]
    flooding_angle: float | None
    step: float  # metres
    supplied_deck: float = math.inf
    beyond_weather: set[tuple[float, float]] = field(default_factory=set)  # displacement and trim

    def limit(self, flotation: Flotation, earlier: Row | None = None) -> Row:
        """A row of the result. An `earlier` one for nearly the same flotation spares the scan."""
        flotation = flooding_by(flotation, self.flooding_angle)
        marks = min(flotation.marks.values(), key=lambda each: each.flooding)
        self.supplied_deck = min(self.supplied_deck, *(each.supplied_deck for each in flotation.marks.values()))
        context = Context(sets=self.sets, particulars=self.ship.particulars, wind=self.ship.arrangement.wind)
        tried: dict[int, list[Criterion]] = {}

        def failures(steps: int) -> list[Criterion]:
            if steps not in tried:
                sides = (Righting.of(flotation, side, kg=steps * self.step) for side in flotation.sides(0.0))
                tried[steps] = [
                    each for ship in sides for each in evaluate(ship, context, self.ship.limits) if not each.passed
                ]
            return tried[steps]

        row = _blank_row(flotation.trim, flotation.displacement, flotation.draft, "ok")
        row |= {"km_m": flotation.km, "flooding_deg": marks.flooding}
        opening = f"the opening {excerpt(marks.opening)}" if marks.opening else "an opening"
        if marks.flooding <= 0:
            return row | {"governing": f"{opening} is under water", "status": f"no KG passes: {opening} is under water"}
        km = flotation.km if math.isfinite(flotation.km) else flotation.kn.slope_at(0)
        top = max(int(km / self.step), 1)
        if earlier and 0 < (near := round(earlier["max_kg_m"] / self.step)) <= top and not failures(max(near - 40, 0)):
            row |= {key: earlier[key] for key in ("min_kg_m", "min_governing")}
            highest = _walk(failures, near, top)
        else:
            scan = _scan(failures, top, SCAN)
            if all(scan.values()) and not _always(scan):
                scan = _scan(failures, top, FINE_SCAN)
            if all(scan.values()):
                return row | _no_limit(scan, opening, marks.flooding)
            highest = max(steps for steps, failed in scan.items() if not failed)
            if lower := [steps for steps, failed in scan.items() if failed and steps < highest]:
                lowest = _edge(failures, min(steps for steps in scan if steps > max(lower)), max(lower))
                row |= {"min_kg_m": lowest * self.step, "min_governing": failures(lowest - 1)[0].id}
            highest = _edge(failures, highest, min((steps for steps in scan if steps > highest), default=top))
        kg = round(highest * self.step, 6)
        governing = failures(highest + 1)[0].id if highest < top or failures(top + 1) else "GM = 0"
        if "weather" in context.workings and weather_warnings(context.workings["weather"]):
            self.beyond_weather.add((flotation.displacement, round(flotation.trim, 6)))
        return row | {"max_kg_m": kg, "min_gm_m": flotation.km - kg, "governing": governing}


def _blank_row(trim: float, displacement: float, draft: float, status: str) -> Row:
    return {
        "trim_m": trim,
        "displacement_t": displacement,
        "draft_m": draft,
        **dict.fromkeys(("km_m", "max_kg_m", "min_gm_m", "flooding_deg", "min_kg_m"), math.nan),
        "governing": None,
        "min_governing": None,
        "status": status,
    }


def _scan(failures: Failures, top: int, count: int) -> dict[int, list[Criterion]]:
    """A lower KG is not always better: it shortens the roll, and moves the peak."""
    return {steps: failures(steps) for steps in sorted({top * index // count for index in range(count + 1)})}


def _always(scan: dict[int, list[Criterion]]) -> list[Criterion]:
    """The criteria that no KG meets."""
    common = set.intersection(*({each.id for each in failed} for failed in scan.values()))
    return [each for each in scan[sorted(scan)[len(scan) // 2]] if each.id in common]


def _no_limit(scan: dict[int, list[Criterion]], opening: str, flooding: float) -> Row:
    always = _always(scan)
    if failed := [each for each in always if each.passed is False]:
        cause = f", since {opening} floods at {flooding:.1f}°" if flooding < 40 else " at any KG"
        names = ", ".join(dict.fromkeys(each.id for each in failed))
        return {"governing": failed[0].id, "status": f"no KG passes: {names} cannot be met{cause}"}
    if always:
        return {"governing": always[0].id, "status": f"not evaluated: {always[0].id} ({always[0].note})"}
    low = scan[0][0].id
    high = next(failed[0].id for failed in scan.values() if low not in [each.id for each in failed])
    return {"governing": high, "status": f"no KG passes: a low one fails {low}, and a higher one {high}"}


def _edge(failures: Failures, passing: int, failing: int) -> int:
    """The passing KG that lies next to a failing one."""
    while abs(failing - passing) > 1:
        middle = (passing + failing) // 2
        passing, failing = (passing, middle) if failures(middle) else (middle, failing)
    return passing


def _walk(failures: Failures, near: int, top: int) -> int:
    passing, failing, stride = near, min(near + 1, top), 1
    while failures(passing):
        passing, failing, stride = max(passing - stride, near - 40, 0), passing, 2 * stride
    while failing < top and not failures(failing):
        passing, failing, stride = failing, min(failing + stride, top), 2 * stride
    return _edge(failures, passing, failing) if failures(failing) else top


def _check_size(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"there would be {count:,} rows, and the limit is {MAX_ROWS:,}", "Use wider steps.")


def _from_hull(
    hull: Hull, search: _Search, displacements: Numbers | None, drafts: Numbers | None, trims: Numbers | None
) -> list[list[Row]]:
    argument, values = choose_rows(hull, displacements, drafts, "displacement")
    initial = choose_trims(hull, trims)
    _check_size(len(values) * len(initial))
    upright = float_upright(hull, argument, values, initial)
    status = np.where(upright.displacement >= hull.body.volume * hull.tonnes_per_m3, "no freeboard", "ok")
    status = np.where(upright.afloat, status, upright.status)
    grid = [
        [
            _blank_row(trim, *each)
            for each in zip(*(a[index].tolist() for a in (upright.displacement, upright.draft, status)), strict=True)
        ]
        for index, trim in enumerate(initial.tolist())
    ]
    # G's height moves the trim when heeled, a little, so each row is solved again with the KG that it found.
    vcg = np.full(status.shape, 0.65 * hull.depth)
    places = np.argwhere(status == "ok")
    with progress.task("Finding limits", len(places)) as advance:
        for pending in np.array_split(places, 1 + len(places) // 40):
            count = len(pending)
            for _ in range(4):
                if not len(pending):
                    break
                at, again = tuple(pending.T), []
                volume = upright.displacement[at] / hull.tonnes_per_m3
                rows = Rows(hull.body, volume, upright.pitch[at], upright.level[at], upright.gravity(vcg)[at])
                for (trim, row), found in zip(
                    pending, solve_flotations(hull, rows, search.ship.particulars), strict=True
                ):
                    old = grid[trim][row]
                    if isinstance(found, str):
                        grid[trim][row] = _blank_row(old["trim_m"], old["displacement_t"], old["draft_m"], found)
                        continue
                    new = search.limit(found, old if old["max_kg_m"] > 0 else None)
                    grid[trim][row] = new | {key: old[key] for key in ("trim_m", "displacement_t", "draft_m")}
                    if abs(new["max_kg_m"] - vcg[trim, row]) > 0.005 * hull.depth:
                        vcg[trim, row] = new["max_kg_m"]
                        again.append((trim, row))
                pending = np.array(again)
            advance(count)
    return grid


def _from_tables(
    tables: TableSource, search: _Search, displacements: Numbers | None, drafts: Numbers | None, trims: Numbers | None
) -> list[list[Row]]:
    if displacements is not None and drafts is not None:
        raise InputError("both displacements and drafts were given", "Give one or the other.")
    initial = np.nan_to_num(trims_of(tables.table)) if trims is None else inputs.numbers(trims, "trims")
    if drafts is not None:
        values = inputs.numbers(drafts, "drafts")
    elif displacements is not None:
        values = inputs.numbers(displacements, "displacements", low=0)
    else:
        nearest = tables.table.trim[abs(tables.table.trim - initial[0]).argmin()]
        values = tables.displacements[(tables.table.trim == nearest) | (tables.table.stated.lcg is not None)]
        values = values[np.isfinite(values)]
        if (upright := tables.ship.hydrostatics_table) and np.isfinite(upright.displacement).any():
            # The two tables may round one waterline differently.
            within = np.clip(values, np.nanmin(upright.displacement), np.nanmax(upright.displacement))
            values = np.where(abs(within - values) <= np.minimum(0.5, 1e-3 * values), within, values)
    _check_size(len(values) * len(initial))
    grid: list[list[Row]] = []
    faults = []
    for trim in initial.tolist():
        grid.append([])
        for value in values.tolist():
            try:
                displacement = value if drafts is None else tables.displacement_at(value, trim)
                grid[-1].append(search.limit(tables.flotation(displacement, trim)))
            except InputError as fault:
                faults.append(fault)
                tonnes, draft = (value, math.nan) if drafts is None else (math.nan, value)
                grid[-1].append(_blank_row(trim, tonnes, draft, f"outside {fault.file}: {fault.cause}"))
    if faults and len(faults) == len(values) * len(initial):
        raise faults[0]
    return grid
