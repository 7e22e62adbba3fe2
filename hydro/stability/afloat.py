"""One loading on a hull: where it floats, and what can be read off at any heel."""

import math
from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.form.cross_curves import check_lcg
from hydro.form.immersion import Rows, freeboards, wetting_angles
from hydro.form.upright import float_upright
from hydro.geometry.body import Cells
from hydro.geometry.hull import Hull
from hydro.results import Row, figure
from hydro.stability.liquids import ShiftingRows
from hydro.stability.loading import Loading


@dataclass(frozen=True, eq=False)
class Afloat:
    hull: Hull  # flooded, in a damage case
    rows: Rows  # one
    gravity: Floats

    def at(self, heel: float) -> Cells:
        return self.rows.march(np.array([heel]))

    def levers(self, heels: Floats) -> tuple[Floats, Floats]:
        """KN, and the GZ that shifting liquids cost."""
        cells = self.rows.march(heels)
        loss = self.rows.shift(cells)[1][0] if isinstance(self.rows, ShiftingRows) else np.zeros(len(heels))
        return cells.kn[0], loss

    def waterline(self, heel: float) -> Row:
        """Drafts on the centreplane, and trim."""
        cells, hull = self.at(heel), self.hull
        places = {"draft_m": hull.midships, "draft_aft_m": hull.ap, "draft_fwd_m": hull.fp}
        drafts = {key: hull.body.draft_at(x, cells.level, cells.pitch, heel).item() for key, x in places.items()}
        return drafts | {"trim_m": hull.lpp * math.tan(cells.pitch.item())}

    def heights(self, heel: float, points: Floats) -> Floats:
        return freeboards(self.at(heel), points)[0, 0]

    def bilge_emergence(self, side: int) -> float:
        """The heel at which the midship section's turn of bilge on the high side leaves the water."""
        points = self.hull.midship_section[:, 0]
        if not len(points):
            return math.nan
        y, z = points[(side * points[:, 0] - points[:, 1]).argmax()]
        cells = self.rows.march(side * np.arange(0.0, 91, 5))
        return abs(wetting_angles(self.rows, cells, np.array([[self.hull.midships, y, z]]), emerging=True).item())


def gravity_of(hull: Hull, loading: Loading, trim: float | None) -> Floats:
    """G in the ship frame. Without an LCG, it is the one that floats the intact ship at `trim`, or at even keel."""
    total, most = loading.total, hull.body.volume * hull.tonnes_per_m3
    if not 1e-6 * most < total.mass < most:
        cause = f"the ship weighs {figure(total.mass)} t, and the hull floats at most {figure(most)} t"
        raise InputError(cause, "Check the weights, in tonnes, and the hull's units.", file=hull.file or "")
    if total.lcg is not None:
        return np.array([check_lcg(hull, total.lcg), total.tcg, total.vcg])
    upright = float_upright(hull, "displacement", np.array([total.mass]), np.array([trim or 0.0]))
    return upright.gravity(total.vcg)[0, 0] + [0, total.tcg, 0]


def set_afloat(hull: Hull, loading: Loading, gravity: Floats, *, shift: bool, pitch: float = 0.0) -> Afloat:
    mass = loading.total.mass
    start = (hull.body, np.array([mass / hull.tonnes_per_m3]), np.array([pitch]), np.zeros(1), gravity[None])
    slack = [liquid for liquid in loading.liquids if liquid.slack]
    return Afloat(hull, ShiftingRows(*start, slack, mass) if shift and slack else Rows(*start), gravity)
