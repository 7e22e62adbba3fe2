"""A condition's pictures: the GZ curve, the weather diagram, and the heeled section."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from hydro.arrays import Floats
from hydro.geometry.body import water_axes
from hydro.geometry.sections import station
from hydro.report.drawing import AMBER, BLUE, CLEAR, GREEN, GREY, INK, RED, Canvas, Drawing, shorten
from hydro.results import Row
from hydro.stability.afloat import Afloat
from hydro.stability.curve import Curve
from hydro.stability.gz_result import GzCurve
from hydro.stability.righting import Righting


def gz_drawing(result: GzCurve) -> Drawing:
    ship, afloat = result._verdict.righting, result._afloat
    weather = result._verdict.workings.get("weather", {})
    lower = ["weather"] * math.isfinite(weather.get("a_m_rad", math.nan)) + ["section"] * bool(ship and afloat)

    def draw(canvas: Canvas) -> None:
        if ship is None:
            canvas.text(0.5, 0.5, f"The ship {result._verdict.status}.", ha="center", va="center", wrap=True)
            return
        layout = [["gz"] * len(lower), lower] if len(lower) == 2 else [["gz", *lower]]
        ratios = [2, 1] if len(lower) == 1 else None
        panels = canvas.subplot_mosaic(layout, width_ratios=ratios)  # type: ignore[arg-type]
        _draw_curve(panels["gz"], ship, result, 2 if len(lower) == 1 else 3)
        if "weather" in lower:
            _draw_weather(panels["weather"], ship, weather)
        if afloat is not None:
            heel = ship.equilibrium if abs(ship.equilibrium) > 1 else min(ship.peak[0] or 30.0, 30.0)
            _draw_section(panels["section"], afloat, ship.side * heel)

    return draw, 1.0 if ship is None else 7.0 if len(lower) == 2 else 4.6


def _sample(curve: Curve, start: float, stop: float) -> tuple[Floats, Floats]:
    heels = np.union1d(np.linspace(start, stop, 200), curve.heels[(curve.heels > start) & (curve.heels < stop)])
    return heels, np.array([curve.at(heel) for heel in heels.tolist()])


def _draw_curve(axes: Axes, ship: Righting, result: GzCurve, columns: int) -> None:
    stop = min(max(10 * math.ceil(min(ship.vanishing, 110) / 10 + 0.3), 60), ship.gz.end)
    heels, gz = _sample(ship.gz, 0, stop)
    span = max(np.nanmax(gz), 0.15 * np.nanmax(abs(gz)), 1e-6)
    axes.plot(heels, gz, color=INK, linewidth=1.8, label="GZ")
    flooding = ship.marks.flooding
    if result.basis["damage"]:
        start = max(ship.equilibrium, 0)
        shaded = [(start, start + min(ship.range, 20), BLUE)] if ship.range else []
    else:
        shaded = [(0, min(30, flooding), BLUE), (30, min(40, flooding), GREEN)]
    for start, end, colour in shaded:
        if start < end <= ship.gz.end:
            label = f"Area {start:.3g}° to {end:.3g}°: {ship.gz.area(start, end):.4f} m·rad"
            axes.fill_between(*_sample(ship.gz, start, end), color=colour, alpha=0.2, linewidth=0, label=label)
    if math.isfinite(ship.gm) and not result.basis["damage"]:
        upright = ship.gz.at(0)
        axes.plot([0, 57.3], [upright, upright + ship.gm], "--", color=GREY, linewidth=1, label=f"GM {ship.gm:.3f} m")
    if math.isfinite(lever := result._verdict.workings.get("grain", {}).get("lever_m", math.nan)):
        axes.plot([0, 40], [lever, 0.8 * lever], color=AMBER, label="Grain heeling lever")
    axes.plot(*ship.peak, "o", color=INK, markersize=4, label=f"Peak {ship.peak[1]:.3f} m at {ship.peak[0]:.1f}°")
    opening = f" ({shorten(ship.marks.opening, 24)})" if ship.marks.opening else ""
    marks = (
        ("Equilibrium", ship.equilibrium if ship.equilibrium > 0.05 else math.nan, BLUE, "-"),
        ("Deck edge", ship.marks.deck_edge, AMBER, "-."),
        (f"Flooding{opening}", flooding, RED, "--"),
        ("GZ vanishes", ship.vanishing or math.nan, GREY, ":"),
    )
    for name, heel, colour, dash in marks:
        if heel <= stop:
            axes.axvline(heel, color=colour, linestyle=dash, linewidth=1.1, label=f"{name} {heel:.1f}°")
    axes.axhline(0, color=INK, linewidth=0.7)
    lowest = min(np.nanmin(gz[heels <= max(ship.peak[0], 0)]), 0) if math.isfinite(ship.equilibrium) else np.nanmin(gz)
    axes.set(xlim=(0, stop), ylim=(1.1 * lowest - 0.15 * span, 1.2 * span), ylabel="GZ (m)")
    axes.set_xlabel(f"Heel to {result.summary['side']} (°)")
    axes.legend(fontsize=7.5, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, borderaxespad=0.2)


def _draw_weather(axes: Axes, ship: Righting, found: Row) -> None:
    windward, gust, end = found["phi0_deg"] - found["phi1_deg"], min(found["gust_heel_deg"], 50), found["phi2_deg"]
    axes.plot(*_sample(ship.gz, max(windward - 3, ship.gz.heels[0]), min(55, ship.gz.end)), color=INK, linewidth=1.6)
    for name, start, stop, colour in (("a", windward, gust, RED), ("b", gust, end, GREEN)):
        if start < stop <= ship.gz.end:
            label = f"{name} = {found[f'{name}_m_rad']:.4f} m·rad"
            axes.fill_between(
                *_sample(ship.gz, start, stop), found["lw2_m"], color=colour, alpha=0.25, label=label, lw=0
            )
    for key, dash in (("lw1", ":"), ("lw2", "--")):
        lever = found[f"{key}_m"]
        axes.axhline(lever, color=BLUE, linestyle=dash, linewidth=1, label=f"{key} = {lever:.4f} m")
    for name, heel in (("φ0 − φ1", windward), ("φ0", found["phi0_deg"]), ("φ2", end)):
        axes.axvline(heel, color=GREY, linewidth=0.7)
        where = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "bottom", "size": 7.5}
        axes.text(heel, 1.01, f"{name}\n{heel:.1f}°", **where)  # type: ignore[arg-type]
    axes.axhline(0, color=INK, linewidth=0.7)
    axes.set(xlabel="Severe wind and rolling: heel to leeward (°)", ylabel="GZ (m)")
    axes.legend(fontsize=7.5, loc="lower right")


def _draw_section(axes: Axes, afloat: Afloat, heel: float) -> None:
    """Seen from aft, with the water level. G and B are projected on the section."""
    hull, cells = afloat.hull, afloat.at(heel)
    _, across, up = water_axes(heel, 0.0)
    view = np.array([-across[1:], up[1:]]).T
    pitch = cells.pitch.item()
    water = (cells.level.item() - (hull.midships - cells.centre[0]) * math.sin(pitch)) / math.cos(pitch)
    water += cells.centre @ up
    for index, (mesh, weight) in enumerate(hull.solids):
        x = hull.midships if weight > 0 else mesh.bounds[:, 0].mean()
        look = (INK if index == 0 else GREY, "-") if weight > 0 else (RED, "--")
        axes.add_collection(LineCollection(list(station(mesh, x) @ view), colors=look[0], linestyles=look[1]))
    g, b, k = np.array([afloat.gravity[1:], cells.buoyancy[0, 0, 1:], [0, 0]]) @ view
    axes.plot(
        *np.array([k, np.array([0, max(hull.depth, afloat.gravity[2])]) @ view]).T, "-.", color=GREY, linewidth=0.7
    )
    axes.plot([b[0], b[0]], [min(b[1], k[1]), max(g[1], b[1])], color=BLUE, linewidth=0.8)
    axes.plot([g[0], b[0]], [g[1], g[1]], color=RED, linewidth=1.6)
    for name, point, colour, aside in (("G", g, RED, -1), ("B", b, BLUE, 1), ("K", k, INK, -1)):
        aside *= 1 if heel >= 0 else -1
        axes.plot(*point, "o", color=colour, markersize=4)
        axes.annotate(
            name,
            point,
            (9 * aside, -3),
            textcoords="offset points",
            color=colour,
            weight="bold",
            ha="center",
            bbox=CLEAR,
        )
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    sea = Rectangle((0, water), 1, -10 * hull.mesh.size, transform=axes.get_yaxis_transform(), color=BLUE, alpha=0.12)
    axes.add_artist(sea)  # as an artist, it does not stretch the view
    axes.axhline(water, color=BLUE, linewidth=1)
    axes.set(
        xticks=[],
        yticks=[],
        xlabel=f"Amidships from aft,\n{abs(heel):.1f}° to {'port' if heel < 0 else 'starboard'}",
    )
