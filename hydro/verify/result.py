"""The outcome of a verification, and how it is laid out."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hydro.results import Column, Result, Row, Table, describe_trim, rows_of
from hydro.stability.printed import PrintedTable
from hydro.verify.cells import ADVICE, DISPLACEMENT, Comparison, Finding, Grid, count
from hydro.verify.tolerances import QUANTITIES, TOLERANCES

CHECKS = {
    "hull": "hull",
    "smoothness": "neighbours",
    "upright": "zero",
    "km_sum": "KB + BM",
    "ratio": "density",
    "tpc_slope": "slope of Δ",
    "km_slope": "KN / sin φ",
}
TABLE_NAMES = {"kn_table": "KN table", "hydrostatics_table": "Hydrostatics"}
_SHOWN = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class Verification(Result):
    """`rows` has each checked cell, the worst first. A deviation is the booklet's value less the computed one."""

    kind = "verify"
    title = "Verification of booklet tables"

    findings: tuple[Finding, ...]
    _comparisons: tuple[Comparison, ...] = field(repr=False)
    _remaining: tuple[Comparison, ...] = field(repr=False)
    _printed: dict[str, PrintedTable] = field(repr=False)

    @property
    def passed(self) -> bool:
        return not self._failures and all(finding.cause in ADVICE for finding in self.findings)

    @cached_property
    def rows(self) -> list[Row]:
        rows, sizes = [], []
        for each in self._comparisons:
            grid, (row, column) = each.grid, np.nonzero(each.checked)
            sizes.append(np.nan_to_num(abs(each.share[row, column]), nan=np.inf))
            rows += rows_of(
                {
                    "quantity": np.array(grid.keys)[column],
                    "trim_m": grid.trim[row],
                    "draft_m": grid.draft[row],
                    "displacement_t": grid.displacement[row],
                    "heel_deg": grid.heels[column],
                    "booklet": grid.booklet[row, column],
                    "computed": each.computed[row, column],
                    "deviation": each.deviation[row, column],
                    "allowed": each.allowed[row, column],
                    "passed": ~each.failed[row, column],
                    "check": np.array(each.check),
                    "place": grid.places[row, column],
                }
            )
        return [rows[index] for index in np.argsort(-np.concatenate(sizes), kind="stable")]

    @property
    def _failures(self) -> int:
        return sum(int(each.failed.sum()) for each in self._comparisons)

    @property
    def _has_hull(self) -> bool:
        return "frame" in self.basis

    def _extras(self) -> Row:
        return {"passed": self.passed, "findings": [finding.to_dict() for finding in self.findings]}

    def _verdict(self) -> str:
        total, name = sum(int(each.checked.sum()) for each in self._comparisons), self.basis["tolerance"]
        things = count(total, "cell" if self._has_hull else "check")
        against = "the hull" if self._has_hull else "the tables themselves"
        if not self.passed:
            return f"FAILED: {self._failures:,} of {things} against {against} are outside the {name} tolerances."
        limit = "" if self._has_hull else " Without the hull, a table that is smooth but wrong passes too."
        return f"PASSED: all {things} against {against} are within the {name} tolerances.{limit}"

    def _conclusions(self) -> list[str]:
        return [*(f"[{finding.cause}] {finding.message}" for finding in self.findings), self._verdict()]

    def _assumptions(self) -> list[tuple[str, str]]:
        tolerance = self.basis["tolerance"]
        lines = [("Tolerance", f"{tolerance}: {TOLERANCES[tolerance]}; plus the table's rounding")]
        for key, table in self._printed.items():
            lines.append((TABLE_NAMES[key], "; ".join([f"{table.file}, SHA-256 {table.sha256[:16]}", *table.notes])))
            lines.append(("Read as", _columns_read(table)))
            lines += [("Ignored", ", ".join(f"'{heading}'" for heading in table.ignored))] if table.ignored else []
            checked = {key for each in self._comparisons if each.grid.table is table for key in each.grid.keys}
            if unchecked := [
                key for key in getattr(table, "values", ()) if key not in {*checked, "trim_m", "draft_m", DISPLACEMENT}
            ]:
                lines.append(("Not checked", ", ".join(unchecked)))
            if used := self.basis[key].get("recomputed_with"):
                lines.append(("Recomputed", _recomputed(used)))
        return lines

    def _tables(self) -> list[Table]:
        return [self._summary(), self._worst(_SHOWN if self._failures else 3)]

    def _sheets(self) -> list[Table]:
        lines = [["verdict", self._verdict()], *([each.cause, each.message] for each in self.findings)]
        findings = Table(
            "Verdict and findings", [Column("cause", "Cause"), Column("message", "Finding")], lines, sheet="Findings"
        )
        worst = [self._worst(max(self._failures, _SHOWN), places=True)]
        return [
            findings,
            *worst,
            self._summary(),
            *self._marked(),
            *self._marked("deviation"),
            *self._marked("computed"),
        ]

    def _summary(self) -> Table:
        rows = []
        for each in self._comparisons:
            for key in dict.fromkeys(each.grid.keys):
                cells = each.checked & [other == key for other in each.grid.keys]
                if cells.any():
                    row, column = each.worst(cells)
                    worst = each.deviation[row, column], each.allowed[row, column]
                    name = _heading(key) + (", KN table" if key == DISPLACEMENT and each.grid.is_kn.any() else "")
                    rows.append([name, CHECKS[each.check], cells.sum(), (cells & each.failed).sum(), *worst])
        columns = [Column("quantity", "Quantity"), Column("check", "Against"), Column("cells", "Cells", "", 0)]
        columns += [Column("failed", "Failed", "", 0), Column("worst", "Worst"), Column("allowed", "Allowed")]
        marked = frozenset((index, 3) for index, row in enumerate(rows) if row[3])
        return Table("Deviations by quantity", columns, rows, sheet="Summary", marked=marked)

    def _worst(self, most: int, *, places: bool = False) -> Table:
        rows = [
            row | {"quantity": QUANTITIES[row["quantity"]].name, "check": CHECKS[row["check"]]}
            for row in self.rows[:most]
        ]
        where = [
            Column("trim_m", "Trim", "m", 2),
            Column("draft_m", "Draft", "m"),
            Column("displacement_t", "Displ.", "t", 1),
            Column("heel_deg", "Heel", "°", 1),
        ]
        columns = [Column("quantity", "Quantity"), *(each for each in where if any(row[each.key] for row in rows))]
        stub = len(columns)
        columns += [Column(key, key.capitalize()) for key in ("booklet", "computed", "deviation", "allowed")]
        columns += [Column("check", "Against")] if not self._has_hull else []
        columns += [Column("place", "Place in the file")] if places else []
        more = self._failures - most
        return Table.of_rows(
            "Worst cells (deviation = booklet − computed)",
            columns,
            rows,
            stub=stub,
            sheet="Worst cells",
            marked=frozenset((index, stub + 2) for index, row in enumerate(rows) if not row["passed"]),
            notes=[f"{count(more, 'more cell')} failed. A workbook (-o FILE.xlsx) lists them all."] if more > 0 else [],
        )

    def _merged(self) -> list[Comparison]:
        """One comparison for each table: of the checks on a cell, the one that it came nearest to failing."""
        merged: dict[int, Comparison] = {}
        for each in self._comparisons:
            known = merged.setdefault(id(each.grid.table), each)
            if known is not each and known.grid.keys == each.grid.keys:
                worse = each.checked & ~(abs(each.share) <= abs(known.share))
                cells = (np.where(worse, getattr(each, name), getattr(known, name)) for name in ("computed", "allowed"))
                merged[id(each.grid.table)] = Comparison(known.grid, known.check, *cells)
            elif known is not each:
                merged[id(each)] = each
        return list(merged.values())

    def _marked(self, what: str = "booklet") -> list[Table]:
        """Each table as it is printed, a trim at a time, with the failing cells marked."""
        tables = []
        for each in self._merged():
            grid = each.grid
            values = grid.booklet if what == "booklet" else np.where(each.checked, getattr(each, what), np.nan)
            name, stub = "KN" if grid.is_kn.any() else "Hydrostatics", _stub(grid)
            columns = [
                Column(key, f"{heel:g}°" if np.isfinite(heel) else QUANTITIES[key].name, *QUANTITIES[key][1:3])
                for key, heel in zip(grid.keys, grid.heels, strict=True)
            ]
            for rows in grid.runs:
                trim = describe_trim(grid.trim[rows[0]]) if np.ptp(grid.trim[rows]) == 0 else "trim by row"
                kind = {"booklet": "as in the booklet", "deviation": "booklet less computed"}.get(what, what)
                tables.append(
                    Table(
                        f"{name}, {kind}, {trim}",
                        [column for column, _ in stub] + columns,
                        np.column_stack([*(numbers[rows] for _, numbers in stub), values[rows]]).tolist(),
                        stub=len(stub),
                        sheet=f"{name[:5]} {what}" + (f" trim {grid.trim[rows[0]]:.4g}" if len(grid.runs) > 1 else ""),
                        marked=frozenset(
                            (row, column + len(stub)) for row, column in np.argwhere(each.failed[rows]).tolist()
                        ),
                    )
                )
        return tables


def _heading(key: str) -> str:
    return f"{QUANTITIES[key].name} ({QUANTITIES[key].unit})"


def _stub(grid: Grid) -> list[tuple[Column, np.ndarray]]:
    draft = Column("draft_m", "Draft", "m"), grid.draft
    displacement = Column("displacement_t", "Displacement", "t", 1), grid.displacement
    stub = [
        each
        for each in ((displacement, draft) if grid.is_kn.any() else (draft, displacement))
        if np.isfinite(each[1]).any()
    ]
    by_row = any(np.ptp(grid.trim[rows]) for rows in grid.runs)
    return [stub[0], *([(Column("trim_m", "Trim", "m"), grid.trim)] if by_row else [])]


def _columns_read(table: PrintedTable) -> str:
    levers = [
        (heading, found) for heading, told in table.columns if (found := re.fullmatch(r"KN at (\S+)° (.*)", told))
    ]
    parts = [f"'{heading}' = {told}" for heading, told in table.columns if not told.startswith("KN at ")]
    if levers:
        heels = ", ".join(dict.fromkeys(found[1] for _, found in levers))
        parts.append(f"'{levers[0][0]}' to '{levers[-1][0]}' = KN {levers[0][1][2]} at {heels}°")
    return "; ".join(parts)


def _recomputed(used: Row) -> str:
    parts = [f"{used['trim_mode']} trim, assumed VCG {used['vcg_m']:g} m"] if "trim_mode" in used else []
    parts += [f"damage case {used['damage']}"] if used.get("damage") else []
    parts += [f"density {used['density_t_m3']:g} t/m³, shell factor {used['shell_factor']:g}"]
    parts += [f"Lpp {used['fp_m'] - used['ap_m']:.3f} m"]
    parts += [f"LCB and LCF from x = {used['x_origin_m']:.3f} m"] if "x_origin_m" in used else []
    return "; ".join(parts)
