"""The ship file: a hull or a booklet's tables, with spaces, openings, windage, damage cases and limits."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from hydro.errors import InputError, excerpt, in_file, suggest
from hydro.files.hull_file import load_hull, read_surface
from hydro.files.table_options import TableOptions
from hydro.files.toml_file import Document, Name, NotNegative, Number, Positive, Section, beside, check_keys, read_toml
from hydro.geometry.arrangement import Arrangement, Opening, Space, Wind
from hydro.geometry.buoyancy import cut_to_hull, overlap_warnings, solid_of, with_solids
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh
from hydro.geometry.options import HullOptions
from hydro.geometry.prepare import prepare_solid
from hydro.geometry.shapes import box_mesh
from hydro.geometry.solids import to_mesh
from hydro.stability.criteria import SETS
from hydro.stability.criteria.own import MEASURES
from hydro.stability.ship import Limit, Ship

Share = Annotated[float, Field(ge=0, le=1)]
Heel = Annotated[float, Field(ge=0, le=180)]
Polygon = Annotated[list[Annotated[list[Number], Field(min_length=2, max_length=2)]], Field(min_length=3)]


class _Solid(Section):
    name: Name
    box: Annotated[list[Number], Field(min_length=6, max_length=6)] | None = None
    file: Name | None = None
    permeability: Share | None = None


class _Buoyant(_Solid):
    mirror: bool | None = None


class _Tank(_Solid):
    cargo: bool = False


class _Opening(Section):
    name: Name
    at: Annotated[list[Number], Field(min_length=3, max_length=3)]
    mirror: bool = True


class _Wind(Section):
    profile: Polygon | None = None
    profiles: list[Polygon] = []
    bilge: Literal["round", "sharp"] = "round"
    keel_area: NotNegative = 0.0
    pressure: Positive | None = None


class _Damage(Section):
    name: Name
    compartments: Annotated[list[Name], Field(min_length=1)]


class Heeling(Section):
    """What a condition may state as well as a ship."""

    crowding_moment: NotNegative | None = None
    grain_moment: NotNegative | None = None
    stowage_factor: Positive | None = None


class _Particulars(Heeling):
    length: Positive | None = None
    breadth: Positive | None = None
    depth: Positive | None = None
    speed_knots: NotNegative | None = None
    hatch_length: NotNegative | None = None
    hatch_breadth: NotNegative | None = None
    hatch_height: NotNegative | None = None


class _Limit(Section):
    id: Name
    measure: Name
    set: Name = "own"
    clause: Name = "own limit"
    minimum: Number | None = None
    maximum: Number | None = None
    start: Heel = 0.0
    stop: Heel = 180.0
    stop_at_flooding: bool = True


class _Limits(Document):
    limits: list[_Limit] = []


class _ShipFile(_Limits):
    name: Name | None = None
    criteria: list[Name] = []
    conditions: list[Name] = []
    hull: dict[str, Any] | None = None
    tables: dict[str, Any] | None = None
    particulars: _Particulars | None = None
    superstructures: list[_Buoyant] = []
    appendages: list[_Buoyant] = []
    deductions: list[_Buoyant] = []
    tanks: list[_Tank] = []
    compartments: list[_Tank] = []
    openings: list[_Opening] = []
    wind: _Wind | None = None
    damage: list[_Damage] = []


@dataclass(frozen=True)
class ShipFile:
    """The ship without its tables, which are named here and read only by those who use them."""

    ship: Ship
    tables: dict[str, Any]


def read_ship_file(path: Path, flags: dict[str, Any]) -> ShipFile:
    """Hull `flags` take the place of the file's own."""
    content = read_toml(path, _ShipFile)
    with in_file(path):
        if content.hull is None and content.tables is None:
            raise InputError("it has neither [hull] nor [tables]", 'Add [hull] with file = "hull.stl".')
        name = content.name or path.stem
        arrangement = Arrangement(openings=_openings(content.openings), wind=_wind(content.wind))
        hull = None
        if content.hull is not None:
            hull = _arranged(_hull(path, content.hull, flags), content, path, arrangement)
            hull = replace(hull, name=name, sources=(path, *hull.sources))
            arrangement = hull.arrangement
        elif needy := [key for key in (*_SOLIDS, "openings", "damage") if getattr(content, key)]:
            raise InputError(f"[[{needy[0]}]] needs a hull", "Add [hull], or leave it out.")
        ship = Ship(
            name=name,
            hull=hull,
            arrangement=arrangement,
            particulars=content.particulars.model_dump(exclude_none=True) if content.particulars else {},
            limits=_limits(content.limits),
            criteria=tuple(content.criteria),
            conditions=tuple(beside(path, each) for each in content.conditions),
            sources=hull.sources if hull else (path,),
        )
        return ShipFile(ship, _tables(path, content.tables or {}))


def read_limits(path: Path) -> tuple[Limit, ...]:
    with in_file(path):
        if not (limits := _limits(read_toml(path, _Limits).limits)):
            raise InputError("there are no [[limits]] in it", "Add one.")
        return limits


_SOLIDS = {"superstructures": 0.0, "appendages": 0.0, "deductions": 1.0, "tanks": 1.0, "compartments": 1.0}


def _hull(path: Path, section: dict[str, Any], flags: dict[str, Any]) -> Hull:
    if misplaced := section.keys() & {"name", "format", "criteria", "conditions"}:
        raise InputError(f"{excerpt(min(misplaced))} is not its key", "Move it to the top of the file.", "[hull]")
    check_keys(section, ["file", *(each.name for each in fields(HullOptions))], "[hull]")
    options = dict(section)
    if not isinstance(file := options.pop("file", None), str) or file.lower().endswith(".toml"):
        raise InputError("it names no hull file", 'Add file = "hull.stl".', "[hull]")
    for key, value in options.items():
        if isinstance(value, bool) != (key == "mirror"):
            wanted = "true or false" if key == "mirror" else "a number or a word"
            raise InputError(f"{excerpt(value)} is not allowed", f"Give {wanted}.", f"[hull], {key}")
    return load_hull(beside(path, file), **(options | flags))


def _tables(path: Path, section: dict[str, Any]) -> dict[str, Any]:
    check_keys(section, ["kn", "hydrostatics", *(each.name for each in fields(TableOptions))], "[tables]")
    tables = dict(section)
    for key in ("kn", "hydrostatics"):
        if key in tables:
            tables[f"{key}_table"] = beside(path, str(tables.pop(key)))
    return tables


def _arranged(hull: Hull, content: _ShipFile, path: Path, arrangement: Arrangement) -> Hull:
    spaces = {key: [_space(each, key, path, hull) for each in getattr(content, key)] for key in _SOLIDS}
    for key in (*_SOLIDS, "damage"):
        names = [member.name for member in getattr(content, key)]
        if twice := [name for index, name in enumerate(names) if name in names[:index]]:
            raise InputError(f"two are named {excerpt(twice[0])}", "Give each its own name.", f"[[{key}]]")
    added = [(key[:-1], space) for key in ("superstructures", "appendages") for space in spaces[key]]
    hull = with_solids(hull, added, spaces["deductions"])
    tanks, compartments = (cut_to_hull(hull, key[:-1], spaces[key]) for key in ("tanks", "compartments"))
    known, damage = tanks | compartments, {}
    for case in content.damage:
        if unknown := [name for name in case.compartments if name not in known]:
            cause = f"there is no compartment or tank {excerpt(unknown[0])}"
            raise InputError(cause, suggest(unknown[0], known), f"[[damage]] {excerpt(case.name)}")
        damage[case.name] = tuple(known[name] for name in dict.fromkeys(case.compartments))
    low, high = hull.mesh.bounds + np.outer(
        [-1, 1], [0.25 * hull.mesh.size, 0.5 * hull.mesh.extents[1], hull.mesh.size]
    )
    for opening in arrangement.openings:
        if not ((low <= opening.at) & (opening.at <= high)).all():
            place = f"[[openings]] {excerpt(opening.name)}"
            raise InputError("it is far from the hull", "Give at = [x, y, z] in metres, in the ship frame.", place)
    files = [beside(path, each.file) for key in _SOLIDS for each in getattr(content, key) if each.file]
    arrangement = replace(arrangement, tanks=tanks, compartments=compartments, damage=damage)
    warnings = (*hull.warnings, *overlap_warnings(list(tanks.values())))
    return replace(hull, arrangement=arrangement, warnings=warnings, sources=(*hull.sources, *files))


def _space(solid: _Solid, key: str, path: Path, hull: Hull) -> Space:
    place = f"[[{key}]] {excerpt(solid.name)}"
    if solid.box is not None and solid.file is None:
        low, high = np.reshape(solid.box, (3, 2)).T
        if not (low < high).all():
            raise InputError("its box has no volume", "Give [x0, x1, y0, y1, z0, z1], each pair increasing.", place)
        mesh = box_mesh(low, high)
    elif solid.file is not None and solid.box is None:
        with in_file(beside(path, solid.file)):
            mesh = prepare_solid(read_surface(beside(path, solid.file), HullOptions())[0], hull.frame)
    else:
        raise InputError("a solid is either a box or a file", "Give one of the two keys.", place)
    if getattr(solid, "mirror", None):
        mesh = to_mesh(solid_of(mesh) + solid_of(mesh.mirrored()))
    elif isinstance(solid, _Buoyant) and solid.mirror is None and solid.file and _lies_beside_a_half(mesh, hull):
        raise InputError("it lies to one side, and the hull's file is one half", "Give mirror = true or false.", place)
    permeability = _SOLIDS[key] if solid.permeability is None else solid.permeability
    if key == "tanks" and permeability == 0:
        raise InputError("a tank of permeability 0 holds nothing", "Give a value above 0.", place)
    return Space(solid.name, mesh, permeability, getattr(solid, "cargo", False))


def _lies_beside_a_half(mesh: Mesh, hull: Hull) -> bool:
    return abs(mesh.bounds[:, 1].sum()) > 0.9 * mesh.extents[1] and any(
        step.startswith("mirrored") for step in hull.repairs
    )


def _openings(given: Sequence[_Opening]) -> tuple[Opening, ...]:
    return tuple(
        Opening(each.name, (each.at[0], y, each.at[2]))
        for each in given
        for y in dict.fromkeys([each.at[1], -each.at[1]][: 1 + each.mirror])
    )


def _wind(wind: _Wind | None) -> Wind | None:
    if wind is None:
        return None
    from shapely import Polygon as Outline

    profiles = [np.array(each) for each in ([wind.profile] if wind.profile else []) + wind.profiles]
    if not all(Outline(each).is_valid for each in profiles):
        raise InputError("a profile crosses itself or has no area", "List its corners in order, as [x, z].", "[wind]")
    anticlockwise = tuple(each if Outline(each).exterior.is_ccw else each[::-1].copy() for each in profiles)
    return Wind(anticlockwise, wind.bilge == "sharp", wind.keel_area, wind.pressure)


def _limits(given: Sequence[_Limit]) -> tuple[Limit, ...]:
    for limit in given:
        place = f"[[limits]] {excerpt(limit.id)}"
        if limit.measure not in MEASURES:
            raise InputError(f"there is no measure {excerpt(limit.measure)}", suggest(limit.measure, MEASURES), place)
        if (limit.minimum is None) == (limit.maximum is None):
            raise InputError("a limit is either a minimum or a maximum", "Give one of the two keys.", place)
        if limit.measure == "gz" and "start" not in limit.model_fields_set:
            raise InputError("it does not say at which heel", "Give start, in degrees.", place)
        if limit.stop <= limit.start:
            raise InputError("it stops before it starts", "Give a stop above its start, in degrees.", place)
        if limit.set.lower() in SETS:
            raise InputError(f"the set {excerpt(limit.set)} is one of hydro's", "Choose another name.", place)
    return tuple(Limit(group=each.set.lower(), **each.model_dump(exclude={"set"})) for each in given)
