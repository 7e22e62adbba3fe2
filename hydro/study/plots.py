"""A page of plots for each varied value: every main result against it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydro.geometry.variation import Variation
from hydro.study.result import Columns
from hydro.version import __version__

_AXES = {
    "length_scale": "Length scale",
    "breadth_scale": "Breadth scale",
    "depth_scale": "Depth scale",
    "cp_change": "Change of Cp",
    "lcb_change": "Change of LCB (% of Lpp)",
    "hull": "Hull, in the summary's order",
}
_RESULTS = {
    "displacement_t": "Displacement (t)",
    "draft_m": "Draft (m)",
    "wetted_area_m2": "Wetted area (m²)",
    "cb": "Cb",
    "cp": "Cp",
    "lcb_percent": "LCB from midships (% Lpp)",
    "kmt_m": "KMt (m)",
    "kn_30_m": "KN at 30° (m)",
    "gm_m": "GM (m)",
    "gz_max_m": "Greatest GZ (m)",
    "gz_max_deg": "Heel of greatest GZ (°)",
    "vanishing_deg": "GZ vanishes (°)",
    "area_0_30_m_rad": "Area to 30° (m·rad)",
    "flooding_deg": "Flooding (°)",
    "max_kg_m": "Max KG (m)",
    "min_gm_m": "Min GM (m)",
}
_ACROSS, _PANEL_HEIGHT, _HEAD, _FOOT = 4, 1.9, 1.15, 0.85  # inches
_MOST_COLOURS = 8


def plotted_keys(varied: Sequence[str], points: Sequence[Variation], hulls: int) -> list[str]:
    keys = [key for key in varied if len({getattr(point, key) for point in points}) > 1]
    return keys or ["hull"] * (hulls > 1)


def draw_plot(summary: Columns, key: str, title: str, reference: str) -> bytes:
    """A PNG. Lines join variants that differ in `key` alone."""
    from hydro.report.drawing import render, shorten

    shown = [name for name in _RESULTS if name in summary and np.isfinite(summary[name]).any()] or ["displacement_t"]
    down = -(-len(shown) // _ACROSS)
    height = _HEAD + _FOOT + down * _PANEL_HEIGHT
    numbers = {label: number for number, label in enumerate(dict.fromkeys(summary["hull"]), 1)}
    inputs = {"hull": np.array([numbers[label] for label in summary["hull"]], dtype=float)}
    inputs |= {name: summary[name] for name in Variation._fields if name in summary}
    series = _series(inputs, key, [shorten(label, 30) for label in numbers])
    failed = int((summary["status"] != "ok").sum())
    notes = [f"{len(summary['status']):,} variants at even keel, at {reference}."]
    notes += ["Lines join variants that differ in this value alone."] * any(joined for _, _, joined in series)
    notes += ["A cross does not pass the criteria."] * ("passed" in summary)
    notes += [f"{failed:,} failed in whole or in part: see summary.csv."] * bool(failed)

    def draw(figure: Any) -> None:
        figure.set_layout_engine(None)  # laying out so many panels takes longer than drawing them
        margins = {"left": 0.065, "right": 0.985, "top": 1 - _HEAD / height, "bottom": _FOOT / height}
        grid = figure.add_gridspec(down, _ACROSS, wspace=0.33, hspace=0.42, **margins)
        for place, name in enumerate(shown):
            axes = figure.add_subplot(grid[place])
            _draw_panel(axes, inputs[key], summary[name], series, summary.get("passed"))
            axes.set_title(_RESULTS[name], y=1.0)
            if place + _ACROSS >= len(shown):
                axes.set_xlabel(_AXES[key])
            if key == "hull":
                axes.locator_params(axis="x", integer=True)
        figure.suptitle(shorten(f"{title}: results by {key}", 100), size=13, weight="bold", y=1 - 0.12 / height)
        if len(series) > 1:
            anchor = (0.5, 1 - 0.36 / height)
            figure.legend(*axes.get_legend_handles_labels(), loc="upper center", bbox_to_anchor=anchor, ncols=4)
        figure.text(0.01, 0.12 / height, f"{' '.join(notes)} hydro {__version__}.", size=7, color="#444c55")

    return render((draw, height), "png")


def _series(inputs: Columns, key: str, hulls: list[str]) -> list[tuple[str, np.ndarray, bool]]:
    """For each colour its label, its variants in the order drawn with −1 for a break, and whether any are joined."""
    others = [name for name, values in inputs.items() if name != key and np.ptp(values) > 0]
    if key == "hull" and len(hulls) <= _MOST_COLOURS:
        others = ["hull"]
    order = np.lexsort([inputs[name] for name in (key, *others)])
    coloured = next((name for name in others if len(np.unique(inputs[name])) <= _MOST_COLOURS), None)
    colours = inputs[coloured] if coloured else np.zeros(len(order))
    series = []
    for value in np.unique(colours):
        members = order[colours[order] == value]
        apart = np.full(len(members) - 1, key == "hull")
        for name in others:
            apart |= np.diff(inputs[name][members]) != 0
        label = f"{value:g}: {hulls[int(value) - 1]}" if coloured == "hull" else f"{coloured} {value:g}"
        series.append((label, np.insert(members, np.flatnonzero(apart) + 1, -1), not apart.all()))
    return series


def _draw_panel(
    axes: Any, x: np.ndarray, y: np.ndarray, series: list[tuple[str, np.ndarray, bool]], passed: np.ndarray | None
) -> None:
    from hydro.report.drawing import SERIES, thousands

    size, width = (4.0, 1.0) if len(x) <= 150 else (2.0, 0.3)
    for colour, (label, members, _) in zip(SERIES, series, strict=False):
        axes.plot(x[members], np.where(members < 0, np.nan, y[members]), color=colour, linewidth=width, label=label)
        members = members[members >= 0]
        good = np.ones(len(members), dtype=bool) if passed is None else passed[members]
        axes.plot(x[members[good]], y[members[good]], "o", color=colour, markersize=size, markeredgewidth=0)
        axes.plot(x[members[~good]], y[members[~good]], "x", color=colour, markersize=1.4 * size)
    known = y[np.isfinite(y)]
    if len(known) and np.ptp(known) < 1e-6 * max(abs(known[0]), 1):  # rounding must not be blown up into a trend
        margin = max(0.05 * abs(known[0]), 0.01)
        axes.set_ylim(known[0] - margin, known[0] + margin)
    axes.locator_params(nbins=4)
    thousands(axes.yaxis)
