"""The hull in profile, plan and body plan, with the places that were repaired."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from hydro import inputs
from hydro.arrays import Floats
from hydro.form.check import HullCheck
from hydro.geometry.hull import Hull
from hydro.geometry.sections import cut, silhouette, station
from hydro.report.drawing import AMBER, BLUE, GREEN, GREY, INK, PAGE_WIDTH, RED, Canvas, Drawing, draw_rings

_MOST_RIMS = 20_000


def check_drawing(check: HullCheck) -> Drawing:
    return lines_drawing(check.hull, repairs=True)


def lines_drawing(hull: Hull, *, repairs: bool = False) -> Drawing:
    mesh = hull.solids[0][0]
    length, breadth, depth = mesh.extents
    heights = [min(PAGE_WIDTH * 0.9 * size / length, 3.0) + 0.65 for size in (depth, breadth)]
    heights.append(float(np.clip(7.5 * depth / breadth, 2.5, 3.8)))
    rims = hull.mending.rims[:: 1 + len(hull.mending.rims) // _MOST_RIMS] if repairs else np.empty((0, 2, 3))

    def draw(canvas: Canvas) -> None:
        profile, plan, body = canvas.subplots(3, 1, height_ratios=heights)
        for axes, view, title in ((profile, (0, 2), "Profile"), (plan, (0, 1), "Plan")):
            across = 3 - sum(view)
            low, high = mesh.bounds[:, across]
            for value in inputs.round_values(max(low, 0) if high > 0 else low, high, 6):
                _lines(axes, cut(mesh, mesh.vertices[:, across] - value - 1e-4 * depth)[:, :, view], GREY, 0.5)
            draw_rings(axes, silhouette(mesh, view))
            _lines(axes, rims[:, :, view], RED, 1.1)
            for x, name in ((hull.ap, "AP"), (hull.fp, "FP")):
                axes.axvline(x, color=GREY, linewidth=0.7, linestyle="--")
                axes.text(x, 1.01, name, transform=axes.get_xaxis_transform(), ha="center", va="bottom", size=8)
            axes.set(title=title, xlabel="x (m), forward", ylabel="z (m)" if across == 1 else "y (m), to port")
        for x in np.linspace(hull.ap, hull.fp, 21):
            forward = x > hull.midships
            sections = station(mesh, float(x))
            if hull.symmetric:  # by custom, the fore body on the right and the after body on the left
                sections = _one_side(sections, -1 if forward else 1)
            _lines(body, sections, BLUE if forward else INK, 0.7)
        _lines(body, rims[:, :, 1:], RED, 0.7)
        body.axvline(0, color=GREEN, linewidth=0.8, linestyle="-.")
        body.set(title="Body plan, seen from aft: 21 stations", xlabel="y (m), to port", ylabel="z (m)")
        marks = {"After body": INK, "Fore body": BLUE, "Baseline, centreplane": GREEN}
        if len(rims):
            marks["Open edges that were closed"] = RED
        if repairs and len(deck := hull.mending.deck):
            marks["Supplied deck"] = AMBER
            for axes, view in ((profile, (0, 2)), (plan, (0, 1))):
                axes.plot(*deck[:: 1 + len(deck) // 1500, view].T, ".", color=AMBER, markersize=2.5)
        for axes in (profile, plan, body):
            axes.axhline(0, color=GREEN, linewidth=0.8, linestyle="-.")
            axes.set_aspect("equal")
            axes.grid(False)
            axes.margins(0.02, 0.08)
        body.invert_xaxis()
        handles = [Line2D([], [], color=colour) for colour in marks.values()]
        canvas.legend(handles, list(marks), loc="outside lower center", ncols=5, frameon=False)

    return draw, sum(heights) + 0.3


def _one_side(segments: Floats, sign: int) -> Floats:
    segments = segments[(sign * segments[:, :, 0] > 0).any(axis=1)]
    (y0, z0), (y1, z1) = segments.transpose(1, 2, 0)
    middle = np.column_stack([0 * y0, z0 + (z1 - z0) * y0 / np.where(y0 == y1, 1, y0 - y1)])
    return np.where(sign * segments[:, :, :1] < 0, middle[:, None], segments)


def _lines(axes: Axes, segments: Floats, colour: str, width: float) -> None:
    axes.add_collection(LineCollection(list(segments), colors=colour, linewidths=width))
