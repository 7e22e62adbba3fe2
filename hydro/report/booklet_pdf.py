"""The booklet's pages."""

from dataclasses import replace

from hydro.form.kn_table import CrossCurves
from hydro.report.booklet import NOT_APPROVED, Booklet
from hydro.report.document import Document
from hydro.report.drawing import MOST_PANELS
from hydro.report.form_plots import bonjean_drawing, cross_curves_drawing, hydrostatics_drawing
from hydro.report.gz_plots import gz_drawing
from hydro.report.hull_plots import lines_drawing
from hydro.report.stability_plots import limits_drawing
from hydro.report.worked_example import worked_example
from hydro.results import Column, Result, Table, figure
from hydro.stability.gz_result import GzCurve

_CONVENTIONS = (
    ("Axes", "x forward, y to port, z up from the baseline. K is on the baseline and the centreplane."),
    ("Units", "Metres, tonnes and degrees. Areas under GZ are in metre-radians."),
    ("Heel", "Positive to starboard."),
    ("Trim", "In metres between the perpendiculars, positive by the stern."),
    ("Clauses", "A and B are the parts of the 2008 Intact Stability Code."),
)
_OPENINGS = (Column("name", "Opening"), *(Column(axis, axis, "m") for axis in "xyz"))


def booklet_pdf(booklet: Booklet) -> bytes:
    document = Document(booklet.title, booklet.basis["name"], numbered=True)
    document.title(drop=25)
    document.notice(NOT_APPROVED)
    document.contents()
    _ship(document, booklet)
    drawable = len(booklet._hydrostatics["trim_m"]) <= MOST_PANELS

    _chapter(document, "Hydrostatics", booklet._hydrostatics)
    if drawable:
        document.picture(hydrostatics_drawing(booklet._hydrostatics), 8.6)
    _tables(document, booklet._hydrostatics)
    if booklet._kn:
        _chapter(document, "Cross curves", booklet._kn)
        document.text("Beside KN stand the heels at which the deck edge, and any opening, goes under water.")
        for trim in range(len(booklet._kn.kn)):
            document.picture(cross_curves_drawing(booklet._kn, [trim]), 8.4)
        _tables(document, booklet._kn)
    _chapter(document, "Bonjean data", booklet._bonjean)
    document.picture(bonjean_drawing(booklet._bonjean), 7.6)
    _tables(document, booklet._bonjean)
    if booklet._tanks:
        _chapter(document, "Tanks", booklet._tanks)
        _tables(document, booklet._tanks)
    if booklet._limits:
        _chapter(document, "Limiting KG", booklet._limits)
        if drawable:
            document.picture(limits_drawing(booklet._limits), 4.6)
        _tables(document, booklet._limits)
    if booklet._conditions:
        _chapter(document, "Loading conditions")
        document.table(booklet._verdicts("Summary", booklet._conditions))
        for index, curve in enumerate(booklet._conditions):
            if index:
                document.new_page()
            _condition(document, booklet, curve)
    if steps := worked_example(booklet):
        _chapter(document, "Worked example")
        for step in steps:
            document.table(step) if isinstance(step, Table) else document.text(step)
    for index, (case, (table, curves)) in enumerate(booklet._damage.items()):
        document.new_page()
        if index == 0:
            document.heading("Damage")
        _damage(document, booklet, case, table, curves)
    return document.pdf()


def _chapter(document: Document, title: str, part: Result | None = None) -> None:
    document.new_page()
    document.heading(title)
    if part is not None:
        document.pairs(part._assumptions())
        document.text(*part._conclusions())


def _tables(document: Document, part: Result) -> None:
    for table in part._tables():
        document.table(table)


def _ship(document: Document, booklet: Booklet) -> None:
    hull = booklet._hull
    _chapter(document, "The ship")
    document.heading("Particulars", 2)
    document.table(replace(booklet._particulars(), title="Main dimensions"))
    if hull.arrangement.openings:
        rows = [[opening.name, *opening.at] for opening in hull.arrangement.openings]
        document.table(Table("Openings that can flood", _OPENINGS, rows))
    document.heading("Conventions", 2)
    document.pairs(_CONVENTIONS)
    document.heading("Basis", 2)
    own = booklet._assumptions()  # each chapter states its own
    document.pairs(line for line in booklet._basis_lines() if line not in own)
    for warning in booklet.warnings:
        document.notice(warning)
    document.new_page()
    document.heading("Lines and body plan", 2)
    document.picture(lines_drawing(hull))


def _notices(document: Document, booklet: Booklet, curve: GzCurve) -> None:
    document.notice(curve._conclusions()[0], good=curve.passed)
    document.text(*(f"Warning: {line}" for line in curve.warnings if line not in booklet.warnings))


def _condition(document: Document, booklet: Booklet, curve: GzCurve) -> None:
    document.heading(curve.basis["condition"], 2)
    document.pairs(curve._assumptions())
    document.table(curve._weights_table())
    document.beside(curve._summary_table(), *[curve._curve_table()] * bool(curve._verdict.righting))
    document.new_page()
    document.picture(gz_drawing(curve), min(gz_drawing(curve)[1], 5.6))
    document.table(curve._criteria_table())
    _notices(document, booklet, curve)
    document.beside(
        *(each for table in curve._workings_tables() if table.sheet != "Openings" for each in _halves(table))
    )


def _halves(table: Table) -> list[Table]:
    if len(table.rows) < 8:
        return [table]
    middle = -(-len(table.rows) // 2)
    return [replace(table, rows=table.rows[:middle]), replace(table, title=" ", rows=table.rows[middle:])]


def _damage(document: Document, booklet: Booklet, case: str, table: CrossCurves, curves: list[GzCurve]) -> None:
    document.heading(case, 2)
    spaces = ", ".join(
        f"{space.name} ({figure(space.mesh.volume, 5)} m³, permeability {space.permeability:g})"
        for space in booklet._hull.arrangement.damage[case]
    )
    document.text(f"Flooded: {spaces}. By lost buoyancy, in the final stage. The probabilistic index is not computed.")
    if curves:
        worst = min(curves, key=lambda curve: (curve.passed, curve.summary["gz_max_m"] or 0))
        document.table(booklet._verdicts("After flooding", curves))
        document.picture(gz_drawing(worst), min(gz_drawing(worst)[1], 3.5))
        document.table(replace(worst._criteria_table(), title=f"The worst condition: {worst.basis['condition']}"))
        _notices(document, booklet, worst)
        for openings in (each for each in worst._workings_tables() if each.sheet == "Openings"):
            document.table(openings)
    else:
        _tables(document, table)
