"""Loads and saves hulls, choosing the format by the file's name."""

import hashlib
import importlib
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydro.errors import InputError, in_file
from hydro.files import exchange
from hydro.files.disk import Pathlike, gunzip, read_bytes
from hydro.files.grid import TABLE_SUFFIXES
from hydro.files.obj import read_obj
from hydro.files.stl import read_stl, stl_bytes
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh
from hydro.geometry.options import HullOptions
from hydro.geometry.prepare import prepare_hull
from hydro.geometry.surface import Surface

if TYPE_CHECKING:
    import trimesh

Reader = Callable[[bytes, HullOptions], Surface]


def _plain(read: Callable[[bytes], Surface]) -> Reader:
    return lambda data, options: read(data)


def _on_use(module: str, function: str) -> Callable[..., Surface]:
    """Importing every reader would slow the start of every command."""
    return lambda *arguments: getattr(importlib.import_module(f"hydro.files.{module}"), function)(*arguments)


def _table(suffix: str) -> Reader:
    return lambda data, options: _on_use("offsets", "read_offsets")(data, suffix, options)


READERS: dict[str, Reader] = {
    ".stl": _plain(read_stl),
    ".obj": _plain(read_obj),
    ".ply": _plain(exchange.read_ply),
    ".off": _plain(exchange.read_off),
    ".glb": _plain(exchange.read_glb),
    ".3mf": _plain(exchange.read_3mf),
    ".gdf": _plain(_on_use("gdf", "read_gdf")),
    ".3dm": _plain(_on_use("rhino", "read_3dm")),
    **dict.fromkeys((".gf", ".gf1", ".gft"), _plain(_on_use("ghs", "read_ghs"))),
    **dict.fromkeys((".igs", ".iges"), _on_use("cad", "read_iges")),
    **dict.fromkeys((".stp", ".step"), _on_use("cad", "read_step")),
    **{suffix: _table(suffix) for suffix in (*TABLE_SUFFIXES, ".xyz")},
}
MESH_SUFFIXES = (".stl", ".obj", ".ply", ".off", ".glb", ".3mf")


def load_hull(
    source: "Pathlike | trimesh.Trimesh",
    *,
    units: str | None = None,
    scale: float | None = None,
    forward: str | None = None,
    up: str | None = None,
    baseline: float | str | None = None,
    centreplane: float | None = None,
    mirror: bool | None = None,
    ap: float | None = None,
    fp: float | None = None,
    density: float | None = None,
    shell_factor: float | None = None,
    tessellation: float | None = None,
    sheet: str | None = None,
) -> Hull:
    """A closed hull in the ship frame, from a hull file, a ship file (.toml) or a `trimesh.Trimesh`.

    The arguments are the command's hull flags. What was assumed or mended is in the hull's
    `warnings` and `repairs`. Bad input raises `InputError`.
    """
    flags = dict(  # noqa: C408
        units=units,
        scale=scale,
        forward=forward,
        up=up,
        baseline=baseline,
        centreplane=centreplane,
        mirror=mirror,
        ap=ap,
        fp=fp,
        density=density,
        shell_factor=shell_factor,
        tessellation=tessellation,
        sheet=sheet,
    )
    options = HullOptions.checked(**flags)
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        if is_ship_file(path):
            return _hull_of_ship(path, {key: value for key, value in flags.items() if value is not None})
        with in_file(path):
            surface, digest = read_surface(path, options)
            hull = prepare_hull(surface, options, name=_unpacked_name(path).stem, file=path.name, sha256=digest)
        return replace(hull, sources=(path,))
    if not hasattr(source, "units"):
        raise InputError(f"a {type(source).__name__} is not a hull", "Give a file's path or a trimesh.Trimesh.")
    surface = exchange.surface_of(source)
    digest = hashlib.sha256(surface.mesh.vertices.tobytes() + surface.mesh.faces.tobytes()).hexdigest()
    return prepare_hull(surface, options, name="hull", file=None, sha256=digest)


def is_ship_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _hull_of_ship(path: Path, flags: dict[str, Any]) -> Hull:
    from hydro.files.ship_file import read_ship_file

    content = read_ship_file(path, flags)
    if content.ship.hull is None:
        raise InputError("this needs a hull, and it has only [tables]", 'Add [hull] with file = "…".', file=str(path))
    tables = (value for value in content.tables.values() if isinstance(value, Path))
    return replace(content.ship.hull, sources=(*content.ship.sources, *content.ship.conditions, *tables))


def read_surface(path: Path, options: HullOptions) -> tuple[Surface, str]:
    """What a hull file holds, and its SHA-256."""
    data = read_bytes(path)
    suffix = _unpacked_name(path).suffix.lower()
    if suffix not in READERS:
        raise InputError(f"'{suffix}' is not a hull format that hydro reads", f"Use one of {' '.join(READERS)}.")
    digest = hashlib.sha256(data).hexdigest()
    return READERS[suffix](gunzip(data) if data.startswith(b"\x1f\x8b\x08") else data, options), digest


def _unpacked_name(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def mesh_bytes(mesh: Mesh, suffix: str) -> bytes:
    return stl_bytes(mesh) if suffix == ".stl" else exchange.exchange_bytes(mesh, suffix[1:])
