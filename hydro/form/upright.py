"""The upright waterlines that a table's rows stand for."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hydro import inputs
from hydro.arrays import Floats, Mask
from hydro.errors import InputError
from hydro.geometry.body import columns
from hydro.geometry.hull import Hull
from hydro.inputs import Numbers
from hydro.results import figure

Argument = Literal["displacement", "draft"]

OVER_THE_RIM = "the hull ends at its waterline, and this row is deeper"
GRAZE = 2e-7  # of the hull's size: a draft this near the keel or the top is taken to mean it


@dataclass(frozen=True)
class Upright:
    """Arrays of trim × row. A row that cannot float has NaN for its level, and says why."""

    pitch: Floats
    level: Floats
    draft: Floats
    displacement: Floats
    buoyancy: Floats
    status: np.ndarray

    @property
    def afloat(self) -> Mask:
        return self.status == "ok"

    def gravity(self, vcg: float | Floats) -> Floats:
        """The point of the centreplane, at height `vcg`, that is in one transverse vertical plane with B."""
        return columns(self.buoyancy[..., 0] + np.tan(self.pitch) * (vcg - self.buoyancy[..., 2]), 0.0, vcg)


def choose_rows(
    hull: Hull, displacements: Numbers | None, drafts: Numbers | None, default: Argument
) -> tuple[Argument, Floats]:
    """The rows that were asked for, or round ones over the hull's useful range."""
    if displacements is not None and drafts is not None:
        raise InputError("both displacements and drafts were given", "Give one or the other.")
    if displacements is not None:
        return "displacement", inputs.numbers(displacements, "displacements", low=0)
    if drafts is not None:
        return "draft", inputs.numbers(drafts, "drafts")
    keel = float(hull.mesh.bounds[0, 2])
    keel = max(keel, 0.0) if hull.depth > -keel else keel
    height = hull.depth - keel
    if default == "draft":
        return default, inputs.round_values(keel + 0.03 * height, hull.depth, 25)
    light, deep = hull.body.measure(keel + height * np.array([0.1, 0.9]) - hull.body.centre[2]).volume
    return default, inputs.round_values(max(light, 0.02 * deep) * hull.tonnes_per_m3, deep * hull.tonnes_per_m3, 26)


def choose_trims(hull: Hull, trims: Numbers | None) -> Floats:
    return np.zeros(1) if trims is None else inputs.numbers(trims, "trims", low=-hull.lpp, high=hull.lpp)


def levels_of(hull: Hull, drafts: Floats, pitch: Floats) -> Floats:
    """Levels for trim × draft. At the keel or a flat deck, they give the waterplane just inside the hull."""
    level = hull.body.level_at(hull.midships, drafts, pitch)
    low, high = np.array([hull.body.level_range(each) for each in pitch[:, 0]]).T[:, :, None]
    graze = GRAZE * hull.mesh.size
    if hull.mending.ends_at_waterline:  # just under the lid, which may be a little uneven
        lid = hull.body.level_at(hull.mending.deck[:, 0], hull.mending.deck[:, 2], pitch).min(axis=1, keepdims=True)
        level = np.where(over_the_rim(hull, level, pitch), level, np.minimum(level, lid - 1e-12 * hull.mesh.size))
    level = np.where((level > high) & (level < high + graze), high, level)
    return np.where((level <= low) & (level > low - graze), np.nextafter(low, np.inf), level)


def over_the_rim(hull: Hull, level: Floats, pitch: Floats) -> Mask:
    """Where the water would stand over the top of a hull that ends at its waterline."""
    if not hull.mending.ends_at_waterline:
        return np.zeros(level.shape, dtype=bool)
    x, _, z = hull.mending.deck.T
    return level > hull.body.level_at(x, z.max(), pitch).min(axis=1, keepdims=True) + 1e-3 * hull.mesh.extents[2]


def float_upright(hull: Hull, argument: Argument, values: Floats, trims: Floats) -> Upright:
    body = hull.body
    pitch = hull.pitch_of(trims)[:, None]
    shape = (len(trims), len(values))
    status = np.full(shape, "ok", dtype=object)
    if argument == "draft":
        level, draft = levels_of(hull, values, pitch), values + np.zeros(shape)
        immersion = body.measure(level, pitch=pitch)
        displacement, buoyancy = immersion.volume * hull.tonnes_per_m3, immersion.buoyancy
    else:
        displacement, most = values + np.zeros(shape), body.volume * hull.tonnes_per_m3
        volume = np.clip(displacement / hull.tonnes_per_m3, 1e-9 * body.volume, body.volume)
        cells = body.settle(volume, pitch=pitch, level=(volume / body.volume - 0.5) * np.ptp(body.bounds[:, 2]))
        status, level, buoyancy = cells.reasons(), cells.level, cells.buoyancy
        if (full := volume >= body.volume * (1 - 1e-12)).any():
            level = np.where(full, [[body.level_range(each)[1]] for each in pitch[:, 0]], level)
        status[displacement > most * (1 + 1e-9)] = f"too heavy: the hull floats at most {figure(most)} t"
        draft = body.draft_at(hull.midships, level, pitch)
    status[displacement < 1e-9 * body.volume * hull.tonnes_per_m3] = "no displacement: the hull is clear of the water"
    status[over_the_rim(hull, level, pitch)] = OVER_THE_RIM
    afloat = status == "ok"
    return Upright(
        pitch + np.zeros(shape),
        np.where(afloat, level, np.nan),
        draft if argument == "draft" else np.where(afloat, draft, np.nan),
        displacement,
        np.where(afloat[..., None], buoyancy, np.nan),
        status,
    )
