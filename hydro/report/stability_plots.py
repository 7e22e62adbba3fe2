"""The limiting curve, tank capacities, and the fit of an inclining test."""

import numpy as np

from hydro.report.drawing import GREY, INK, SERIES, Canvas, Drawing, check_panels, shorten, thousands
from hydro.results import describe_trim
from hydro.stability.incline import Inclining
from hydro.stability.limits import LimitingKg
from hydro.stability.tanks import TankTables

_MARKERS = "os^Dv<>ph*"


def limits_drawing(limits: LimitingKg) -> Drawing:
    check_panels(len(limits._grid))
    found = [row for row in limits.rows if row["max_kg_m"] is not None]
    names = list(dict.fromkeys(row["governing"] for row in found))

    def draw(canvas: Canvas) -> None:
        panels = canvas.subplots(2, 1, sharex=True)
        for axes, key, title in zip(
            panels, ("max_kg_m", "min_gm_m"), ("Maximum KG (m)", "Minimum GM (m)"), strict=True
        ):
            for index, rows in enumerate(limits._grid):
                rows = sorted(rows, key=lambda row: row["displacement_t"])
                tonnes, colour = [row["displacement_t"] for row in rows], SERIES[index % len(SERIES)]
                axes.plot(tonnes, [row[key] for row in rows], color=colour, label=describe_trim(rows[0]["trim_m"]))
                if key == "max_kg_m" and any(row["min_governing"] for row in rows):
                    axes.plot(tonnes, [row["min_kg_m"] for row in rows], ".--", color=colour, label="least KG")
            for index, name in enumerate(names):
                points = np.array([[row["displacement_t"], row[key]] for row in found if row["governing"] == name])
                look = {"color": INK, "markerfacecolor": "white", "markersize": 4.5, "label": shorten(name, 30)}
                axes.plot(*points.T, _MARKERS[index % len(_MARKERS)], **look)
            axes.set_ylabel(title)
        none = [row["displacement_t"] for row in limits.rows if row["max_kg_m"] is None and row["displacement_t"]]
        if none:
            place = panels[0].get_xaxis_transform()
            panels[0].plot(none, [0.03] * len(none), "x", color=SERIES[1], transform=place, label="no KG passes")
        panels[1].set_ylim(bottom=0)
        panels[1].set_xlabel("Displacement (t). KG must lie under its curve; the marks show which criterion governs")
        thousands(panels[1].xaxis)
        panels[0].legend(fontsize=8)

    return draw, 6.0


def tanks_drawing(tanks: TankTables) -> Drawing:
    columns = min(len(tanks.tables), 4)
    rows = -(-len(tanks.tables) // columns)

    def draw(canvas: Canvas) -> None:
        for index, (name, table) in enumerate(tanks.tables.items()):
            axes, order = canvas.add_subplot(rows, columns, index + 1), np.argsort(table["sounding_m"])
            axes.plot(table["volume_m3"][order], table["sounding_m"][order], ".-", color=SERIES[0])
            axes.set(title=shorten(name, 28), xlabel="Volume (m³)", ylabel="Sounding (m)")

    return draw, max(2.6 * rows, 4.0)


def incline_drawing(test: Inclining) -> Drawing:
    moments, tangents, residuals = (test._readings[key] for key in ("moment_tm", "tangent", "residual_m"))

    def draw(canvas: Canvas) -> None:
        fit, rest = canvas.subplots(2, 1, sharex=True, height_ratios=[3, 1])
        ends = np.array([moments.min(), moments.max()])
        slope = 1 / (test.summary["displacement_t"] * test.summary["gm_m"])
        line = tangents.mean() + slope * (ends - moments.mean())
        fit.plot(ends, line, color=GREY, label=f"Fit: GM {test.summary['gm_m']:.3f} m")
        for index in range(tangents.shape[1]):
            marker, colour = _MARKERS[index % len(_MARKERS)], SERIES[index % len(SERIES)]
            fit.plot(moments[:, index], tangents[:, index], marker, color=colour, ms=4, label=f"Pendulum {index + 1}")
            rest.plot(moments[:, index], 1000 * residuals[:, index], marker, color=colour, ms=4)
        rest.axhline(0, color=GREY)
        fit.set_ylabel("tan φ")
        rest.set(xlabel="Heeling moment to starboard (t·m)", ylabel="Residual (mm)")
        fit.legend()

    return draw, 6.0
