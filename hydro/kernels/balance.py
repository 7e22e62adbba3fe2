"""Finds the level and pitch at which a body floats.

Newton's method on both at once settles nearly every cell. Where it does not, a bracketed search
goes downhill in potential energy, so it ends only at a stable trim.
"""

import math
from typing import NamedTuple

from hydro.arrays import Floats
from hydro.kernels.clip import Axes, Vector, Wet, dot, forget_band, immerse, reach, water_axes
from hydro.kernels.jit import kernel
from hydro.kernels.layout import (
    B_X,
    BALANCED,
    BAND_EVALUATIONS,
    CELL_COLUMNS,
    EVALUATIONS,
    LEVEL,
    LEVEL_RATE,
    NO_STABLE_TRIM,
    NOT_CONVERGED,
    PITCH,
    PITCH_RATE,
    RADIUS,
    STATUS,
    Tree,
    Work,
)

MARCH_STEP = 5.0  # degrees between the heels that every row passes through
NEWTON_TRIES = 7
LAST_STEP = 1e-5  # of the mean draft. B is corrected for the last step, which leaves about its square
PITCH_STRIDE = math.radians(0.5)  # the most that a search moves blind, lest it pass a stable trim
PITCH_LIMIT = math.radians(89.9)


class Load(NamedTuple):
    volume: float
    gravity: Vector
    free_trim: bool


class Reading(NamedTuple):
    """One evaluation, after sinking the waterplane by enough to float the load."""

    sinkage: float
    flotation_ahead: float
    flotation_across: float
    radius_ahead: float  # the waterplane's central moments over the volume
    radius_product: float
    radius_across: float
    buoyancy: Vector  # ahead, across, up
    lever: float  # G ahead of B: the slope of potential energy with pitch
    stiffness: float  # longitudinal GM: the slope of the lever


@kernel(inner=True)
def _read(wet: Wet, axes: Axes, level: float, load: Load, sink: bool) -> Reading:
    per_area = 1.0 / wet.area if wet.area > 0.0 else 0.0
    ahead, across = wet.area_ahead * per_area, wet.area_across * per_area
    volume = load.volume if sink else wet.volume
    missing = volume - wet.volume
    radius_ahead = (wet.inertia_ahead - ahead * wet.area_ahead) / volume
    buoyancy = (
        (wet.moment_ahead + missing * ahead) / volume,
        (wet.moment_across + missing * across) / volume,
        wet.moment_up / volume + level,
    )
    return Reading(
        missing * per_area,
        ahead,
        across,
        radius_ahead,
        (wet.inertia_product - ahead * wet.area_across) / volume,
        (wet.inertia_across - across * wet.area_across) / volume,
        buoyancy,
        dot(load.gravity, axes.ahead) - buoyancy[0],
        radius_ahead + buoyancy[2] - dot(load.gravity, axes.up),
    )


@kernel(inner=True)
def _record(cell: Floats, load: Load, axes: Axes, found: Reading, turn: float) -> None:
    """Completes a cell whose level and pitch are set, `turn` beyond the pitch of the reading."""
    ahead = found.buoyancy[0] - found.radius_ahead * turn
    across = found.buoyancy[1] - found.radius_product * turn
    for axis in range(3):
        horizontal = ahead * axes.ahead[axis] + across * axes.across[axis]
        cell[B_X + axis] = horizontal + found.buoyancy[2] * axes.up[axis]
    sin_pitch, cos_pitch = axes.up[0], axes.ahead[0]
    rate = 0.0
    if load.free_trim and found.stiffness > 1e-9:
        righting = dot(load.gravity, axes.across) - across
        rate = (sin_pitch * righting - cos_pitch * found.radius_product) / found.stiffness
    cell[PITCH_RATE] = rate
    cell[LEVEL_RATE] = found.flotation_ahead * rate + found.flotation_across * cos_pitch
    cell[RADIUS] = found.radius_product * rate + found.radius_across * cos_pitch
    cell[STATUS] = BALANCED


@kernel(inner=True)
def _newton(tree: Tree, work: Work, load: Load, heel: float, cell: Floats) -> bool:
    """From the cell's level and pitch. Gives up if it strays, or meets an unstable trim."""
    level, pitch = cell[LEVEL], cell[PITCH]
    length = 2.0 * tree.boxes[0, 3]
    # Flat decks and bottoms lie along the water near multiples of 90°. There the waterplane can
    # jump inside the last step, so that step must itself be negligible.
    tolerance = LAST_STEP * max(abs(math.sin(2.0 * heel)), 1e-4)
    for _ in range(NEWTON_TRIES):
        axes = water_axes(heel, pitch)
        wet = immerse(tree, work, axes, level)
        found = _read(wet, axes, level, load, True)
        if not wet.area > 0.0 or (load.free_trim and not found.stiffness > 0.0):
            return False
        turn = -found.lever / found.stiffness if load.free_trim else 0.0
        level += found.sinkage + found.flotation_ahead * turn
        pitch += turn
        if not (abs(pitch - cell[PITCH]) < 2.0 * PITCH_STRIDE and abs(pitch) < PITCH_LIMIT):
            return False
        mean_draft = min(load.volume / wet.area, 2.0 * reach(tree, axes.up))
        if abs(found.sinkage) + abs(turn) * length < tolerance * mean_draft:
            cell[LEVEL], cell[PITCH] = level, pitch
            _record(cell, load, axes, found, turn)
            return True
    return False


@kernel(inner=True)
def _find_level(tree: Tree, work: Work, load: Load, axes: Axes, level: float) -> tuple[float, Wet]:
    """Volume rises with the level, so Newton's steps are kept inside a bracket that always holds."""
    high = reach(tree, axes.up)
    low, last_step, resolution = -high, 2.0 * high, 1e-15 * high
    level = min(max(level, low), high) if math.isfinite(level) else 0.0
    while True:
        wet = immerse(tree, work, axes, level)
        missing = load.volume - wet.volume
        if abs(missing) <= 1e-12 * load.volume or not high - low > 4.0 * resolution:
            return level, wet
        if missing > 0.0:
            low = level
        else:
            high = level
        step = missing / wet.area
        if not (low < level + step < high and abs(step) < 0.75 * last_step):
            step = 0.5 * (low + high) - level
        level += step
        last_step = abs(step)


@kernel(inner=True)
def _search(tree: Tree, work: Work, load: Load, heel: float, stride: float, cell: Floats) -> None:
    """Moves from the cell's pitch to the first stable one, with the level found anew at each pitch.

    With a `stride` it first moves that way until the lever turns it back; with none, downhill.
    """
    level, pitch = cell[LEVEL], cell[PITCH]
    tolerance = 1e-11 * reach(tree, (1.0, 1.0, 1.0))
    low, high, last_turn = -math.inf, math.inf, math.inf
    cell[STATUS] = NOT_CONVERGED
    for _ in range(1000):
        axes = water_axes(heel, pitch)
        level, wet = _find_level(tree, work, load, axes, level)
        if not abs(wet.volume - load.volume) <= 1e-6 * load.volume:
            return
        found = _read(wet, axes, level, load, False)
        level_trim = abs(found.lever) <= tolerance
        if not load.free_trim or (level_trim and found.stiffness > -100.0 * tolerance) or high - low < 1e-14:
            cell[LEVEL], cell[PITCH] = level, pitch
            _record(cell, load, axes, found, 0.0)
            return
        if stride * found.lever > 0.0 and not level_trim:  # still climbing out of the last hollow
            turn = stride
        else:
            # Balanced on a crest, it falls the way it was going, or else by the stern.
            by_stern = stride >= 0.0 if level_trim else found.lever < 0.0
            stride = 0.0
            if by_stern:
                low = pitch
            else:
                high = pitch
            turn = -found.lever / found.stiffness
            if high - low < math.inf:
                if not (low < pitch + turn < high and abs(turn) < 0.75 * last_turn):
                    turn = 0.5 * (low + high) - pitch
                last_turn = abs(turn)
            elif not (found.stiffness > 0.0 and abs(turn) < PITCH_STRIDE):
                turn = PITCH_STRIDE if by_stern else -PITCH_STRIDE
        if abs(pitch + turn) > PITCH_LIMIT:
            if abs(pitch) >= PITCH_LIMIT:
                cell[STATUS], cell[PITCH] = NO_STABLE_TRIM, pitch
                return
            turn = math.copysign(PITCH_LIMIT, turn) - pitch
        level += found.flotation_ahead * turn
        pitch += turn


@kernel(inner=True)
def _settle(tree: Tree, work: Work, load: Load, heel: float, last_pitch: float, cell: Floats) -> None:
    """Solves a cell that holds a guess of level and pitch. `last_pitch` is where the ship comes from."""
    forget_band(work)
    level = cell[LEVEL]
    if not _newton(tree, work, load, heel, cell):
        stride = 0.0
        for _ in range(2):
            cell[LEVEL], cell[PITCH] = level, last_pitch
            _search(tree, work, load, heel, stride, cell)
            if cell[STATUS] != NO_STABLE_TRIM:
                break
            stride = -math.copysign(PITCH_STRIDE, cell[PITCH])  # it fell on end: try the other way
    if cell[STATUS] != BALANCED:
        for column in range(STATUS):
            cell[column] = math.nan
    cell[EVALUATIONS] = work.band[BAND_EVALUATIONS]


@kernel(inner=True)
def _extrapolate(nodes: Floats, value: int, rate: int, step: float, share: float) -> float:
    """The cubic through two nodes' values and rates, at `share` of a step past the second."""
    rise = nodes[1, value] - nodes[0, value]
    before, after = nodes[0, rate] * step, nodes[1, rate] * step
    bend, twist = before + 2.0 * after - 3.0 * rise, before + after - 2.0 * rise
    return nodes[1, value] + share * (after + share * (bend + share * twist))


@kernel(inner=True)
def _advance(tree: Tree, work: Work, load: Load, heel: float, step: float, share: float, cell: Floats) -> None:
    nodes = work.nodes
    cell[LEVEL] = _extrapolate(nodes, LEVEL, LEVEL_RATE, step, share)
    cell[PITCH] = _extrapolate(nodes, PITCH, PITCH_RATE, step, share)
    if not abs(cell[PITCH] - nodes[1, PITCH]) < 4.0 * PITCH_STRIDE:
        cell[PITCH] = nodes[1, PITCH]  # a leap might land on another branch
    _settle(tree, work, load, math.radians(heel), nodes[1, PITCH], cell)


@kernel(inner=True)
def _remember(nodes: Floats, cell: Floats, step: float, alone: bool) -> None:
    """Makes `cell` the march's last node. If it stands `alone`, the next guess follows its tangent."""
    for column in range(CELL_COLUMNS):
        nodes[0, column] = cell[column] if alone else nodes[1, column]
        nodes[1, column] = cell[column]
    if alone:
        nodes[0, LEVEL] -= step * cell[LEVEL_RATE]
        nodes[0, PITCH] -= step * cell[PITCH_RATE]


@kernel()
def march_rows(tree: Tree, work: Work, rows: Floats, free_trim: bool, heels: Floats, out: Floats) -> None:
    """Heels each row (volume, G, and a guess of upright level and pitch) to `heels`, in degrees.

    The heels share a sign and grow in size. Every row passes through each multiple of MARCH_STEP,
    and other heels branch off from there, so no cell depends on which others were asked for.
    `out` is row × heel × CELL_COLUMNS.
    """
    side = -1.0 if heels[-1] < 0.0 else 1.0
    step = side * math.radians(MARCH_STEP)
    nodes = work.nodes
    for row in range(len(rows)):
        load = Load(rows[row, 0], (rows[row, 1], rows[row, 2], rows[row, 3]), free_trim)
        nodes[1, LEVEL], nodes[1, PITCH], nodes[1, LEVEL_RATE], nodes[1, PITCH_RATE] = (
            rows[row, 4], rows[row, 5], 0.0, 0.0,
        )  # fmt: skip
        _remember(nodes, nodes[1], step, True)
        next_node, place, alone = 0.0, 0, True
        while place < len(heels):
            cell = out[row, place]
            heel = min(abs(heels[place]), next_node)
            _advance(tree, work, load, side * heel, step, 1.0 - (next_node - heel) / MARCH_STEP, cell)
            if heel == next_node:
                next_node += MARCH_STEP
                if cell[STATUS] == BALANCED:
                    _remember(nodes, cell, step, alone)
                alone = cell[STATUS] != BALANCED
            if heel == abs(heels[place]):
                place += 1


@kernel()
def settle_cells(tree: Tree, work: Work, rows: Floats, free_trim: bool, heels: Floats, out: Floats) -> None:
    """Solves each row (volume, G, and a guess of level and pitch) at its own heel, in degrees."""
    for row in range(len(rows)):
        load = Load(rows[row, 0], (rows[row, 1], rows[row, 2], rows[row, 3]), free_trim)
        out[row, LEVEL], out[row, PITCH] = rows[row, 4], rows[row, 5]
        _settle(tree, work, load, math.radians(heels[row]), rows[row, 5], out[row])
