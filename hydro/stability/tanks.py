"""Tank tables: capacity, centres and free surface by level, upright."""

from dataclasses import dataclass, field

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError, excerpt, suggest
from hydro.geometry.arrangement import Space
from hydro.geometry.hull import Hull
from hydro.inputs import Numbers
from hydro.results import Column, Result, Row, Table, for_size, rows_of
from hydro.stability.ship import Ship

_COLUMNS = (
    Column("sounding_m", "Sounding", "m"),
    Column("z_m", "Level z", "m"),
    Column("percent", "Full", "%", 1),
    Column("volume_m3", "Volume", "m³", 2),
    Column("lcg_m", "LCG", "m"),
    Column("tcg_m", "TCG", "m"),
    Column("vcg_m", "VCG", "m"),
    Column("fsm_m4", "FSM", "m⁴", 1),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class TankTables(Result):
    """`tables[name][key]` is an array by level, for any numeric key of a JSON row."""

    kind = "tanks"
    title = "Tank tables"

    tables: dict[str, dict[str, Floats]] = field(repr=False)

    @property
    def rows(self) -> list[Row]:
        return [{"tank": name} | row for name, table in self.tables.items() for row in rows_of(table)]

    def _tables(self) -> list[Table]:
        columns = for_size(_COLUMNS, self.basis["fp_m"] - self.basis["ap_m"])
        return [
            Table.of_rows(f"Tank {name}", columns, rows_of(table), sheet=name) for name, table in self.tables.items()
        ]

    def _assumptions(self) -> list[tuple[str, str]]:
        return [
            ("Tanks", "upright at even keel, cut to the hull, with permeability; soundings from each tank's bottom"),
            ("Use", "FSM is the free surface's moment of inertia: times the liquid's density, it is in t·m"),
        ]


def tank_tables(
    ship: Ship | Hull,
    *,
    tanks: list[str] | None = None,
    soundings: Numbers | None = None,
    percents: Numbers | None = None,
) -> TankTables:
    """Each tank's volume, centre and free surface at `soundings` (m) or `percents`, or at round soundings."""
    hull = Ship.of(ship).hull
    if hull is None or not hull.arrangement.tanks:
        raise InputError("the ship has no tanks", "Give a ship file with a hull and [[tanks]].")
    known = hull.arrangement.tanks
    if unknown := [name for name in tanks or () if name not in known]:
        raise InputError(f"there is no tank {excerpt(unknown[0])}", suggest(unknown[0], known), "tank")
    if soundings is not None and percents is not None:
        raise InputError("both soundings and percents were given", "Give one or the other.")
    depths = None if soundings is None else inputs.numbers(soundings, "soundings", low=0)
    shares = None if percents is None else inputs.numbers(percents, "percents", low=0, high=100) / 100
    inputs.check_cells(len(known), max((len(each) for each in (depths, shares) if each is not None), default=1))
    tables = {name: _table(known[name], depths, shares) for name in tanks or known}
    return TankTables(basis=hull.basis() | {"trim_mode": "fixed"}, warnings=hull.warnings, tables=tables)


def _table(tank: Space, depths: Floats | None, shares: Floats | None) -> dict[str, Floats]:
    body = tank.body
    bottom, top = body.bounds[:, 2]
    height = top - bottom
    if shares is not None:
        levels = body.settle(body.volume * np.clip(shares, 1e-9, 1)).level + body.centre[2] - bottom
        depths = np.where(shares == 0, 0.0, np.where(shares == 1, height, levels))
    elif depths is None:
        depths = inputs.round_values(0, height, 12)
        depths = np.append(depths[depths < height * (1 - 1e-6)], height)
    full = depths >= height * (1 - 1e-9)
    wet = body.measure(bottom + np.where(full, 2 * height, depths) - body.centre[2])
    return {
        "sounding_m": depths,
        "z_m": bottom + depths,
        "percent": 100 * wet.volume / body.volume,
        "volume_m3": wet.volume,
        **dict(zip(("lcg_m", "tcg_m", "vcg_m"), wet.buoyancy.T, strict=True)),
        "fsm_m4": wet.inertia_across,
    }
