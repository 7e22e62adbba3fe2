"""The side view over and under the water."""

import math
from collections.abc import Sequence

import numpy as np

from hydro.arrays import Floats
from hydro.geometry.sections import section_integrals
from hydro.stability.flotation import Windage


def windage_of(
    outline: Sequence[Floats], hull: Sequence[Floats] | None, x: float, draft: float, pitch: float
) -> Windage:
    """From rings of x, z, with the water at `draft` at `x`. With no hull, the wet centroid is at half draft."""
    area, height = _part(outline, x, draft, pitch, -1.0)
    level = _part(hull, x, draft, pitch, 1.0)[1] if hull else draft / 2
    ahead = (_moment_ahead(outline, x, draft, pitch) / area) if area > 0 else 0.0
    return Windage(area, height, level, x + ahead)


def _in_water_frame(rings: Sequence[Floats], x: float, draft: float, pitch: float) -> Floats:
    segments = np.vstack([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings]) - [x, draft]
    return segments @ np.array([[math.cos(pitch), math.sin(pitch)], [-math.sin(pitch), math.cos(pitch)]])


def _part(rings: Sequence[Floats], x: float, draft: float, pitch: float, sign: float) -> tuple[float, float]:
    """The area under the water, or over it if `sign` is −1, and its centroid's distance from the water."""
    area, moment, _ = section_integrals(sign * _in_water_frame(rings, x, draft, pitch), np.zeros(1))[:, 0].tolist()
    return (area, -moment / area) if area > 0 else (0.0, 0.0)


def _moment_ahead(rings: Sequence[Floats], x: float, draft: float, pitch: float) -> float:
    """∮ x²/2 dz over the water."""
    (x0, z0), (x1, z1) = _in_water_frame(rings, x, draft, pitch).transpose(1, 2, 0)
    rise = np.where(z1 == z0, 1.0, z1 - z0)
    za, zb = np.maximum(z0, 0), np.maximum(z1, 0)
    xa, xb = x0 + (x1 - x0) * (za - z0) / rise, x0 + (x1 - x0) * (zb - z0) / rise
    return float(((xa * xa + xa * xb + xb * xb) * (zb - za)).sum() / 6)
