"""The map of a verification: each cell coloured by its deviation, as a share of what is allowed."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap

from hydro.arrays import Ints
from hydro.report.drawing import INK, Canvas, Drawing
from hydro.results import describe_trim, figure
from hydro.verify.cells import Comparison
from hydro.verify.result import Verification
from hydro.verify.tolerances import QUANTITIES

_EDGES = [-3, -1, -0.5, 0.5, 1, 3]
_COLOURS = ListedColormap(["#6fa3d6", "#dce9f5", "#f7f8f7", "#fbe6dc", "#ec8f73"]).with_extremes(
    under="#1f5fa8", over="#b02a1c", bad="#c9ced4"
)
_NORM = BoundaryNorm(_EDGES, _COLOURS.N)
_MOST_PANELS, _MOST_LABELS = 6, 40


class Panel(NamedTuple):
    comparison: Comparison
    rows: Ints
    title: str

    @property
    def height(self) -> float:
        return 1.0 + 0.17 * min(len(self.rows), _MOST_LABELS)


def panels_of(result: Verification) -> list[Panel]:
    panels = []
    for each, suffix in [
        *((each, "") for each in result._merged()),
        *((each, ", causes allowed for") for each in result._remaining),
    ]:
        grid = each.grid
        for rows in grid.runs:
            trim = f", {describe_trim(grid.trim[rows[0]])}" if np.ptp(grid.trim[rows]) == 0 else ""
            unit = "mm" if grid.is_kn.any() else "each quantity's unit"
            panels.append(
                Panel(each, rows, f"{grid.name[0].upper()}{grid.name[1:]}{trim}{suffix}: deviation in {unit}")
            )
    return panels


def verify_drawing(result: Verification) -> Drawing:
    """The panels with the most failures, if there is no room for all."""
    panels = panels_of(result)
    worst = sorted(range(len(panels)), key=lambda at: -panels[at].comparison.failed[panels[at].rows].sum())
    return map_drawing([panels[at] for at in sorted(worst[:_MOST_PANELS])], len(panels))


def map_drawing(panels: list[Panel], total: int = 0) -> Drawing:
    def draw(canvas: Canvas) -> None:
        heights = [panel.height - 0.6 for panel in panels]
        *all_axes, key = canvas.subplots(len(panels) + 1, 1, height_ratios=[*heights, 0.12])
        for axes, panel in zip(all_axes, panels, strict=True):
            _draw_panel(axes, panel)
        key.grid(False)
        bar = canvas.colorbar(ScalarMappable(_NORM, _COLOURS), cax=key, orientation="horizontal", extend="both")
        left_out = f" The worst {len(panels)} of {total} tables are shown." if total > len(panels) else ""
        bar.set_label(
            f"(booklet − computed) / allowed. Beyond ±1 fails; grey is not checked; × does not float.{left_out}"
        )

    return draw, sum(panel.height for panel in panels) + 0.7


def _draw_panel(axes: Axes, panel: Panel) -> None:
    found, rows, grid = panel.comparison, panel.rows, panel.comparison.grid
    shares = found.share[rows]
    axes.imshow(np.ma.masked_invalid(shares), cmap=_COLOURS, norm=_NORM, aspect="auto", interpolation="nearest")
    axes.grid(False)
    axes.set_title(panel.title, loc="left")
    by_draft = np.isnan(grid.displacement[rows]).any() or (not grid.is_kn.any() and np.isfinite(grid.draft[rows]).all())
    depths = (grid.draft if by_draft else grid.displacement)[rows]
    names = [
        f"{heel:g}°" if np.isfinite(heel) else QUANTITIES[key].name.replace("acement", ".").replace("ing angle", ".")
        for key, heel in zip(grid.keys, grid.heels, strict=True)
    ]
    down, across = math.ceil(len(rows) / _MOST_LABELS), math.ceil(len(names) / 22)
    axes.set_yticks(range(0, len(rows), down), [figure(depth, 5) for depth in depths[::down]], size=7.5)
    axes.set_xticks(range(0, len(names), across), names[::across], size=7.5)
    axes.set_ylabel("Draft (m)" if by_draft else "Displ. (t)")
    sunk_rows, sunk_columns = np.nonzero(found.failed[rows] & np.isnan(shares))
    axes.plot(sunk_columns, sunk_rows, "x", color=INK, markersize=4)
    if down > 1 or across > 1:  # no room for figures, and a lone failing cell would be hard to see
        lone = np.argwhere(abs(shares) > 1)
        if len(lone) <= 40:
            axes.plot(lone[:, 1], lone[:, 0], "o", color=INK, markerfacecolor="none", markersize=8)
        return
    for row, column in np.argwhere(np.isfinite(shares)):
        deviation, size = found.deviation[rows[row], column], abs(shares[row, column])
        decimals = QUANTITIES[grid.keys[column]].decimals
        value, decimals = (1000 * deviation, 0) if grid.is_kn[column] else (deviation, decimals)
        text = f"{value:+.{decimals}f}" if abs(value) < 1e5 else f"{value:+.0e}"
        axes.text(
            column,
            row,
            text if round(value, decimals) else "0",
            ha="center",
            va="center",
            size=6.5,
            color="white" if size > 3 else INK,
            weight="bold" if size > 1 else "normal",
            in_layout=False,
        )
