"""A GZ curve with its verdict, and how it is laid out."""

from dataclasses import asdict, dataclass, field, replace

import numpy as np

from hydro.arrays import Floats
from hydro.results import Column, Figure, Result, Row, Table, for_size, plain, quantities, rows_of
from hydro.stability.afloat import Afloat
from hydro.stability.criteria import scope
from hydro.stability.loading import Loading
from hydro.stability.source import source_lines
from hydro.stability.verdict import Verdict

_WEIGHTS = (
    Column("name", "Item"),
    Column("mass", "Mass", "t", 1),
    Column("lcg", "LCG", "m"),
    Column("tcg", "TCG", "m"),
    Column("vcg", "VCG", "m"),
    Column("fsm", "FSM", "t·m", 1),
)
_SUMMARY = (
    Column("displacement_t", "Displacement", "t", 1),
    Column("lcg_m", "LCG", "m"),
    Column("tcg_m", "TCG, to port", "m"),
    Column("kg_m", "KG, solid", "m"),
    Column("fsc_m", "Free-surface correction", "m"),
    Column("kg_fluid_m", "KG, fluid", "m"),
    Column("km_m", "KM", "m"),
    Column("gm_m", "GM, fluid", "m"),
    Column("draft_aft_m", "Draft at AP", "m"),
    Column("draft_m", "Draft amidships", "m"),
    Column("draft_fwd_m", "Draft at FP", "m"),
    Column("trim_m", "Trim, by the stern", "m"),
    Column("list_deg", "List, to starboard", "°", 2),
    Column("loll_deg", "Loll", "°", 2),
    Column("gz_max_m", "Greatest GZ", "m"),
    Column("gz_max_deg", "Heel of greatest GZ", "°", 1),
    Column("vanishing_deg", "GZ vanishes", "°", 1),
    Column("range_deg", "Range, to any flooding", "°", 1),
    Column("bilge_deg", "Bilge emerges", "°", 1),
    Column("deck_edge_deg", "Deck edge dips", "°", 1),
    Column("flooding_deg", "Flooding", "°", 1),
)
_WORKINGS = {
    "weather": (
        Column("pressure_pa", "Wind pressure P", "Pa", 0),
        Column("area_m2", "Windage area A", "m²", 1),
        Column("z_m", "Its arm Z", "m"),
        Column("lw1_m", "Steady lever lw1", "m", 4),
        Column("lw2_m", "Gust lever lw2", "m", 4),
        Column("b_over_d", "B/d"),
        Column("cb", "Cb"),
        Column("x1", "X1"),
        Column("x2", "X2"),
        Column("k", "k"),
        Column("r", "r"),
        Column("roll_period_s", "Roll period T", "s", 2),
        Column("s", "s", "", 4),
        Column("phi0_deg", "Steady heel φ0", "°", 2),
        Column("phi1_deg", "Roll to windward φ1", "°", 2),
        Column("phi2_deg", "End of area b, φ2", "°", 2),
        Column("a_m_rad", "Area a", "m·rad", 4),
        Column("b_m_rad", "Area b", "m·rad", 4),
    ),
    "passenger": (
        Column("crowding_lever_m", "Crowding lever", "m", 4),
        Column("turning_lever_m", "Turning lever", "m", 4),
    ),
    "grain": (Column("lever_m", "Lever λ0", "m", 4), Column("area_stop_deg", "End of the residual area", "°", 1)),
    "container": (Column("c", "Form factor C", "", 4), Column("corrected_depth_m", "Corrected depth", "m")),
    "pontoon": (Column("wind_lever_m", "Wind lever", "m", 4), Column("freeboard_m", "Freeboard", "m")),
    "solas": (Column("s_final_cargo", "s final, cargo ship"), Column("s_final_passenger", "s final, passenger ship")),
}
_OPENINGS = (
    Column("name", "Opening"),
    *(Column(f"{axis}_m", axis, "m") for axis in "xyz"),
    Column("height_m", "Over water", "m"),
)
_CURVE = (Column("heel_deg", "Heel", "°", 1), Column("kn_m", "KN", "m"), Column("gz_m", "GZ", "m"))
_DECIMALS = {"m·rad": 4, "°": 2}
_OUTCOMES = {True: "pass", False: "FAIL", None: "NO DATA"}


@dataclass(frozen=True, eq=False, kw_only=True)
class GzCurve(Result):
    """`kn` and `gz` are by signed heel. `summary` and `criteria` are as in the JSON, with None for a gap."""

    kind = "gz"

    heels: Floats
    kn: Floats = field(repr=False)
    gz: Floats
    summary: Row
    _verdict: Verdict = field(repr=False)
    _loading: Loading = field(repr=False)
    _afloat: Afloat | None = field(repr=False)

    @property
    def title(self) -> str:  # type: ignore[override]
        parts = (self.basis["condition"], self.basis["damage"] and f"damage {self.basis['damage']}")
        return ", ".join(["GZ curve", *filter(None, parts)])

    @property
    def rows(self) -> list[Row]:
        return rows_of({"heel_deg": self.heels, "kn_m": self.kn, "gz_m": self.gz})

    @property
    def criteria(self) -> list[Row]:
        return plain([each._asdict() for each in self._verdict.criteria])

    @property
    def passed(self) -> bool:
        return self._verdict.status == "ok" and all(each.passed for each in self._verdict.criteria)

    def _extras(self) -> Row:
        return {
            "passed": self.passed,
            "verdict": self._conclusions()[-1],
            "summary": self.summary,
            "criteria": self.criteria,
            "workings": self._verdict.workings,
            "openings": self._verdict.openings,
            "weights": [asdict(weight) for weight in self._loading.weights],
        }

    @property
    def _length(self) -> float:
        return self._afloat.hull.lpp if self._afloat else 100.0

    def _weights_table(self) -> Table:
        weights = [asdict(weight) for weight in (*self._loading.weights, self._loading.total)]
        return Table.of_rows("Weights", for_size(_WEIGHTS, self._length), weights)

    def _summary_table(self) -> Table:
        table = quantities("At equilibrium, and the curve", for_size(_SUMMARY, self._length), self.summary, "Summary")
        opening = self.summary["flooding_opening"]
        notes = [f"The first opening to flood is {opening}."] * bool(opening)
        if self._afloat and abs(self.summary["loll_deg"] or self.summary["list_deg"] or 0) > 1:
            notes.append("Drafts are on the heeled centreplane, so they differ by trim / cos φ.")
        return replace(table, notes=notes)

    def _curve_table(self) -> Table:
        return Table.of_rows("Righting levers", for_size(_CURVE, self._length), self.rows, sheet="GZ")

    def _criteria_table(self) -> Table:
        criteria = self._verdict.criteria
        columns = [
            Column("text", "Criterion"),
            Column("clause", "Clause"),
            *(Column(key, key.capitalize()) for key in ("required", "actual", "margin", "unit")),
            Column("passed", "Result"),
        ]
        rows = [
            [
                each.text,
                each.clause,
                *(Figure(value, _DECIMALS.get(each.unit, 3)) for value in numbers),
                each.unit,
                word,
            ]
            for each in criteria
            for numbers, word in [((each.required, each.actual, each.margin), _OUTCOMES[each.passed])]
        ]
        notes = [
            f"{each.text}{' is not evaluated' * (each.passed is None)}: {each.note}." for each in criteria if each.note
        ]
        marked = frozenset((row, 6) for row, each in enumerate(criteria) if not each.passed)
        return Table("Criteria", columns, rows, notes=notes, marked=marked)

    def _workings_tables(self) -> list[Table]:
        tables = [
            quantities(f"Workings of the set {name}", _WORKINGS[name], values, name.capitalize())
            for name, values in self._verdict.workings.items()
        ]
        if self._verdict.openings:
            tables.append(Table.of_rows("Openings at equilibrium", _OPENINGS, self._verdict.openings, sheet="Openings"))
        return [table for table in tables if table.rows]

    def _tables(self) -> list[Table]:
        weights = [self._weights_table()] if self.basis["condition"] or self.basis["ice"] else []
        curve = [self._curve_table()] if np.isfinite(self.gz).any() else []
        return [*weights, self._summary_table(), *curve, *self._workings_tables(), self._criteria_table()]

    def _sheets(self) -> list[Table]:
        return sorted(self._tables(), key=lambda table: table.sheet != "GZ")

    def _flat_lines(self) -> list[str]:
        summary = [f"{label}: {value} {unit}" for label, value, unit in self._summary_table().rows]
        return summary + [
            f"{text} ({clause}): required {required}, actual {actual} {unit}: {word}"
            for text, clause, required, actual, _, unit, word in self._criteria_table().rows
        ]

    def _assumptions(self) -> list[tuple[str, str]]:
        basis, lines = self.basis, source_lines(self.basis)
        if basis["condition_file"]:
            lines.append(("Loading", f"{basis['condition_file']}, SHA-256 {basis['condition_sha256'][:16]}"))
        if not basis["lcg_given"]:
            trim = basis["trim_m"] if self._afloat else self.summary["trim_m"]
            lines.append(
                ("Trim", f"no LCG was given, so the ship floats at {f'{trim:g} m trim' if trim else 'even keel'}")
            )
        if basis["free_surface"] == "shift":
            lines.append(("Liquids", "shifted in their tanks at each heel and trim"))
        elif self.summary["fsc_m"]:
            lines.append(("Liquids", "a constant rise of KG; a tank 98 % full or more has no free surface"))
        if basis["ice"]:
            lines.append(("Ice", f"{basis['ice']:g} × the allowance of IS Code B 6.3.1"))
        if basis["damage"]:
            lines.append(("Damage", f"{basis['damage']}, by lost buoyancy, in the final stage"))
        ship = self._verdict.righting
        if ship and len(ship.flotation.sides(self.summary["tcg_m"])) > 1:
            signs = "; heel and GZ are negative to port" if ship.side < 0 else ""
            lines.append(("Side", f"figures are for {self.summary['side']}, the worse side{signs}"))
        return lines

    def _conclusions(self) -> list[str]:
        outcomes = [each.passed for each in self._verdict.criteria]
        failed, missing = outcomes.count(False), outcomes.count(None)
        if self._verdict.status != "ok":
            verdict = f"FAILS: the ship {self._verdict.status}."
        elif failed:
            verdict = (
                f"FAILS {failed} of {len(outcomes)} criteria" + f", and {missing} not evaluated" * bool(missing) + "."
            )
        elif missing:
            verdict = f"NOT SHOWN TO PASS: {missing} of {len(outcomes)} criteria not evaluated, for lack of data."
        else:
            verdict = f"PASSES {'its one criterion' if len(outcomes) == 1 else f'all {len(outcomes)} criteria'}."
        return [f"{verdict} {scope(self.basis['criteria'])}"]
