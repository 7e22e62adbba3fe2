"""The hand calculation of a GZ curve, from the booklet's own tables as they are printed."""

import math
from dataclasses import replace

import numpy as np

from hydro.arrays import Floats
from hydro.form.kn_table import DISPLACEMENT, DRAFT
from hydro.report.booklet import Booklet
from hydro.results import Column, Figure, Table, describe_trim, for_size
from hydro.stability.gz import gz_curve
from hydro.stability.gz_result import GzCurve

_HEELS = np.array([0.0, 5, 10, 15, 20, 25, 30, 35, 40, 50, 60])


def worked_example(booklet: Booklet) -> list[str | Table]:
    """Paragraphs and tables in turn. Empty if the tables do not reach any loading."""
    kn, upright = booklet._kn, booklet._hydrostatics
    if kn is None or (curve := _choose_loading(booklet)) is None:
        return []
    summary, length = curve.summary, booklet._hull.lpp
    mass_column, metres = for_size([DISPLACEMENT, DRAFT], length)
    mass, kg = round(summary["displacement_t"], mass_column.decimals), round(summary["kg_fluid_m"], metres.decimals)
    trim = int(abs(kn.trims[:, 0] - summary["trim_m"]).argmin())
    side = -1 if summary["side"] == "port" and kn.heels.min() < 0 else 1
    offset = summary["tcg_m"] * (-1 if summary["side"] == "port" else 1)

    def show(value: float) -> str:
        return metres.text(value)

    weights = [[w.name, w.mass, w.vcg, w.mass * w.vcg, w.fsm] for w in (*curve._loading.weights, curve._loading.total)]
    headings = [("Item", "", 0), ("Mass", "t", 1), ("VCG", "m", 3), ("Moment", "t·m", 1), ("FSM", "t·m", 1)]
    columns = [Column(heading, heading, unit, decimals) for heading, unit, decimals in headings]
    rows = np.column_stack([upright[key][trim] for key in ("displacement_t", "draft_m", "kmt_m")])
    hydrostatic, _ = _interpolate(rows, mass, mass_column, metres)
    rows = np.column_stack([kn.displacements[trim], side * kn.kn[trim][:, np.searchsorted(kn.heels, side * _HEELS)]])
    cross, share = _interpolate(rows, mass, mass_column, metres)
    km = hydrostatic[1, 2]
    gravity = (kg * np.sin(np.radians(_HEELS)) - offset * np.cos(np.radians(_HEELS))).round(metres.decimals)
    gz = cross[1, 1:] - gravity
    levers = [
        Column("", "Heel", "°", 0),
        *(replace(metres, heading=f"KN at {mass_column.text(each)} t") for each in cross[[0, 2, 1], 0]),
        replace(metres, heading="KG·sin φ" + " and TCG" * bool(offset)),
        replace(metres, heading="GZ"),
    ]
    first, second = (math.radians(5) / 3 * gz[part] @ _simpson(len(gz[part])) for part in (slice(0, 7), slice(6, 9)))
    solved = curve._verdict.righting
    assert solved is not None
    compared = [
        [name, Figure(by_hand, decimals), Figure(exact, decimals), unit]
        for name, by_hand, exact, unit, decimals in (
            ("GM", km - kg, solved.gm, "m", metres.decimals),
            ("GZ at 30°", gz[6], solved.gz.at(30), "m", metres.decimals),
            ("Area 0° to 30°", first, solved.gz.area(0, 30), "m·rad", metres.decimals + 1),
            ("Area 30° to 40°", second, solved.gz.area(30, 40), "m·rad", metres.decimals + 1),
        )
    ]
    subject = f"the condition {curve.basis['condition']}" if curve.basis["condition"] else "an assumed loading"
    return [
        f"This works out {subject} by hand, from the tables for {describe_trim(kn.trims[trim, 0])}.",
        Table("1. Add up the weights and their moments about the baseline", for_size(columns, length), weights),
        f"KG is the moment over the mass: {show(summary['kg_m'])} m. The free-surface correction is FSM over the mass: "
        f"{show(summary['fsc_m'])} m. Together they give the fluid KG, {show(kg)} m.",
        Table(
            "2. Interpolate in the hydrostatic table",
            [mass_column, metres, replace(metres, heading="KMt")],
            hydrostatic.tolist(),
        ),
        f"GM = KM − fluid KG = {show(km)} − {show(kg)} = {show(km - kg)} m.",
        Table(
            f"3. Interpolate in the cross curves, {share:.3f} of the way, and take GZ = KN − KG·sin φ",
            levers,
            np.column_stack([_HEELS, cross[[0, 2, 1], 1:].T, gravity, gz]).tolist(),
        ),
        Table(
            "4. Take areas by Simpson's first rule, at 5° = 0.08727 rad",
            [Column("", heading) for heading in ("Quantity", "By hand", "From the hull", "Unit")],
            compared,
        ),
        "The two columns differ by rounding and interpolation, and because the hull is solved at the loading's own "
        "trim and KG. Where an opening floods before 40°, the criteria stop their areas at that heel.",
    ]


def _simpson(count: int) -> Floats:
    return np.array([1.0, *([4, 2] * count)[: count - 2], 1])


def _interpolate(rows: Floats, mass: float, mass_column: Column, metres: Column) -> tuple[Floats, float]:
    """The printed rows on either side of a displacement, with its own between them, and the share of the way."""
    rows = rows[np.isfinite(rows[:, 0])]
    rows = rows[np.argsort(rows[:, 0])].round(metres.decimals)
    rows[:, 0] = rows[:, 0].round(mass_column.decimals)
    above = int(np.clip(np.searchsorted(rows[:, 0], mass), 1, len(rows) - 1))
    low, high = rows[above - 1], rows[above]
    share = (mass - low[0]) / (high[0] - low[0])
    return np.array([low, [mass, *(low + share * (high - low))[1:].round(metres.decimals)], high]), share


def _choose_loading(booklet: Booklet) -> GzCurve | None:
    """The first condition that the tables cover, or else one a little inside the limiting KG."""
    assert booklet._kn is not None
    assert booklet._limits is not None
    covered = (booklet._kn.displacements[0], booklet._hydrostatics["displacement_t"][0])
    least, most = max(map(np.nanmin, covered)), min(map(np.nanmax, covered))
    for curve in booklet._conditions:
        if least < curve.summary["displacement_t"] < most and curve.summary["status"] == "ok":
            return curve
    if not least < most:
        return None
    mass = float(f"{0.47 * least + 0.53 * most:.3g}")
    rows = [row for row in booklet._limits.rows if row["km_m"]]
    if not rows or not least < mass < most:
        return None
    row = min(rows, key=lambda row: abs(row["displacement_t"] - mass))
    kg = float(f"{0.9 * (row['max_kg_m'] or 0.8 * row['km_m']):.3g}")
    curve = gz_curve(booklet._hull, displacement=mass, kg=kg, trim=row["trim_m"])
    return curve if curve.summary["status"] == "ok" else None
