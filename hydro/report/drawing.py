"""What all plots share: the page, its basis, and labels that keep clear of each other."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import FuncFormatter

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.results import Result, printable

INK, BLUE, RED, GREEN, AMBER, GREY = "#1b2733", "#1f5fa8", "#c0392b", "#2e7d4f", "#c77700", "#8a949e"
SERIES = (BLUE, RED, GREEN, AMBER, "#6a3d9a", "#00838f", "#6d4c41", INK)
CLEAR = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}  # behind a label that a line may cross
PAGE_WIDTH = 11.0  # inches; A4 landscape within its margins
MOST_PANELS = 12

_STYLE: Any = {
    "text.parse_math": False,  # a ship's name is never TeX
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#d5dae0",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.3,
    "legend.framealpha": 0.95,
    "svg.hashsalt": "hydro",
    "pdf.fonttype": 42,
}

Canvas = Figure | SubFigure
Drawing = tuple[Callable[[Canvas], None], float]  # how to draw, and the height that it needs in inches


def render(drawing: Drawing, kind: str, result: Result | None = None, width: float = PAGE_WIDTH) -> bytes:
    """The picture as png, svg or pdf. With a `result`, it gets that title and basis."""
    draw, height = drawing
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if result is None:
            figure = Figure((width, height), layout="constrained")
            draw(figure)
        else:
            lines = [". ".join(f"{label}: {text}" for label, text in result._basis_lines()) + "."]
            lines += [*result._conclusions(), *(f"Warning: {warning}" for warning in result.warnings)]
            footer = [part for line in lines for part in textwrap.wrap(printable(line), int(17.5 * width))]
            footer_height = 0.125 * len(footer) + 0.1
            figure = Figure((width, height + 0.4 + footer_height), layout="constrained")
            body, foot = figure.subfigures(2, 1, squeeze=False, height_ratios=[height + 0.4, footer_height]).flat
            body.suptitle(shorten(f"{result.title}: {result.basis['name']}", 100), size=13, weight="bold")
            draw(body)
            foot.text(0.01, 0.95, "\n".join(footer), size=7, va="top", color="#444c55")
        out = io.BytesIO()
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        figure.savefig(out, format=kind, dpi=150, metadata=undated)
    return out.getvalue()


def shorten(text: str, length: int) -> str:
    text = printable(" ".join(text.split()))
    return text if len(text) <= length else f"{text[: length - 1]}…"


def check_panels(count: int) -> None:
    if count > MOST_PANELS:
        raise InputError(f"a plot has room for {MOST_PANELS} trims, not {count}", "Plot fewer at a time.")


def thousands(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:,.8g}"))


def spread(wanted: Floats, gap: float, low: float, high: float) -> Floats:
    """Positions near those wanted, in the same order, at least `gap` apart and within the bounds."""
    order = np.argsort(wanted, kind="stable")
    gap = min(gap, (high - low) / max(len(wanted) - 1, 1))
    steps = gap * np.arange(len(wanted))
    slack = wanted[order] - steps
    balanced = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    placed = np.empty(len(wanted))
    placed[order] = np.clip(balanced, low, high - steps[-1]) + steps
    return placed


def label_ends(axes: Axes, ends: Sequence[tuple[float, float, str, str]], gap: float, *, left: bool = False) -> None:
    """Names curves (x, y, text, colour) in the margin, each with a leader from its end."""
    if not ends:
        return
    low, high = axes.get_ylim()
    heights = spread((np.array([end[1] for end in ends]) - low) / (high - low), gap, 0.015, 0.985)
    for (x, y, text, colour), height in zip(ends, heights, strict=True):
        axes.annotate(
            text,
            (x, y),
            (0.03 if left else 0.965, height),
            textcoords="axes fraction",
            color=colour,
            size=8,
            va="center",
            ha="right" if left else "left",
            arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.4, "relpos": (float(left), 0.5)},
        )


def draw_rings(axes: Axes, rings: Sequence[Floats], **look: Any) -> None:
    look = {"color": INK, "linewidth": 1.0, **look}
    for ring in rings:
        axes.plot(*np.vstack([ring, ring[:1]]).T, **look)
