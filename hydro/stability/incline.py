"""An inclining test: GM from the fitted slope of heel against moment, and from it the lightship."""

import math
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, in_file
from hydro.form.hydrostatics import hydrostatics
from hydro.geometry.hull import Hull
from hydro.results import Column, Result, Row, Table, plain, quantities, rows_of
from hydro.stability.condition import Weight
from hydro.stability.from_tables import look_up
from hydro.stability.loading import Loading
from hydro.stability.ship import Ship
from hydro.version import __version__

_READINGS = (
    Column("shift", "Shift", "", 0),
    Column("pendulum", "Pendulum", "", 0),
    Column("moment_tm", "Moment", "t·m", 2),
    Column("deflection_m", "Deflection", "m", 4),
    Column("heel_deg", "Heel", "°"),
    Column("tangent", "tan φ", "", 5),
    Column("residual_m", "Residual", "m", 4),
)
_SUMMARY = (
    Column("displacement_t", "Displacement as inclined", "t", 1),
    Column("km_m", "KM", "m"),
    Column("gm_m", "GM as measured", "m"),
    Column("gm_error_m", "Its standard error", "m", 4),
    Column("fsc_m", "Free-surface correction", "m"),
    Column("kg_m", "KG as inclined", "m"),
    Column("lcg_m", "LCG as inclined", "m"),
    Column("lightship_t", "Lightship", "t", 1),
    Column("lightship_kg_m", "Lightship KG", "m"),
    Column("lightship_lcg_m", "Lightship LCG", "m"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class IncliningTest:
    """Made by `load_inclining_test`. Moments and deflections are to starboard, from the start of the test."""

    name: str
    file: str
    sha256: str
    lengths: Floats  # by pendulum
    moments: Floats  # after each shift
    deflections: Floats  # shift × pendulum
    given: dict[str, float]  # of displacement, draft, trim, density, km, lcg and fsm
    corrections: tuple[Weight, ...]  # added, or with a negative mass taken off, to give the lightship


@dataclass(frozen=True, eq=False, kw_only=True)
class Inclining(Result):
    """`summary` has the keys of the JSON."""

    kind = "incline"
    title = "Inclining test"

    summary: Row
    _readings: dict[str, np.ndarray] = field(repr=False)
    _corrections: tuple[Weight, ...] = field(repr=False)

    @property
    def rows(self) -> list[Row]:
        return rows_of(self._readings)

    def _extras(self) -> Row:
        return {"summary": self.summary, "corrections": [asdict(each) for each in self._corrections]}

    def _tables(self) -> list[Table]:
        return [Table.of_rows("Readings", _READINGS, self.rows), quantities("Result", _SUMMARY, self.summary)]

    def _flat_lines(self) -> list[str]:
        return [f"{label}: {value} {unit}" for label, value, unit in self._tables()[1].rows]

    def _assumptions(self) -> list[tuple[str, str]]:
        return [
            ("Test", f"{self.basis['test_file']}, SHA-256 {self.basis['test_sha256'][:16]}"),
            ("Method", "a least-squares line of tan φ on moment; GM = 1/(Δ·slope); KG = KM − GM − FSC"),
        ]


def incline(test: IncliningTest, ship: Ship | Hull | None = None) -> Inclining:
    """GM, KG and lightship. The ship's hull or hydrostatic table gives what the test file does not."""
    vessel = Ship(name=test.name) if ship is None else Ship.of(ship)
    with in_file(test.file):
        upright = _upright(test.given, vessel)
        moments = np.append(0.0, test.moments)[:, None] + 0 * test.lengths
        deflections = np.vstack([0 * test.lengths, test.deflections])
        tangents, centred = deflections / test.lengths, moments - moments.mean()
        if not (spread := (centred**2).sum()) or (slope := (centred * tangents).sum() / spread) <= 0:
            remedy = "Give distances and deflections both as positive to starboard."
            raise InputError("the ship does not heel toward the weights", remedy, "[[shifts]]")
        residuals = tangents - tangents.mean() - slope * centred
        displacement = upright["displacement"]
        gm, fsc = 1 / (displacement * slope), test.given.get("fsm", 0.0) / displacement
        scatter = math.sqrt((residuals**2).sum() / (residuals.size - 2)) if residuals.size > 2 else math.nan
        kg = upright["km"] - gm - fsc
        lcg = test.given.get("lcg", upright["lcb"] + upright["lean"] * (kg - upright["kb"]))
        inclined = Weight(name="As inclined", mass=displacement, vcg=kg, lcg=plain(lcg))
        if displacement + sum(each.mass for each in test.corrections) <= 0:
            raise InputError(
                "more is taken off than the ship weighs", "Check the masses, in tonnes.", "[[corrections]]"
            )
    light = Loading((inclined, *test.corrections)).total
    basis = vessel.hull.basis() if vessel.hull else {"program": "hydro", "version": __version__, "name": vessel.name}
    return Inclining(
        basis=basis | {"test_file": test.file, "test_sha256": test.sha256} | _density(test, vessel),
        warnings=(*(vessel.hull.warnings if vessel.hull else ()), *_warnings(tangents, deflections, residuals, kg)),
        summary={
            "displacement_t": displacement,
            "km_m": upright["km"],
            "gm_m": float(gm),
            "gm_error_m": float(gm * scatter / math.sqrt(spread) / slope),
            "fsc_m": fsc,
            "kg_m": float(kg),
            "lcg_m": inclined.lcg,
            "lightship_t": light.mass,
            "lightship_kg_m": float(light.vcg),
            "lightship_lcg_m": light.lcg,
        },
        _readings={
            "shift": np.arange(len(moments))[:, None],
            "pendulum": np.arange(1, len(test.lengths) + 1),
            "moment_tm": moments,
            "deflection_m": deflections,
            "heel_deg": np.degrees(np.arctan(tangents)),
            "tangent": tangents,
            "residual_m": residuals * test.lengths,
        },
        _corrections=test.corrections,
    )


def _density(test: IncliningTest, ship: Ship) -> Row:
    return {"density_t_m3": test.given["density"]} if "density" in test.given and ship.hull else {}


def _upright(given: dict[str, float], ship: Ship) -> dict[str, float]:
    """Displacement, KM, and what places G along the ship."""
    if ("draft" in given) == ("displacement" in given):
        raise InputError("a test has either a draft or a displacement", "Give one of the two keys.")
    by, trim = "draft" if "draft" in given else "displacement", given.get("trim", 0.0)
    keys = {"displacement": "displacement_t", "km": "kmt_m", "lcb": "lcb_m", "kb": "kb_m"}
    found = dict.fromkeys(keys, math.nan) | {"lean": 0.0 if trim == 0 else math.nan}
    if ship.hull is not None:
        hull = replace(ship.hull, density=given.get("density", ship.hull.density))
        row = hydrostatics(hull, trims=[trim], **{f"{by}s": [given[by]]}).rows[0]
        if not row["waterplane_area_m2"]:
            raise InputError("the hull does not float so", "Check the draft or displacement.", by)
        found = {name: row[key] for name, key in keys.items()} | {"lean": trim / hull.lpp}
    elif (table := ship.hydrostatics_table) is not None:
        ratio = given.get("density", table.stated.density or 1.025) / (table.stated.density or 1.025)
        columns = table.values | {"displacement_t": table.displacement * ratio}
        argument, unit = (table.draft, "m") if by == "draft" else (columns["displacement_t"], "t")
        if trim and np.ptp(table.trim) == 0 and abs(trim - table.trim[0]) > 0.01:
            raise InputError(f"{table.file} is not for this trim", "Give km and displacement, and no ship.", "trim")
        found |= {
            name: float(look_up(table, argument, columns[key], given[by], trim, unit))
            for name, key in keys.items()
            if key in columns
        }
        found["lean"] = trim / ship.particulars.get("length", math.nan) if trim else 0.0
    found |= {key: given[key] for key in ("displacement", "km") if key in given}
    for key in ("displacement", "km"):
        if math.isnan(found[key]):
            raise InputError(f"the {key} is not known", f"Name the ship, or give the key '{key}'.")
    return found


def _warnings(tangents: Floats, deflections: Floats, residuals: Floats, kg: float) -> list[str]:
    """Against IS Code B 8 and annex 1."""
    heels = np.degrees(np.arctan([tangents.max(), -tangents.min()]))
    worst = np.unravel_index(abs(residuals).argmax(), residuals.shape)
    doubts = {
        f"There are {len(tangents) - 1} shifts, and the standard test has eight.": len(tangents) < 9,
        "There is one pendulum, and two are the least.": tangents.shape[1] < 2,
        f"The ship heeled {heels[0]:.2f}° to starboard and {heels[1]:.2f}° to port, not 1° to 4° each way.": (
            heels.min() < 1 or heels.max() > 4
        ),
        "A pendulum's greatest deflection is under 15 cm.": abs(deflections).max(axis=0).min() < 0.15,
        f"Shift {worst[0]}, pendulum {worst[1] + 1} is off the line by over 3 % of the greatest heel. Check it, "
        "and that each deflection is from the start of the test.": abs(residuals).max() > 0.03 * abs(tangents).max(),
        "KG comes out under the baseline. Check that lengths and deflections are in metres.": kg < 0,
    }
    return [text for text, holds in doubts.items() if holds]
