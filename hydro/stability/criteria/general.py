"""IS Code A 2.2, and the sets that vary it. The curve ends where an opening floods."""

import math

from hydro.stability.criteria.base import Context, Criterion, at_least
from hydro.stability.righting import Righting


def area(
    ship: Righting, prefix: str, clause: str, start: int, stop: int, required: float, needs: str = ""
) -> Criterion:
    text = f"Area {start}° to {stop}°" if ship.marks.flooding >= stop else f"Area {start}° to flooding"
    return at_least(
        f"{prefix}area_{start}_{stop}", clause, text, ship.area(start, stop), required, "m·rad", needs=needs
    )


def gz_30(ship: Righting, prefix: str, clause: str, required: float = 0.2, needs: str = "") -> Criterion:
    actual, more = ship.greatest(30)[1], ship.unfinished()
    return at_least(f"{prefix}gz_30", clause, "GZ at 30° or more", actual, required, "m", needs=needs, more=more)


def gz_max(ship: Righting, prefix: str, clause: str, required: float, needs: str = "") -> Criterion:
    actual, more = ship.greatest()[1], ship.unfinished()
    return at_least(f"{prefix}gz_max", clause, "Greatest GZ", actual, required, "m", needs=needs, more=more)


def peak_heel(ship: Righting, prefix: str, clause: str, required: float) -> Criterion:
    actual, more = ship.greatest()[0], ship.unfinished()
    return at_least(f"{prefix}gz_max_angle", clause, "Heel of greatest GZ", actual, required, "°", more=more)


def gm(ship: Righting, prefix: str, clause: str, required: float) -> Criterion:
    return at_least(f"{prefix}gm0", clause, "Initial GM", ship.gm, required, "m", needs="KM")


def _area_to_peak(ship: Righting, prefix: str, clause: str) -> Criterion:
    stop = min(ship.greatest()[0], 30.0)
    actual = math.nan if stop < 30 and ship.unfinished() else ship.area(0, stop)
    required = 0.055 + 0.001 * (30 - max(stop, 15))
    return at_least(f"{prefix}area_to_peak", clause, "Area to the peak", actual, required, "m·rad")


def _areas_and_gz(ship: Righting, prefix: str) -> list[Criterion]:
    return [
        area(ship, prefix, "A 2.2.1", 0, 30, 0.055),
        area(ship, prefix, "A 2.2.1", 0, 40, 0.090),
        area(ship, prefix, "A 2.2.1", 30, 40, 0.030),
        gz_30(ship, prefix, "A 2.2.2"),
    ]


def general(ship: Righting, context: Context) -> list[Criterion]:
    return [*_areas_and_gz(ship, ""), peak_heel(ship, "", "A 2.2.3", 25), gm(ship, "", "A 2.2.4", 0.15)]


def wide(ship: Righting, context: Context) -> list[Criterion]:
    """MSC.1/Circ.1281 chapter 4, in place of A 2.2.3."""
    return [
        *_areas_and_gz(ship, "wide_"),
        peak_heel(ship, "wide_", "Circ.1281 4", 15),
        _area_to_peak(ship, "wide_", "Circ.1281 4"),
        gm(ship, "wide_", "A 2.2.4", 0.15),
    ]


def fishing(ship: Righting, context: Context) -> list[Criterion]:
    prefix = "fishing_"
    return [*_areas_and_gz(ship, prefix), peak_heel(ship, prefix, "A 2.2.3", 25), gm(ship, prefix, "B 2.1.3", 0.35)]


def supply(ship: Righting, context: Context) -> list[Criterion]:
    prefix, clause = "supply_", "B 2.4.5.2"
    return [
        _area_to_peak(ship, prefix, clause),
        area(ship, prefix, clause, 30, 40, 0.03),
        gz_30(ship, prefix, clause),
        peak_heel(ship, prefix, clause, 15),
        gm(ship, prefix, clause, 0.15),
    ]


def timber(ship: Righting, context: Context) -> list[Criterion]:
    return [
        area(ship, "timber_", "A 3.3.2.1", 0, 40, 0.08),
        gz_max(ship, "timber_", "A 3.3.2.2", 0.25),
        gm(ship, "timber_", "A 3.3.2.3", 0.10),
    ]


def container(ship: Righting, context: Context) -> list[Criterion]:
    form, draft = ship.flotation.form, ship.flotation.draft
    length, breadth, height = (context.particulars.get(f"hatch_{key}", 0.0) for key in ("length", "breadth", "height"))
    depth = form.depth + height * (2 * breadth - form.breadth) / form.breadth * 2 * length / form.length
    factor = math.nan
    if draft > 0:
        factor = draft * depth / form.half_draft_breadth**2 * math.sqrt(draft / max(ship.kg, draft))
        factor *= (form.cb / form.cw) ** 2 * math.sqrt(100 / form.length)
    context.workings["container"] = {"c": factor, "corrected_depth_m": depth}
    prefix, needs = "container_", "the hull, or Cb, Cw, Bwl and [particulars]" if math.isnan(factor) else ""
    stop = min(ship.marks.flooding, ship.vanishing)
    whole = ship.gz.area(0, min(stop, ship.gz.end))
    return [
        area(ship, prefix, "B 2.3.2.1", 0, 30, 0.009 / factor, needs),
        area(ship, prefix, "B 2.3.2.1", 0, 40, 0.016 / factor, needs),
        area(ship, prefix, "B 2.3.2.2", 30, 40, 0.006 / factor, needs),
        gz_30(ship, prefix, "B 2.3.2.3", 0.033 / factor, needs),
        gz_max(ship, prefix, "B 2.3.2.4", 0.042 / factor, needs),
        at_least(
            "container_area_total", "B 2.3.2.5", "Area to flooding", whole, 0.029 / factor, "m·rad",
            needs=needs, more=stop > ship.gz.end and not needs,
        ),
    ]  # fmt: skip
