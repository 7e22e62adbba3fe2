"""Lackenby's shift of sections: how far to move each station for a change of Cp and of LCB.

A station at a share s of the way from midships to a perpendicular moves outward by c·s·(1 − s) of
that half length. The two halves each have their own c, and the two changes fix them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.mesh import Mesh
from hydro.geometry.sections import body_section, cut
from hydro.geometry.slicing import slab_integrals

STEEPEST = 0.95  # the greatest c; at 1, sections would meet
_ALONG = np.linspace(-1, 1, 21)


def stations_between(ap: float, fp: float) -> Floats:
    return (ap + fp) / 2 + (fp - ap) / 2 * _ALONG


@dataclass(frozen=True)
class AreaCurve:
    """What Cp and LCB depend on, at one draft and even keel."""

    stations: Floats
    volumes: Floats  # of each slab between stations, and of the two overhangs
    moments: Floats
    waterline_ends: Floats
    midship_area: float

    @classmethod
    def of(cls, solids: Sequence[tuple[Mesh, float]], stations: Floats, draft: float) -> "AreaCurve":
        """The solids must be sliced at the stations."""
        volumes, moments = np.sum([weight * slab_integrals(mesh, stations, draft) for mesh, weight in solids], axis=0)
        waterline = np.concatenate([cut(mesh, mesh.vertices[:, 2] - draft)[:, :, 0].ravel() for mesh, _ in solids])
        area = float(body_section(solids, float(stations[len(stations) // 2]), np.array([draft]))[0, 0])
        if not len(waterline) or min(volumes.sum(), area) <= 0:
            raise InputError(
                "at this draft the hull has no waterline or no midship section, so it has no Cp to change",
                "Give a draft between its keel and its deck.",
            )
        return cls(stations, volumes, moments, np.array([waterline.min(), waterline.max()]), area)

    def shifts(self, factors: Floats) -> Floats:
        half_length = (self.stations[-1] - self.stations[0]) / 2
        return half_length * np.where(_ALONG < 0, *factors) * _ALONG * (1 - abs(_ALONG))

    def form(self, factors: Floats) -> Floats:
        """Cp, and LCB as a share of Lpp. Both are exact, since each slab is only moved and stretched."""
        shifts = self.shifts(factors)
        stretch, offset = np.ones(len(self.volumes)), np.zeros(len(self.volumes))
        stretch[1:-1] += np.diff(shifts) / np.diff(self.stations)
        offset[1:-1] = shifts[:-1] + (1 - stretch[1:-1]) * self.stations[:-1]
        volume = (stretch * self.volumes).sum()
        moment = (stretch * (stretch * self.moments + offset * self.volumes)).sum()
        aft, forward = self.waterline_ends + np.interp(self.waterline_ends, self.stations, shifts)
        lpp = self.stations[-1] - self.stations[0]
        return np.array([volume / ((forward - aft) * self.midship_area), moment / volume / lpp])


def solve_shifts(curve: AreaCurve, cp_change: float, lcb_change: float) -> Floats:
    """How far forward each station moves. `lcb_change` is in % of Lpp."""
    factors = np.zeros(2)
    start = curve.form(factors)
    wanted = start + np.array([cp_change, lcb_change / 100])
    for _ in range(20):
        form = curve.form(factors)
        if abs(form - wanted).max() < 1e-11:
            return curve.shifts(factors)
        slopes = np.column_stack([(curve.form(factors + nudge) - form) / 1e-4 for nudge in 1e-4 * np.eye(2)])
        factors = np.clip(factors + np.linalg.lstsq(slopes, wanted - form, rcond=1e-7)[0], -STEEPEST, STEEPEST)
    corners = STEEPEST * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    reach = np.array([curve.form(corner) - start for corner in corners])
    if abs(reach).max() < 1e-6:
        raise InputError(
            "the hull's sections all have one area, so shifting them changes neither Cp nor LCB",
            "Vary only its length, breadth and depth.",
        )
    (least_cp, least_lcb), (most_cp, most_lcb) = reach.min(axis=0), reach.max(axis=0)
    raise InputError(
        f"no shift of sections changes Cp by {cp_change:g} and LCB by {lcb_change:g} % of Lpp together",
        f"Ask for less: this hull's limits are {least_cp:+.3f} to {most_cp:+.3f} in Cp and "
        f"{100 * least_lcb:+.2f} to {100 * most_lcb:+.2f} % in LCB, and not both at once.",
    )
