"""Cross curves of stability: KN by trim, displacement and heel."""

from dataclasses import dataclass, replace

import numpy as np

from hydro import inputs
from hydro.arrays import Floats, Mask
from hydro.errors import InputError
from hydro.form.immersion import Rows
from hydro.form.interpolation import refine_rows
from hydro.form.kn_table import CrossCurves
from hydro.form.upright import Argument, choose_rows, choose_trims, float_upright
from hydro.geometry.body import columns
from hydro.geometry.buoyancy import flooded
from hydro.geometry.hull import Hull
from hydro.inputs import Numbers
from hydro.results import figure

DEFAULT_HEELS = (0, 5, 10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90)
STEEP_TRIM = 15.0  # degrees


@dataclass(frozen=True)
class Solved:
    """Arrays of trim × row, or trim × row × heel."""

    trim: Floats
    draft: Floats
    displacement: Floats
    lcg: Floats
    kn: Floats
    heeled_trim: Floats
    status: np.ndarray
    afloat: Mask
    rows: Rows  # those that are afloat


def cross_curves(
    hull: Hull,
    *,
    displacements: Numbers | None = None,
    drafts: Numbers | None = None,
    heels: Numbers | None = None,
    trims: Numbers | None = None,
    fixed_trim: bool = False,
    lcg: float | None = None,
    vcg: float = 0.0,
    max_error: float | None = None,
    estimate_error: bool = False,
    damage: str | None = None,
) -> CrossCurves:
    """KN (m) for each initial trim (m, by the stern), displacement (t) or draft (m), and heel (degrees).

    The trim is free unless `fixed_trim`. G lies at height `vcg`, at the LCG that floats each row at its
    initial trim, or else at `lcg`. KN is always measured from K: GZ = KN − KG·sin φ.

    `estimate_error` measures the worst error of linear interpolation between the rows, which takes
    about eight times as long. `max_error` (m) adds rows until that error is within it.

    With a `damage` case, the rows and their LCG are the intact ship's, and the flooded ship is heeled.
    """
    hull = Hull.of(hull)
    hull.require_topsides()
    afloat = hull if damage is None else flooded(hull, damage)
    argument, values = choose_rows(hull, displacements, drafts, "displacement")
    angles = choose_heels(afloat, heels)
    initial_trims = choose_trims(hull, trims)
    vcg = inputs.number(vcg, "vcg", low=-10 * hull.mesh.size, high=10 * hull.mesh.size)
    if lcg is not None:
        if trims is not None:
            raise InputError("an LCG sets the trim, so both cannot be given", "Leave out either --lcg or --trims.")
        lcg = check_lcg(hull, lcg)
    if max_error is not None:
        max_error = inputs.number(inputs.positive(max_error, "max_error"), "max_error", low=1e-6)
    inputs.check_cells(len(initial_trims), len(values), len(angles))

    def solve(rows: Floats) -> Solved:
        return solve_table(
            hull, argument, rows, angles, initial_trims, fixed_trim=fixed_trim, lcg=lcg, vcg=vcg, flooded=afloat
        )

    def sample(rows: Floats) -> tuple[Floats, Floats]:
        solved = solve(rows)
        return solved.displacement, solved.kn

    error = None
    if estimate_error or max_error is not None:
        values, error = refine_rows(sample, values, angles, len(initial_trims), max_error)
    solved = solve(values)
    warnings = [*hull.warnings, *_warnings(afloat, solved, angles)]
    if error is not None and max_error is not None and error.size > max_error:
        warnings.append(
            f"More rows do not bring the interpolation error within {max_error:g} m: KN changes abruptly near "
            f"{figure(error.displacement)} t at {error.heel:g}°, or the table has reached its limit of rows."
        )
    basis = afloat.basis() | {
        "damage": damage,
        "trim_mode": "fixed" if fixed_trim else "free",
        "lcg_m": lcg,
        "vcg_m": vcg,
        "max_error_m": max_error,
        "interpolation_error_m": error and error.size,
        "interpolation_error_at": error and {"displacement_t": error.displacement, "heel_deg": error.heel},
    }
    table = CrossCurves(
        basis=basis,
        warnings=tuple(warnings),
        heels=angles,
        trims=solved.trim,
        drafts=solved.draft,
        displacements=solved.displacement,
        lcg=solved.lcg,
        kn=solved.kn,
        heeled_trim=solved.heeled_trim,
        status=solved.status,
        _hull=afloat,
        _afloat=solved.afloat,
        _rows=solved.rows,
    )
    if len(hull.mending.deck):
        first = np.nanmin(table.angles["supplied_deck_deg"], initial=np.inf)
        if first <= abs(angles).max():
            relies = f"From {first:.1f}° of heel this table relies on a deck that the program supplied."
            return replace(table, warnings=(*warnings, f"{relies} The table gives that heel for each row."))
    return table


def choose_heels(hull: Hull, heels: Numbers | None) -> Floats:
    if heels is not None:
        return inputs.numbers(heels, "heels", low=-180, high=180)
    starboard = np.array(DEFAULT_HEELS, dtype=np.float64)
    return starboard if hull.symmetric else np.concatenate([-starboard[:0:-1], starboard])


def check_lcg(hull: Hull, lcg: float) -> float:
    aft, forward = hull.body.bounds[:, 0]
    if not aft < inputs.number(lcg, "lcg") < forward:
        raise InputError(
            f"{lcg:g} m is outside the hull, which runs from x = {aft:g} to {forward:g} m",
            "Measure it forward from the hull file's x = 0.",
            "lcg",
        )
    return float(lcg)


def solve_table(
    hull: Hull,
    argument: Argument,
    values: Floats,
    heels: Floats,
    trims: Floats,
    *,
    fixed_trim: bool = False,
    lcg: float | None = None,
    vcg: float = 0.0,
    flooded: Hull | None = None,
) -> Solved:
    body = (flooded or hull).body
    upright = float_upright(hull, argument, values, trims)
    volume = np.minimum(upright.displacement / hull.tonnes_per_m3, hull.body.volume)
    pitch, level, draft, row_status = upright.pitch, upright.level, upright.draft, upright.status
    row_status[upright.afloat & (volume > body.volume)] = (
        f"sinks: the flooded ship floats at most {figure(max(body.volume, 0) * hull.tonnes_per_m3)} t"
    )
    trim = trims[:, None] + np.zeros_like(pitch)
    if lcg is None:
        gravity = upright.gravity(vcg)
    else:
        gravity, afloat = columns(np.full_like(pitch, lcg), 0.0, vcg), upright.afloat
        settled = body.settle(volume[afloat], level=level[afloat], gravity=gravity[afloat])
        pitch[afloat], level[afloat], row_status[afloat] = settled.pitch, settled.level, settled.reasons()
        trim = np.where(afloat, hull.lpp * np.tan(pitch), np.nan)
        draft = np.where(afloat, body.draft_at(hull.midships, level, pitch), np.nan)

    afloat = row_status == "ok"
    rows = Rows(body, volume[afloat], pitch[afloat], level[afloat], None if fixed_trim else gravity[afloat])
    cells = rows.march(heels)
    kn, heeled_trim = np.full((2, *afloat.shape, len(heels)), np.nan)
    status = np.repeat(row_status[..., None], len(heels), axis=-1)
    kn[afloat], heeled_trim[afloat], status[afloat] = cells.kn, hull.lpp * np.tan(cells.pitch), cells.reasons()
    return Solved(trim, draft, upright.displacement, gravity[..., 0], kn, heeled_trim, status, afloat, rows)


def _warnings(hull: Hull, solved: Solved, heels: Floats) -> list[str]:
    warnings = []
    if (heels.min() >= 0 or heels.max() <= 0) and not hull.symmetric:
        warnings.append(
            "The hull is not symmetric, and this table holds for one side only. "
            "Heels to starboard are positive and to port negative, as in --heels=-90:90:10."
        )
    if (solved.displacement >= hull.body.volume * hull.tonnes_per_m3 * (1 - 1e-9))[solved.afloat].any():
        warnings.append("In some rows the whole hull is under water.")
    steep = abs(solved.heeled_trim) > hull.lpp * np.tan(np.radians(STEEP_TRIM))
    if steep.any():
        trim, row, heel = np.argwhere(steep)[0]
        warnings.append(
            f"In {steep.sum()} cells the hull balances at more than {STEEP_TRIM:g}° of trim, first at "
            f"{figure(solved.displacement[trim, row])} t and {heels[heel]:g}° of heel."
        )
    return warnings
