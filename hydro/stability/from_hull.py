"""Flotations solved from a hull, at free trim.

KN and its exact slope are solved at each degree, and more closely wherever a cubic between those
would stray. Nothing here depends on the heels that a user asks to see.
"""

import math
from functools import partial

import numpy as np

from hydro.arrays import Floats, Ints
from hydro.form.immersion import Rows, freeboards, wetting_angles
from hydro.geometry.body import Cells
from hydro.geometry.hull import Hull
from hydro.stability.curve import RADIANS, Curve
from hydro.stability.flotation import PORT, STARBOARD, Flotation, Form, Marks, Windage
from hydro.stability.liquids import ShiftingRows
from hydro.stability.windage import windage_of

DEGREES = np.arange(181.0)
STRAY = 1e-6  # of the breadth: the error that a cubic piece may have
WINDWARD = 90  # degrees of a mirrored curve that a roll to windward may need


def solve_flotations(hull: Hull, rows: Rows, particulars: dict[str, float]) -> list[Flotation | str]:
    """For each row its flotation, or why the ship has none."""
    symmetric = hull.symmetric and not isinstance(rows, ShiftingRows)
    cells = {side: rows.march(side * DEGREES) for side in ((STARBOARD,) if symmetric else (STARBOARD, PORT))}
    levers = {side: _levers(hull, rows, each) for side, each in cells.items()}
    marks = {side: marks_of(hull, rows, each) for side, each in cells.items()}
    if symmetric:
        points = hull.arrangement.opening_points
        paired = {tuple(point) for point in points} == {tuple(point) for point in points * [1, -1, 1]}
        marks[PORT] = marks[STARBOARD] if paired else marks_of(hull, rows, rows.march(-DEGREES[::5]))
    upright = cells[STARBOARD].column(0)
    drafts = hull.body.draft_at(hull.midships, upright.level, upright.pitch).tolist()
    found: list[Flotation | str] = []
    for row, (reason, level, pitch, km) in enumerate(
        zip(upright.reasons(), upright.level.tolist(), upright.pitch.tolist(), upright.kn_slope.tolist(), strict=True)
    ):
        if min(len(each[row]) for each in levers.values()) < 2:
            found.append(reason if reason != "ok" else "no stable trim as soon as it heels")
            continue
        starboard = levers[STARBOARD][row]
        if symmetric:  # what is left of KN upright is the mesh's noise
            starboard[0, 1] = 0.0
        port = starboard[starboard[:, 0] <= WINDWARD] * [-1, -1, 1] if symmetric else levers[PORT][row]
        found.append(
            Flotation(
                displacement=float(rows.volume[row]) * hull.tonnes_per_m3,
                trim=hull.lpp * math.tan(pitch),
                draft=drafts[row],
                km=km,
                kn=Curve(*np.vstack([port[:0:-1], starboard]).T.copy()),
                marks={side: each[row] for side, each in marks.items()},
                symmetric=symmetric,
                find_form=partial(_form, hull, level, pitch, drafts[row], particulars),
                find_windage=partial(hull_windage, hull, drafts[row], pitch),
            )
        )
    return found


def marks_of(hull: Hull, rows: Rows, cells: Cells) -> list[Marks]:
    """From cells that were marched to one side."""
    openings = hull.arrangement.opening_points
    deck_edge, flooding, supplied = (
        wetting_angles(rows, cells, points) for points in (hull.deck_edge, openings, hull.mending.deck)
    )
    names: list[str | None] = [None] * len(flooding)
    if len(which := np.flatnonzero(np.isfinite(flooding))):
        near = (which, abs(cells.heel - flooding[which, None]).argmin(axis=1))
        there = rows.settle(which, flooding[which], np.nan_to_num(cells.pitch[near]), np.nan_to_num(cells.level[near]))
        for row, first in zip(which, freeboards(there, openings).argmin(axis=1), strict=True):
            names[row] = hull.arrangement.openings[first].name
    angles = np.nan_to_num(abs(np.column_stack([deck_edge, flooding, supplied])), nan=np.inf, posinf=np.inf).tolist()
    return [Marks(deck, flood, lid, name) for (deck, flood, lid), name in zip(angles, names, strict=True)]


def hull_windage(hull: Hull, draft: float, pitch: float) -> Windage:
    return windage_of(hull.wind_outline, hull.side_view, hull.midships, draft, pitch)


def _nodes(rows: Rows, cells: Cells, row: Ints) -> Floats:
    """Row, heel, KN, its slope a degree, pitch and level, a line for each cell."""
    kn, slope = cells.kn, cells.kn_slope
    if isinstance(rows, ShiftingRows):
        _, loss, loss_slope = rows.shift(cells)
        kn, slope = kn - loss, slope - loss_slope
    parts = np.broadcast_arrays(row, cells.heel, kn, RADIANS * slope, cells.pitch, cells.level)
    return np.column_stack([part.ravel() for part in parts])


def _levers(hull: Hull, rows: Rows, cells: Cells) -> list[Floats]:
    """For each row, lines of heel, KN and slope, outward from upright as far as the ship balances."""
    count = len(rows.volume)
    nodes = _nodes(rows, cells, np.arange(count)[:, None])[np.logical_and.accumulate(cells.balanced, axis=1).ravel()]
    for _ in range(4):
        row, heel, kn, slope = nodes[:, :4].T
        joined = row[1:] == row[:-1]
        width = np.where(joined, np.diff(heel), 1.0)
        # A kink in the waterplane shows as a jump in curvature where two cubics meet.
        chord = np.diff(kn) / width
        opening, closing = (6 * chord - 4 * slope[:-1] - 2 * slope[1:]), (2 * slope[:-1] + 4 * slope[1:] - 6 * chord)
        jump = abs((opening / width)[1:] - (closing / width)[:-1]) * (joined[1:] & joined[:-1])
        rough = np.maximum(np.append(jump, 0), np.append(0, jump)) * width**2 / 30 > STRAY * hull.mesh.extents[1]
        if not len(pieces := np.flatnonzero(rough[: len(width)] & joined & (abs(heel[1:]) <= 100))):
            break
        shares = np.array([0.25, 0.5, 0.75])[:, None, None]
        guess = (nodes[pieces] * (1 - shares) + nodes[pieces + 1] * shares).reshape(-1, 6)
        which = guess[:, 0].round().astype(np.int64)
        added = rows.settle(which, guess[:, 1], guess[:, 4], guess[:, 5])
        nodes = np.vstack([nodes, _nodes(rows, added, which)[added.balanced]])
        nodes = nodes[np.lexsort((abs(nodes[:, 1]), nodes[:, 0]))]
    return np.split(nodes[:, 1:4], np.searchsorted(nodes[:, 0], np.arange(1, count)))


def _form(hull: Hull, level: float, pitch: float, draft: float, particulars: dict[str, float]) -> Form:
    body = hull.body
    wet = body.measure(np.array([level, body.level_at(hull.midships, draft / 2, pitch)]), pitch=pitch)
    (lwl, _), (bwl, half_draft_breadth) = wet.length.tolist(), wet.breadth.tolist()
    edge, section = hull.deck_edge, hull.midship_section
    heights = body.level_at(edge[:, 0], edge[:, 2], pitch) - level
    return Form(
        length=particulars.get("length", hull.lpp),
        lwl=lwl,
        breadth=particulars.get("breadth", float(np.ptp(section[:, :, 0])) if len(section) else bwl),
        depth=particulars.get("depth", hull.depth),
        freeboard=float(heights.min()) if len(edge) else math.nan,
        half_draft_breadth=half_draft_breadth,
        cb=float(wet.volume[0]) / (lwl * bwl * draft) if draft > 0 else math.nan,
        cw=float(wet.area[0]) * math.cos(pitch) / (lwl * bwl),
    )
