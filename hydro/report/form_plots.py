"""The three classic plots: cross curves, hydrostatic curves and Bonjean curves."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from hydro import inputs
from hydro.form.bonjean import Bonjean
from hydro.form.hydrostatics import COLUMNS, Hydrostatics
from hydro.form.kn_table import CrossCurves
from hydro.geometry.sections import silhouette
from hydro.report.drawing import (
    BLUE,
    CLEAR,
    GREY,
    RED,
    SERIES,
    Canvas,
    Drawing,
    check_panels,
    draw_rings,
    label_ends,
    thousands,
)
from hydro.results import describe_trim, figure

_HYDROSTATIC_PANELS = (
    ("displacement_t",),
    ("tpc_t_cm",),
    ("mct_tm_cm",),
    ("lcb_m", "lcf_m"),
    ("kb_m", "kmt_m"),
    ("kml_m",),
    ("waterplane_area_m2", "wetted_area_m2"),
    ("cb", "cp", "cm", "cw"),
)
_DASHES = ("-", "--", "-.", ":")


def cross_curves_drawing(table: CrossCurves, trims: Sequence[int] = ()) -> Drawing:
    trims = trims or range(len(table.kn))
    count = len(trims)
    check_panels(count)

    def draw(canvas: Canvas) -> None:
        for trim, axes in zip(trims, canvas.subplots(count, 1, squeeze=False)[:, 0], strict=True):
            axes.set_title(
                f"{table._caption(trim)}, {table.basis['trim_mode']} trim".capitalize().replace("Lcg", "LCG")
            )
            if table.kn.shape[1] > 1:
                _draw_cross_curves(axes, table, trim)
            else:
                order = np.argsort(table.heels)
                axes.plot(table.heels[order], table.kn[trim, 0, order], "o-", color=BLUE, markersize=3)
                axes.set_xlabel(f"Heel (°) at {figure(table.displacements[trim, 0])} t")
            axes.set_ylabel("KN (m)")

    return draw, 6.4 * count


def _draw_cross_curves(axes: Axes, table: CrossCurves, trim: int) -> None:
    order = np.argsort(table.displacements[trim])
    displacement = table.displacements[trim, order]
    heels = [index for index in np.argsort(table.heels) if table.heels[index] != 0 or len(table.heels) == 1]
    starts, ends = [], []
    for count, heel in enumerate(heels[:: 1 + len(heels) // 40]):
        kn, colour = table.kn[trim, order, heel], SERIES[count % len(SERIES)]
        axes.plot(displacement, kn, color=colour, marker="." if len(order) <= 30 else "", markersize=3)
        if len(known := np.flatnonzero(np.isfinite(kn))):
            starts.append((displacement[known[0]], kn[known[0]], f"{table.heels[heel]:g}°", colour))
            ends.append((displacement[known[-1]], kn[known[-1]], f"{table.heels[heel]:g}°", colour))
    axes.margins(x=0.075)
    if np.nanmin(table.kn[trim], initial=0) > -0.01:
        axes.set_ylim(bottom=0)
    label_ends(axes, starts, 0.025, left=True)
    label_ends(axes, ends, 0.025)
    axes.set_xlabel("Displacement (t)")
    axes.minorticks_on()
    axes.grid(which="minor", color="#eef0f3", linewidth=0.4)
    thousands(axes.xaxis)


def hydrostatics_drawing(table: Hydrostatics) -> Drawing:
    trims = table["trim_m"][:, 0]
    check_panels(len(trims))
    columns = {column.key: column for column in COLUMNS}

    def draw(canvas: Canvas) -> None:
        panels = canvas.subplots(2, 4, sharey=True)
        for axes, keys in zip(panels.ravel(), _HYDROSTATIC_PANELS, strict=True):
            for trim in range(len(trims)):
                order = np.argsort(table["draft_m"][trim])
                for index, key in enumerate(keys):
                    axes.plot(
                        table[key][trim, order].round(9),
                        table["draft_m"][trim, order],
                        _DASHES[index],
                        color=SERIES[(trim if len(trims) > 1 else index) % len(SERIES)],
                        marker="." if len(order) < 4 else "",
                        label=columns[key].heading if trim == 0 else None,
                    )
            unit = columns[keys[0]].unit
            axes.set_xlabel(", ".join(columns[key].heading for key in keys) + (f" ({unit})" if unit else ""))
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
            thousands(axes.xaxis)
            if keys[-1].startswith("km") and np.isfinite(values := table[keys[-1]]).any():
                # KM grows without bound toward zero draft, and would flatten the part that is used.
                axes.set_xlim(0, min(1.05 * np.nanmax(values), 3 * np.nanmedian(values)))
            if len(keys) > 1:
                axes.legend(fontsize=8)
        for axes in panels[:, 0]:
            axes.set_ylabel("Draft (m)")
        handles = [Line2D([], [], color=SERIES[index % len(SERIES)]) for index in range(len(trims))]
        if len(trims) > 1:
            canvas.legend(handles, list(map(describe_trim, trims)), loc="outside lower center", ncols=4, frameon=False)
        else:
            canvas.supxlabel(describe_trim(trims[0]).capitalize(), size=9)

    return draw, 6.4


def bonjean_drawing(data: Bonjean) -> Drawing:
    hull = data._hull
    order = np.argsort(data.drafts)
    spacing = max(np.ptp(data.stations) / max(len(data.stations) - 1, 1), hull.lpp / 40)
    profile = silhouette(hull.mesh, (0, 2))

    def draw(canvas: Canvas) -> None:
        panels = canvas.subplots(2, 1, sharex=True)
        parts = (("Section area", "m²", data.area, BLUE), ("Moment about the baseline", "m³", data.moment, RED))
        for axes, (name, unit, values, colour) in zip(panels, parts, strict=True):
            greatest = max(float(abs(values).max()), 1e-12)
            per_metre = inputs.round_step(greatest / (1.8 * spacing), 1)
            draw_rings(axes, profile)
            for x, curve in zip(data.stations, values, strict=True):
                axes.axvline(x, color=GREY, linewidth=0.5)
                axes.plot(x + curve[order] / per_metre, data.drafts[order], color=colour, marker="." * (len(order) < 3))
                if len(data.stations) <= 25 and curve[order[-1]] > 0:
                    top = (x + curve[order[-1]] / per_metre, data.drafts[order[-1]])
                    text = figure(curve[order[-1]], 3)
                    axes.annotate(
                        text,
                        top,
                        (0, 3),
                        textcoords="offset points",
                        size=6.5,
                        color=colour,
                        ha="center",
                        bbox=CLEAR,
                        rotation=90,
                    )
            axes.set_title(f"{name}, set off forward from each station: 1 m of length stands for {per_metre:g} {unit}")
            axes.set_ylabel("Height over baseline (m)")
            axes.grid(axis="x", visible=False)
            axes.margins(x=0.02, y=0.13)
        if len(data.stations) <= 25:
            panels[1].set_xticks(data.stations, [f"{x:.4g}" for x in data.stations], size=8)
        panels[1].set_xlabel("x (m), forward to the right. Heights are not to the scale of lengths")

    return draw, 6.4
