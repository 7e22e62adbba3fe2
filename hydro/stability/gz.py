"""From a loading condition to its GZ curve and a verdict."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.geometry.buoyancy import flooded, share_inside
from hydro.geometry.hull import Hull
from hydro.inputs import Numbers
from hydro.results import Row, figure, plain
from hydro.stability import loading as loadings
from hydro.stability.afloat import Afloat, gravity_of, set_afloat
from hydro.stability.condition import Condition
from hydro.stability.criteria import choose_sets
from hydro.stability.criteria.base import Context
from hydro.stability.flotation import STARBOARD, Flotation
from hydro.stability.from_hull import hull_windage, solve_flotations
from hydro.stability.from_tables import TableSource
from hydro.stability.gz_result import GzCurve
from hydro.stability.loading import Loading
from hydro.stability.ship import Ship
from hydro.stability.source import check_flooding_angle, choice, choose_source, flooding_by, floods, source_warnings
from hydro.stability.verdict import Verdict, judge, lost_ship


def gz_curve(
    ship: Ship | Hull,
    condition: Condition | None = None,
    *,
    displacement: float | None = None,
    kg: float | None = None,
    lcg: float | None = None,
    tcg: float | None = None,
    fsm: float | None = None,
    trim: float | None = None,
    criteria: str | Iterable[str] | None = None,
    heels: Numbers | None = None,
    free_surface: str = "constant",
    ice: float | None = None,
    damage: str | None = None,
    flooding_angle: float | None = None,
    from_tables: bool = False,
    km: float | None = None,
    integration: str | None = None,
) -> GzCurve:
    """The GZ curve of a `condition`, or of a displacement (t) at a solid `kg` (m), judged by sets of `criteria`.

    `fsm` is in t·m. Without an LCG the ship floats at `trim`, or at even keel. `ice` multiplies the standard
    allowance. A ship with a hull is solved from it unless `from_tables`; `km` and `integration` are for tables.
    """
    ship = Ship.of(ship)
    if condition is None:
        condition = loadings.single_weight(displacement, kg, lcg, tcg, fsm)
    elif not isinstance(condition, Condition):
        raise InputError(f"{excerpt(condition)} is not a condition", "Read it with load_condition first.")
    elif any(value is not None for value in (displacement, kg, lcg, tcg, fsm)):
        raise InputError("both a condition and a single weight were given", "Give --condition alone.")
    source = choose_source(ship, from_tables=from_tables, km=km, integration=integration)
    sets = choose_sets(ship, criteria, damaged=damage is not None)
    shift = choice(free_surface, ("constant", "shift"), "free_surface") == "shift"
    angles = None if heels is None else inputs.numbers(heels, "heels", low=-180, high=180)
    ice = condition.ice if ice is None else inputs.number(ice, "ice", low=0, high=10)
    loading = loadings.load(condition, ship.hull)
    if trim is not None:
        trim = inputs.number(trim, "trim", low=-1e3, high=1e3)
        if loading.total.lcg is not None:
            raise InputError("an LCG sets the trim, so both cannot be given", "Leave out --trim.")
    basis: Row = {
        "condition": condition.name or None,
        "condition_file": condition.file,
        "condition_sha256": condition.sha256,
        "criteria": list(sets),
        "free_surface": "shift" if shift else "constant",
        "ice": ice,
        "damage": damage,
        "lcg_given": loading.total.lcg is not None,
        "trim_m": trim,
        "flooding_angle_deg": check_flooding_angle(flooding_angle),
    }
    warnings = list(condition.warnings)
    context = Context(sets=sets, particulars=ship.particulars | condition.particulars, wind=ship.arrangement.wind)

    afloat, shifting = None, 0.0
    flotation: Flotation | str
    if isinstance(source, TableSource):
        for name, used in (("free_surface", shift), ("ice", ice), ("damage", damage)):
            if used:
                raise InputError("this needs the hull, and tables are being used", "Leave it out.", name)
        total = loading.total
        if total.lcg is not None:
            trim = source.trim_for(total.mass, total.lcg, total.vcg)
        flotation = source.flotation(total.mass, source.default_trim() if trim is None else trim)
        basis = source.basis() | basis
    else:
        loading, afloat = _on_the_hull(source, loading, basis, warnings)
        flotation = _solve(afloat, loading, ship)
        shifting = sum(each.weight.fsm for each in loading.liquids if each.slack) / loading.total.mass * shift
        basis = afloat.hull.basis() | {"trim_mode": "free"} | basis

    if isinstance(flotation, str):
        verdict = lost_ship(flotation, sets)
    else:
        flotation = flooding_by(flotation, basis["flooding_angle_deg"])
        verdict = judge(flotation, loading, context, ship.limits, afloat, shifting=shifting, damaged=damage is not None)
    angles = _default_heels(source, verdict) if angles is None else angles
    kn, gz = _levers(verdict, afloat, loading, shifting, angles)
    if verdict.righting and np.isnan(gz).any():
        reason = "the ship has no stable trim" if afloat else "the table does not reach"
        warnings.append(f"There is no GZ at {angles[np.isnan(gz)][0]:g}°, where {reason}.")
    return GzCurve(
        basis=basis | {"floods": not isinstance(flotation, str) and floods(flotation)},
        warnings=(*source_warnings(source, sets), *warnings, *verdict.warnings),
        heels=angles,
        kn=kn,
        gz=gz,
        summary=plain(verdict.summary(loading, afloat)),
        _verdict=verdict,
        _loading=loading,
        _afloat=afloat,
    )


def _on_the_hull(hull: Hull, loading: Loading, basis: Row, warnings: list[str]) -> tuple[Loading, Afloat]:
    """The loading with its ice and without what damage spills, and the ship afloat under it."""
    shift, pitch = basis["free_surface"] == "shift", float(hull.pitch_of(basis["trim_m"] or 0.0))
    gravity = gravity_of(hull, loading, basis["trim_m"])
    if basis["ice"]:
        water = set_afloat(hull, loading, gravity, shift=False, pitch=pitch).waterline(0.0)
        windage = hull_windage(hull, water["draft_m"], float(hull.pitch_of(water["trim_m"])))
        loading = replace(
            loading, solids=(*loading.solids, *loadings.ice(hull, water["draft_m"], windage, basis["ice"]))
        )
        gravity = gravity_of(hull, loading, basis["trim_m"])
    if shift and any(weight.fsm for weight in loading.solids):
        warnings.append("Free-surface moments given as numbers have no tank to shift in, and stay constant.")
    if basis["damage"] is None:
        return loading, set_afloat(hull, loading, gravity, shift=shift, pitch=pitch)
    damaged, spaces = flooded(hull, basis["damage"]), hull.arrangement.damage[basis["damage"]]
    spilt = [each for each in loading.liquids if each.tank in spaces or share_inside(each.tank, spaces) > 0.5]
    moment = loading.total.mass * gravity
    for weight in (each.weight for each in spilt):
        moment -= weight.mass * np.array([weight.lcg, weight.tcg, weight.vcg])
        warnings.append(f"The damaged tank {excerpt(weight.name)} loses its {figure(weight.mass, 5)} t.")
    loading = loading.without(spilt)
    return loading, set_afloat(damaged, loading, moment / loading.total.mass, shift=shift, pitch=pitch)


def _solve(afloat: Afloat, loading: Loading, ship: Ship) -> Flotation | str:
    most = max(afloat.hull.body.volume, 0) * afloat.hull.tonnes_per_m3
    if loading.total.mass >= most:
        return f"sinks: it weighs {figure(loading.total.mass)} t, and floats at most {figure(most)} t"
    (found,) = solve_flotations(afloat.hull, afloat.rows, ship.particulars)
    return f"sinks or turns over by one end ({found})" if isinstance(found, str) else found


def _default_heels(source: Hull | TableSource, verdict: Verdict) -> Floats:
    heels = np.union1d(abs(source.table.heels), [0]) if isinstance(source, TableSource) else np.arange(0.0, 91, 5)
    to_port = verdict.righting is not None and verdict.righting.side != STARBOARD
    return np.union1d(-heels, heels) + 0.0 if to_port else heels


def _levers(
    verdict: Verdict, afloat: Afloat | None, loading: Loading, shifting: float, heels: Floats
) -> tuple[Floats, Floats]:
    """KN and GZ at signed heels."""
    if verdict.righting is None:
        return np.full(len(heels), math.nan), np.full(len(heels), math.nan)
    kg, tcg, angles = verdict.righting.kg - shifting, loading.total.tcg, np.radians(heels)
    gravity = kg * np.sin(angles) - tcg * np.cos(angles)
    if afloat is not None:
        kn, loss = afloat.levers(heels)
        return kn, kn - gravity - loss
    # The trapezoidal rule takes GZ as straight between the table's heels, and not KN.
    curve = verdict.righting.flotation.kn.less_gravity(kg, tcg)
    gz = np.array([curve.at(heel) for heel in heels.tolist()])
    return gz + gravity, gz
