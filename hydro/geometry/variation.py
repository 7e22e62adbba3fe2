"""A new hull from a parent: scaled, and with its sections shifted."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from hydro import inputs
from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.arrangement import Space
from hydro.geometry.hull import Hull
from hydro.geometry.lackenby import AreaCurve, solve_shifts, stations_between
from hydro.geometry.mesh import Mesh
from hydro.geometry.slicing import sliced, sliced_ring


class Variation(NamedTuple):
    length_scale: float = 1.0
    breadth_scale: float = 1.0
    depth_scale: float = 1.0
    cp_change: float = 0.0
    lcb_change: float = 0.0

    @property
    def shifts_sections(self) -> bool:
        return bool(self.cp_change or self.lcb_change)


def check_change(key: str, value: Any, place: str) -> float:
    """One value of a `Variation`."""
    if key.endswith("_scale"):
        return inputs.number(inputs.positive(value, place), place, low=1e-3, high=1e3)
    most = 0.5 if key == "cp_change" else 20.0
    return inputs.number(value, place, low=-most, high=most) + 0.0


def vary_hull(
    hull: Hull,
    *,
    length_scale: float = 1.0,
    breadth_scale: float = 1.0,
    depth_scale: float = 1.0,
    cp_change: float = 0.0,
    lcb_change: float = 0.0,
    draft: float | None = None,
) -> Hull:
    """The hull with x, y and z multiplied by the scales, and its sections shifted by Lackenby's method.

    `cp_change` is added to the prismatic coefficient, and `lcb_change` moves the LCB forward by that
    percentage of Lpp. Both hold at even keel at `draft` (m, on the new hull), which they need.
    Superstructures, tanks, openings and wind profiles move with the hull.
    """
    hull = Hull.of(hull)
    given = (length_scale, breadth_scale, depth_scale, cp_change, lcb_change)
    change = Variation(*(check_change(key, value, key) for key, value in zip(Variation._fields, given, strict=True)))
    if change == Variation():
        return hull
    changed = [key for key, usual in Variation._field_defaults.items() if getattr(change, key) != usual]
    account = ", ".join(f"{key} {getattr(change, key):.12g}" for key in changed)
    stations = stations_between(hull.ap, hull.fp)
    scales, shifts = np.array(change[:3]), None
    if change.shifts_sections:
        if draft is None:
            raise InputError("Cp and LCB depend on the draft", "Give the draft at which they are to change.", "draft")
        draft = inputs.number(draft, "draft")
        hull = _sliced_hull(hull)
        shifts = solve_shifts(_area_curve(hull, draft / change.depth_scale), change.cp_change, change.lcb_change)
        account += f" at draft {draft:.12g} m"

    def move(points: Floats) -> Floats:
        moved = points * scales
        if shifts is not None:
            moved[..., 0] += scales[0] * np.interp(points[..., 0], stations, shifts)
        return moved

    varied = _with_surfaces(
        hull,
        lambda mesh: Mesh(move(mesh.vertices), mesh.faces),
        lambda ring: move(np.insert(ring, 1, 0.0, axis=1))[:, ::2].copy(),
    )
    arrangement, wind = varied.arrangement, varied.arrangement.wind
    places = move(arrangement.opening_points).tolist()
    openings = tuple(replace(each, at=tuple(at)) for each, at in zip(arrangement.openings, places, strict=True))
    if wind is not None:  # the weather criterion takes the keels' area as a share of L·B
        wind = replace(wind, keel_area=wind.keel_area * change.length_scale * change.breadth_scale)
    return replace(
        varied,
        ap=hull.ap * change.length_scale,
        fp=hull.fp * change.length_scale,
        file=f"{hull.file or 'a mesh in memory'}, varied ({account})",
        mending=replace(hull.mending, rims=move(hull.mending.rims), deck=move(hull.mending.deck)),
        counted=tuple(f"{each.removesuffix(_OF_PARENT)}{_OF_PARENT}" for each in hull.counted),
        arrangement=replace(arrangement, openings=openings, wind=wind),
    )


_OF_PARENT = " as in the parent, and varied with it"


@lru_cache(maxsize=2)  # a study or an optimiser varies one parent many times
def _sliced_hull(hull: Hull) -> Hull:
    stations = stations_between(hull.ap, hull.fp)
    return _with_surfaces(hull, lambda mesh: sliced(mesh, stations), lambda ring: sliced_ring(ring, stations))


@lru_cache(maxsize=2)
def _area_curve(hull: Hull, draft: float) -> AreaCurve:
    return AreaCurve.of(hull.solids, stations_between(hull.ap, hull.fp), draft)


def _with_surfaces(hull: Hull, new_mesh: Callable[[Mesh], Mesh], new_ring: Callable[[Floats], Floats]) -> Hull:
    @cache  # a damage case holds the very same spaces as the lists do
    def new_space(space: Space) -> Space:
        return replace(space, mesh=new_mesh(space.mesh))

    old = hull.arrangement
    arrangement = replace(
        old,
        tanks={name: new_space(space) for name, space in old.tanks.items()},
        compartments={name: new_space(space) for name, space in old.compartments.items()},
        damage={name: tuple(map(new_space, spaces)) for name, spaces in old.damage.items()},
        wind=old.wind and replace(old.wind, profiles=tuple(map(new_ring, old.wind.profiles))),
    )
    buoyant = tuple((new_mesh(mesh), weight) for mesh, weight in hull.buoyant)
    return replace(hull, mesh=new_mesh(hull.mesh), buoyant=buoyant, arrangement=arrangement)
