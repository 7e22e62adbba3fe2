"""Fair curves through points: local cubics that never overshoot, and that keep knuckles and straight runs."""

import numpy as np

from hydro.arrays import Floats, Ints, Mask

_CORNER = np.radians(60)
_CHINE = np.radians(20)


def subdivided(nodes: Floats, total: int) -> Floats:
    """The nodes, with even steps between them: about `total` in all, and more where nodes crowd."""
    gaps = np.diff(nodes)
    counts = np.ceil(np.maximum(total * gaps / gaps.sum(), total / len(gaps) / 2) - 1e-9).astype(int)
    steps = [start + gap * np.arange(count) / count for start, gap, count in zip(nodes, gaps, counts, strict=False)]
    return np.concatenate([*steps, nodes[-1:]])


def fair_values(nodes: Floats, values: Floats, at: Floats) -> Floats:
    """Each column of `values`, interpolated as a function of the nodes."""
    knuckles = _knuckles(abs(_bends(nodes, values))) | (values == 0)
    return _cubics(nodes, values, knuckles, at)


def fair_curve(points: Floats, total: int, *, chines_given: bool) -> tuple[Floats, Ints]:
    """About `total` points on a curve through distinct (y, z) points, and which of them are chines.

    `chines_given` says that the points were chosen to describe the shape, so that a sharp turn is a corner.
    Offsets at fixed waterlines turn just as sharply round a fair bilge.
    """
    nodes = girths(points)
    knuckles = _knuckles(np.linalg.norm(_bends(nodes, points), axis=1, keepdims=True))[:, 0] | (points[:, 0] == 0)
    turn = turns(points)
    around = np.maximum(np.roll(turn, 1), np.roll(turn, -1))
    if chines_given:
        knuckles |= (turn > _CORNER) | ((turn > _CHINE) & (turn > 2.5 * around)) | (len(points) <= 4)
    at = subdivided(nodes, total)
    return _cubics(nodes, points, knuckles[:, None], at), np.searchsorted(at, nodes[knuckles & (turn > _CHINE)])


def girths(points: Floats) -> Floats:
    return np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))


def turns(points: Floats) -> Floats:
    """The angle through which a plane polyline turns at each point."""
    along = np.diff(points[:, 0] + 1j * points[:, 1])
    turn = np.zeros(len(points))
    turn[1:-1] = abs(np.angle(along[1:] * along[:-1].conj()))
    return turn


def _bends(nodes: Floats, values: Floats) -> Floats:
    """Second divided differences, and NaN at the ends."""
    slopes = np.diff(values, axis=0) / np.diff(nodes)[:, None]
    bends = np.full(values.shape, np.nan)
    bends[1:-1] = np.diff(slopes, axis=0) / (nodes[2:] - nodes[:-2])[:, None]
    return bends


def _knuckles(bend: Floats) -> Mask:
    """Nodes that no curve should be faired through: the ends, the end of a straight run, a lone sharp bend."""
    before, after = np.roll(bend, 1, axis=0), np.roll(bend, -1, axis=0)
    return np.isnan(bend) | (bend > 20 * np.fmin(before, after)) | (bend > 4 * np.maximum(before, after))


def _cubics(nodes: Floats, values: Floats, knuckles: Mask, at: Floats) -> Floats:
    gaps, rises, bends = np.diff(nodes)[:, None], np.diff(values, axis=0), _bends(nodes, values)
    # The slope at a node is that of the parabola through it and its neighbours, on its own side of a knuckle.
    first = np.where(knuckles[:-1], np.where(knuckles[1:], 0.0, bends[1:]), bends[:-1])
    last = np.where(knuckles[1:], first, bends[1:])
    # Within three times the chord's slope a cubic is monotonic (Fritsch and Carlson).
    low, high = np.minimum(3 * rises, 0), np.maximum(3 * rises, 0)
    start, stop = np.clip(rises - first * gaps**2, low, high), np.clip(rises + last * gaps**2, low, high)

    span = np.clip(np.searchsorted(nodes, at, side="right") - 1, 0, len(nodes) - 2)
    t = (at - nodes[span])[:, None] / gaps[span]
    curve = values[span] + t * (t * (3 - 2 * t) * rises[span] + (1 - t) * ((1 - t) * start[span] - t * stop[span]))
    return np.where(t == 1, values[span + 1], curve)
