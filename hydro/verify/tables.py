"""Verifies a ship's booklet tables."""

from dataclasses import asdict, fields, replace

from hydro.errors import InputError
from hydro.geometry.hull import Hull
from hydro.results import Row
from hydro.stability.printed import PrintedHydrostatics, PrintedTable
from hydro.stability.ship import Ship
from hydro.verify.cells import ADVICE, Comparison, Finding, Grid
from hydro.verify.hydrostatics_alone import HydrostaticsCheck
from hydro.verify.kn_alone import check_kn
from hydro.verify.metacentre import KM, check_metacentre
from hydro.verify.result import Verification
from hydro.verify.spacing import coarse_rows, missing_heels
from hydro.verify.tolerances import tolerance_name
from hydro.version import __version__


def verify_tables(ship: Ship, *, tolerance: str = "imo") -> Verification:
    """Checks the ship's KN and hydrostatic tables against its hull or, if it has none, against themselves.

    `tolerance` is "imo", "iacs" or "strict". The findings say why cells fail, and never make one pass.
    """
    ship, tolerance = Ship.of(ship), tolerance_name(tolerance)
    named = {"kn_table": ship.kn_table, "hydrostatics_table": ship.hydrostatics_table}
    if ship.hull and ship.kn_table and not ship.hydrostatics_table and KM in ship.kn_table.values:
        shared = {each.name: getattr(ship.kn_table, each.name) for each in fields(PrintedTable)}
        named["hydrostatics_table"] = PrintedHydrostatics(**shared, values={KM: ship.kn_table.values[KM]})
    tables: dict[str, PrintedTable] = {key: table for key, table in named.items() if table is not None}
    if not tables:
        raise InputError(
            "there is no table to verify", "Give --kn-table or --hydrostatics-table, or a ship file with [tables]."
        )
    basis = ship.hull.basis() if ship.hull else {"program": "hydro", "version": __version__}
    basis |= {"name": ship.name, "tolerance": tolerance} | {key: _describe(table) for key, table in tables.items()}
    warnings = [
        *(ship.hull.warnings if ship.hull else ()),
        *(text for each in tables.values() for text in each.warnings),
    ]
    remaining: list[Comparison] = []
    if ship.hull:
        comparisons, findings = _against_hull(ship.hull, tables, tolerance, basis, warnings, remaining)
        if ship.kn_table is not None and len(deck := ship.hull.mending.deck):
            warnings.append(
                f"The hull file has no deck. Where its edge is under water, the computed KN relies on one that the "
                f"program supplied, {deck[:, 2].min():.2f} m over the baseline at its lowest."
            )
    else:
        comparisons, findings = _against_themselves(ship, tolerance, warnings)
    if ship.kn_table is not None:
        lacking, cautions = missing_heels(ship.kn_table.heels)
        findings += [] if ship.hull else lacking
        warnings += [*cautions, *(finding.message for finding in lacking if ship.hull)]
    comparisons = [each for each in comparisons if each.checked.any()]
    if not comparisons:
        raise InputError(
            "the table has too few rows and columns for any check",
            "Give more of it." if ship.hull else "Give the hull, or the other table as well.",
            file=next(iter(tables.values())).file,
        )
    return Verification(
        basis=basis,
        warnings=tuple(dict.fromkeys(warnings)),
        findings=tuple(sorted(findings, key=lambda finding: finding.cause in ADVICE)),
        _comparisons=tuple(comparisons),
        _remaining=tuple(remaining),
        _printed=tables,
    )


def _against_hull(
    hull: Hull,
    tables: dict[str, PrintedTable],
    tolerance: str,
    basis: Row,
    warnings: list[str],
    remaining: list[Comparison],
) -> tuple[list[Comparison], list[Finding]]:
    from hydro.verify.against_hull import compare_with_hull

    comparisons, findings = [], []
    for key, table in tables.items():
        outcome = compare_with_hull(hull, table, tolerance)
        model = outcome.model
        comparisons.append(outcome.found)
        findings += outcome.findings
        warnings += outcome.warnings
        remaining += [outcome.remaining] if outcome.remaining else []
        used = {name: model.hull.basis()[name] for name in ("density_t_m3", "shell_factor", "ap_m", "fp_m")}
        if key == "kn_table":
            findings += coarse_rows(model.grid, model)
            if model.fixed_trim:
                warnings.append(
                    "The KN table states fixed trim, and was checked so. IS Code B 3.5.1 asks for free trim."
                )
            used |= {"trim_mode": "fixed" if model.fixed_trim else "free", "vcg_m": model.vcg}
            used |= {"damage": table.stated.damage}
            basis["trim_mode"] = used["trim_mode"]
        else:
            used["x_origin_m"] = model.origin
        basis[key]["recomputed_with"] = used
    return comparisons, findings


def _against_themselves(ship: Ship, tolerance: str, warnings: list[str]) -> tuple[list[Comparison], list[Finding]]:
    comparisons: list[Comparison] = []
    findings: list[Finding] = []
    levers = heights = None
    if ship.kn_table is not None:
        comparisons, findings, cautions, mended = check_kn(ship.kn_table, ship.hydrostatics_table, tolerance)
        warnings += cautions
        levers, heights = replace(comparisons[0].grid, booklet=mended), Grid.of(ship.kn_table, [KM])
        findings += coarse_rows(levers)
    if ship.hydrostatics_table is not None:
        check = HydrostaticsCheck(ship.hydrostatics_table, tolerance)
        comparisons += check.comparisons
        findings += check.findings
        heights = check.mended() if KM in check.grid.keys else heights
    if levers and heights and KM in heights.keys:
        tied, found = check_metacentre(levers, heights, tolerance)
        comparisons += [tied] if tied else []
        findings += found
        if not tied:
            warnings.append("KMt was not compared with KN: that needs a heel of 15° or less, at like trims and depths.")
    return comparisons, findings


def _describe(table: PrintedTable) -> Row:
    return {
        "file": table.file,
        "sha256": table.sha256,
        "columns": [{"heading": heading, "read_as": meaning} for heading, meaning in table.columns],
        "ignored": list(table.ignored),
        "notes": list(table.notes),
        "stated": {key: value for key, value in asdict(table.stated).items() if value is not None},
    }
