"""A closed hull, faired through half-breadths at waterlines or through half sections."""

from collections import Counter

import numpy as np

from hydro import inputs
from hydro.arrays import Floats, Ints
from hydro.geometry.body import columns
from hydro.geometry.fairing import fair_curve, fair_values, girths, subdivided
from hydro.geometry.mesh import Mesh
from hydro.geometry.shapes import close_side

# Chords of a parabola lose 1/n² of its area, so these cost a Wigley hull 0.01 % of its volume.
_ALONG, _AROUND = 120, 80


def loft_grid(x: Floats, z: Floats, half_breadths: Floats) -> Mesh:
    """From station × waterline offsets, both ascending. 0 is no hull, and NaN is above the deck."""
    fine_x, fine_z = subdivided(x, _ALONG), subdivided(z, _AROUND)
    inputs.check_triangles(4 * len(fine_x) * len(fine_z))
    sections, decks = [], []
    for offsets in half_breadths:
        points = columns(offsets, z)[~np.isnan(offsets)]
        curve = fair_curve(points, 8 * _AROUND, chines_given=False)[0] if len(points) > 1 else points
        sections.append(np.interp(fine_z, curve[:, 1], curve[:, 0]))
        decks.append(points[-1, 1])
    y = fair_values(x, np.array(sections), fine_x)
    heights = np.minimum(fine_z, np.interp(fine_x, x, decks)[:, None])
    # A deck within rounding of a level is put on it, so that no sliver is left.
    level = fine_z[np.searchsorted(fine_z, heights - 1e-9 * np.ptp(z))]
    heights = np.where(level - heights < 1e-9 * np.ptp(z), level, heights)
    y = np.array([np.interp(height, fine_z, offsets) for height, offsets in zip(heights, y, strict=True)])
    return _closed(columns(fine_x[:, None], y, heights))


def loft_sections(x: Floats, sections: list[Floats], stern: Floats, stem: Floats) -> Mesh:
    """From (y, z) half sections, keel to deck. `stern` and `stem` are (x, z) profiles beyond them, or empty."""
    curves = [
        fair_curve(points, 8 * _AROUND, chines_given=True) if len(points) > 1 else (points, np.zeros(0, dtype=int))
        for points in sections
    ]
    shares, at = _matched_shares(curves)
    fine_x = subdivided(x, _ALONG)
    inputs.check_triangles(4 * len(fine_x) * len(at))
    ribs = np.array([_resampled(curve, share, at) for (curve, _), share in zip(curves, shares, strict=True)])
    side = columns(fine_x[:, None], *(fair_values(x, ribs[:, :, axis], fine_x) for axis in (0, 1)))
    return _closed(np.concatenate([_end(stern, side[0]), side, _end(stem, side[-1])]))


def _matched_shares(curves: list[tuple[Floats, Ints]]) -> tuple[list[Floats], Floats]:
    """Each point's share of its girth, stretched so that chines line up; and the shares at which to sample."""
    shares = [girth / (girth[-1] or 1.0) for girth in (girths(curve) for curve, _ in curves)]
    corners = [share[chines] for share, (_, chines) in zip(shares, curves, strict=True)]
    usual = Counter(len(found) for found in corners if len(found)).most_common(1)
    if usual:
        common = np.mean([found for found in corners if len(found) == usual[0][0]], axis=0)
        for index, found in enumerate(corners):
            if len(found) == len(common):
                shares[index], corners[index] = np.interp(shares[index], [0, *found, 1], [0, *common, 1]), common
    nodes = np.unique(np.concatenate([[0.0, 1.0], *corners]).round(12))
    return shares, subdivided(nodes, 2 * _AROUND)


def _resampled(curve: Floats, shares: Floats, at: Floats) -> Floats:
    return columns(np.interp(at, shares, curve[:, 0]), np.interp(at, shares, curve[:, 1]))


def _end(profile: Floats, rib: Floats) -> Floats:
    """The line on the centreplane that the last rib runs to."""
    if not len(profile):
        return np.zeros((0, *rib.shape))
    x, z = profile[np.argsort(profile[:, 1])].T
    heights = np.interp(rib[:, 2], [rib[:, 2].min(), rib[:, 2].max()], [z[0], z[-1]])
    return columns(np.interp(heights, z, x), 0.0, heights)[None]


def _closed(side: Floats) -> Mesh:
    side[:, :, 1] *= side[:, :, 1] > 1e-7 * side[:, :, 1].max()
    return close_side(side + 0.0)
