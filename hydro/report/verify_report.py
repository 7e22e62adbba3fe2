"""A verification as a PDF, to attach to a survey report."""

from dataclasses import replace

from hydro.report.document import Document
from hydro.report.verify_plots import map_drawing, panels_of
from hydro.verify.result import Verification

_TITLES = {
    "typo": "Typing error",
    "trim_mode": "Trim mode",
    "trim_sign": "Sign of trim",
    "datum": "Keel datum",
    "displacement_scale": "Density or shell",
    "deck": "Deck",
    "x_origin": "Origin of LCB",
    "x_positive": "Sign of LCB",
    "lpp": "Length",
    "km_mismatch": "KM",
    "tpc_mismatch": "TPC",
    "kn_at_zero": "KN at 0°",
    "coarse_rows": "Coarse rows",
    "missing_heels": "Missing heels",
    "unexplained": "Unexplained",
}
_WITH_HULL = (
    "Each cell was worked out again from the hull. A cell fails if it differs by more than the tolerance plus what "
    "the table's own rounding accounts for. Where cells fail, the usual causes were fitted, and the fewest that "
    "account for the differences are reported. A cause is a likely reading of the figures and not a proof, and it "
    "never makes a cell pass. The hull file may be at fault as well as the booklet."
)
_ALONE = (
    "No hull was given, so the tables were checked against themselves: KN at 0°, KN / sin φ against KM, "
    "KM = KB + BM, TPC against the slope of displacement, and each cell against its neighbours. The allowance is "
    "wider where the table is coarse or has a kink. This finds slips and contradictions. It cannot show that the "
    "tables belong to the ship."
)
_MOST_MAPS, _MOST_CELLS = 24, 25


def verify_pdf(result: Verification) -> bytes:
    document = Document(result.title, result.basis["name"])
    document.title()
    document.notice(result._verdict(), good=result.passed)
    if result.findings:
        document.heading("Findings")
        document.pairs((_TITLES[finding.cause], finding.message) for finding in result.findings)
    if result.warnings:
        document.heading("Warnings")
        document.text(*result.warnings)
    document.heading("Deviations")
    document.table(result._summary())
    document.table(result._worst(min(max(result._failures, 5), _MOST_CELLS), places=True))
    panels = panels_of(result)
    for panel in panels[:_MOST_MAPS]:
        document.picture(map_drawing([panel]))
    if len(panels) > _MOST_MAPS:
        document.text(f"The first {_MOST_MAPS} of {len(panels)} maps are shown.")
    document.heading("Basis and method")
    document.pairs(result._basis_lines())
    document.text(_WITH_HULL if result._has_hull else _ALONE)
    if failing := [table for table in result._marked() if table.marked]:
        document.heading("The booklet's tables, with failing cells marked")
        for table in failing:
            document.table(replace(table, title=f"{table.title}; metres and tonnes"))
    return document.pdf()
