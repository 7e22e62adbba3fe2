"""Recomputes a booklet's table from the hull, on the basis that the table states."""

from dataclasses import dataclass, replace

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, in_file
from hydro.geometry.buoyancy import flooded
from hydro.geometry.hull import Hull
from hydro.inputs import check_cells, density_of, number
from hydro.results import Row
from hydro.stability.printed import PrintedKn, PrintedTable
from hydro.verify.cells import DISPLACEMENT, KN, Comparison, Finding, Grid
from hydro.verify.explain import Explainer
from hydro.verify.model import FLOODING, LONGITUDINAL, Model
from hydro.verify.tolerances import QUANTITIES


@dataclass(frozen=True)
class Outcome:
    model: Model
    found: Comparison
    remaining: Comparison | None  # once the fitted causes are allowed for
    findings: list[Finding]
    warnings: list[str]


def compare_with_hull(hull: Hull, table: PrintedTable, tolerance: str) -> Outcome:
    if isinstance(table, PrintedKn):
        hull.require_topsides()
    with in_file(table.file):
        model, warnings = _model(hull, table)
    grid, computed, blur = model.grid, model.values(), model.blur()
    allowed = model.allowances(tolerance) + blur
    allowed[_meaningless(model, computed)] = np.nan
    found = Comparison(grid, "hull", computed, allowed)
    if not found.failed.any():
        return Outcome(model, found, None, [], warnings)
    findings, remaining = Explainer(model, found, blur + model.allowances("strict") / 10).findings()
    return Outcome(model, found, remaining, findings, warnings)


def _model(hull: Hull, table: PrintedTable) -> tuple[Model, list[str]]:
    hull, warnings = _as_stated(hull, table)
    keys = [KN, DISPLACEMENT, FLOODING] if isinstance(table, PrintedKn) else list(QUANTITIES)
    unknown = {FLOODING} if not hull.arrangement.openings else set()
    unknown |= {DISPLACEMENT} if np.isnan(table.draft).all() else set()
    grid = Grid.of(table, [key for key in keys if key not in unknown])
    if not grid.keys:
        raise InputError("it has no column that can be worked out from the hull", "Name its columns with --columns.")
    check_cells(*grid.booklet.shape)
    if abs(table.trim).max() > hull.lpp:
        raise InputError(f"a trim of {abs(table.trim).max():g} m is longer than the hull", "Check the units of both.")
    stated = table.stated
    afloat = flooded(hull, stated.damage) if stated.damage and isinstance(table, PrintedKn) else hull
    vcg = number(stated.vcg or 0.0, "assumed VCG", low=-10 * hull.mesh.size, high=10 * hull.mesh.size)
    model = Model(hull, afloat, grid, stated.trim_mode == "fixed", vcg)
    if isinstance(table, PrintedKn) and table.assumed_kg and stated.vcg is None:
        # Older cross curves may have been balanced with G at their assumed height, or at the keel.
        model = min((model, replace(model, vcg=table.assumed_kg)), key=_misfit)
    return replace(model, origin=_origin(model)) if set(grid.keys) & set(LONGITUDINAL) else model, warnings


def _as_stated(hull: Hull, table: PrintedTable) -> tuple[Hull, list[str]]:
    """The table's own density, shell factor and perpendiculars, unless the first two were set for the hull."""
    stated, warnings = table.stated, []
    changes: Row = {}
    for name, usual in (("density", 1.025), ("shell_factor", 1.0)):
        value, own, words = getattr(stated, name), getattr(hull, name), name.replace("_", " ")
        if value is not None and abs(value - own) > 1e-5:
            used = own if own != usual else density_of(value, words)
            changes[name] = used
            if own != usual:
                warnings.append(f"{table.file} states a {words} of {value:g}, but the hull's {own:g} was used.")
    if stated.ap is not None and stated.fp is not None and stated.ap < stated.fp:
        moved = max(abs(stated.ap - hull.ap), abs(stated.fp - hull.fp)) > 0.00051
        changes |= {"ap": stated.ap, "fp": stated.fp} if moved else {}
    return replace(hull, **changes) if changes else hull, warnings


def _misfit(model: Model) -> float:
    return float(np.log1p(np.nan_to_num(abs(model.grid.booklet - model.values())) / 0.001).sum())


def _origin(model: Model) -> float:
    """Where the table says. A hull whose perpendiculars were not given may have its AP at its end or at x = 0."""
    hull, table = model.hull, model.grid.table
    stated = table.origin_at(hull.ap, hull.fp)
    at_end = hull.ap == hull.mesh.bounds[0, 0] and abs(hull.ap) < 0.1 * hull.lpp
    if stated is not None and not (table.x_origin == "ap" and at_end):
        return stated
    columns = [key in LONGITUDINAL for key in model.grid.keys]
    offsets = (model.values() - model.grid.booklet)[:, columns]
    offset = float(np.median(offsets[np.isfinite(offsets)])) if np.isfinite(offsets).any() else 0.0
    origin = min((hull.ap, 0.0), key=lambda each: abs(each - offset))
    if stated is None and abs(origin - offset) > 0.2 * hull.lpp and abs(hull.midships - offset) < 0.15 * hull.lpp:
        raise InputError(
            "it does not say what LCB and LCF are measured from, and they are not from the AP",
            "Give --x-origin midships, with --x-positive forward or aft.",
        )
    return origin


def _meaningless(model: Model, computed: Floats) -> np.ndarray:
    """Cells such as KM at no draft, LCF under water, or the flooding angle of openings that stay dry."""
    grid = model.grid
    undefined = np.isnan(computed)
    empty = (grid.displacement == 0) | (np.isnan(grid.displacement) & (grid.draft == 0))
    skipped = undefined & empty[:, None]
    skipped |= undefined & ~grid.is_kn & ~undefined.all(axis=1, keepdims=True) & (not grid.is_kn.any())
    for column, key in enumerate(grid.keys):
        if key == DISPLACEMENT:
            skipped[:, column] = np.isnan(grid.draft) & ~undefined[:, column]
        elif key == FLOODING:
            skipped[:, column] = undefined[:, column] | ((computed[:, column] > 90) & (grid.booklet[:, column] >= 90))
    return skipped
