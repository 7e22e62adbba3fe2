"""The hulls that a study starts from: finding them, reading them, and telling whether they have changed."""

import glob
import hashlib
import os
import pickle
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hydro.errors import InputError, excerpt
from hydro.files.hull_file import is_ship_file, load_hull
from hydro.geometry.hull import Hull
from hydro.geometry.shapes import make_hull
from hydro.kernels.threads import single_thread
from hydro.results import Row, plain
from hydro.stability.ship import Ship
from hydro.study.study_file import Shape

WATER_FLAGS = ("density", "shell_factor")  # the hull flags that also apply where no file is read


@dataclass(frozen=True, eq=False)
class Parent:
    label: str
    source: Path | Ship
    flags: dict[str, Any] = field(default_factory=dict)

    def fingerprint(self, files: list[str]) -> str:
        """Changes when any input does. `files` are those that it is read from, relative to its folder."""
        if isinstance(self.source, Ship):
            return digest([self.source.hull, self.source.particulars, self.source.limits, self.source.criteria])
        return digest([self.flags, [(name, _file_digest(self.source.parent / name)) for name in files]])


@dataclass(frozen=True)
class Reading:
    """A parent made ready for the workers, or the reason why it could not be."""

    fault: str = ""
    ship: bytes = b""  # pickled
    files: list[str] = field(default_factory=list)
    fingerprint: str = ""
    basis: Row = field(default_factory=dict)


def find_parents(
    hulls: Any, shapes: list[Shape], flags: dict[str, Any], folder: Path, ignored: set[Path]
) -> list[Parent]:
    """Patterns are relative to `folder`, and never match the `ignored` files."""
    parents, seen = [], set()
    water = {key: value for key, value in flags.items() if key in WATER_FLAGS}
    for entry in [] if hulls is None else hulls if isinstance(hulls, list | tuple) else [hulls]:
        if isinstance(entry, str | os.PathLike):
            for name in _matches(os.fspath(entry), folder, ignored):
                if (path := (folder / name).resolve()) not in seen:
                    seen.add(path)
                    parents.append(Parent(name, (folder / name).absolute(), flags))
        elif isinstance(entry, Hull | Ship):
            ship = Ship.of(entry)
            parents.append(Parent(ship.name, replace(ship, hull=ship.hull and replace(ship.hull, **water))))
        else:
            raise InputError(f"{excerpt(entry)} is not a file's name or a hull", 'Give ["hulls/*.stl"].', "hulls")
    for number, shape in enumerate(shapes, 1):
        try:
            hull = replace(make_hull(**shape.model_dump(exclude={"name"})), **water)
        except InputError as error:
            place = ", ".join(filter(None, [f"[[shapes]] {number}", error.place]))
            raise InputError(error.cause, error.remedy, place) from None
        parents.append(Parent(shape.name or hull.name, Ship.of(hull)))
    if not parents:
        raise InputError("the study has no hull", 'Add hulls = ["hulls/*.stl"], or [[shapes]].')
    if not seen and (idle := [key for key in flags if key not in WATER_FLAGS]):
        raise InputError("this is for hull files, and the study reads none", "Leave it out.", idle[0])
    return list(_told_apart(parents))


def _matches(pattern: str, folder: Path, ignored: set[Path]) -> list[str]:
    spelled = Path(os.path.expanduser(pattern.strip().replace("\\", "/"))).as_posix()  # noqa: PTH111
    try:
        names = [spelled]
        if not (folder / spelled).is_file():
            # As on Windows, *.stl also finds HULL.STL.
            head, slash, tail = spelled.rpartition("/")
            tail = re.sub(r"(\[[^]]*\])|[A-Za-z]", lambda at: at[1] or f"[{at[0].lower()}{at[0].upper()}]", tail)
            names = glob.glob(head + slash + tail, root_dir=folder, recursive=True)  # noqa: PTH207
        names = [name for name in names if (folder / name).is_file() and (folder / name).resolve() not in ignored]
    except (OSError, ValueError):
        names = []
    if not names:
        remedy = f"Patterns start from {folder.absolute()}. Check the folder and the ending, as in hulls/*.stl."
        raise InputError(f"no file matches {excerpt(pattern, 200)}", remedy, "hulls")
    return sorted((Path(name).as_posix() for name in names), key=_counting_order)


def _counting_order(name: str) -> tuple[str, str]:
    """Puts hull2 before hull10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _told_apart(parents: list[Parent]) -> Iterator[Parent]:
    taken: set[str] = set()
    for parent in parents:
        label, copies = parent.label, 1
        while label in taken:
            copies += 1
            label = f"{parent.label} ({copies})"
        taken.add(label)
        yield replace(parent, label=label)


def read_parent(parent: Parent) -> Reading:
    """Reads and repairs it. This runs in a worker on this machine."""
    try:
        with single_thread():
            ship = parent.source if isinstance(parent.source, Ship) else _read_ship(parent.source, parent.flags)
        if ship.hull is None:
            raise InputError("a study needs a hull, and this ship has only tables", "Add [hull] to its file.")
    except Exception as error:  # noqa: BLE001 - one hull must not end the study
        home = f"{parent.source.parent}{os.sep}" if isinstance(parent.source, Path) else None
        return Reading(fault=reason(error).replace(home, "") if home else reason(error))
    files = [_relative(path, parent.source.parent) for path in ship.sources] if isinstance(parent.source, Path) else []
    hull = replace(ship.hull)  # without what it has cached
    ship = replace(ship, hull=hull, kn_table=None, hydrostatics_table=None, sources=(), conditions=())
    packed = pickle.dumps(replace(ship, hull=replace(hull, sources=())))  # paths do not cross between systems
    return Reading("", packed, files, parent.fingerprint(files), plain(hull.basis()))


def _read_ship(path: Path, flags: dict[str, Any]) -> Ship:
    if is_ship_file(path):
        from hydro.files.ship_file import read_ship_file

        ship = read_ship_file(path, flags).ship
    else:
        ship = Ship.of(load_hull(path, **flags))
    if ship.hull and ship.hull.sha256 not in [_file_digest(each) for each in ship.sources]:
        raise InputError("it changed while it was being read", "Run the study again.", file=str(path))
    return ship


def _relative(path: Path, folder: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _file_digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def reason(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there was not enough memory. Use fewer workers, or a coarser mesh."
    return f"a fault in hydro ({type(error).__name__}: {error})"


def digest(value: Any) -> str:
    """A hash of what some arrays, dataclasses and plain values hold."""
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value) if each.name != "sources"}
    if isinstance(value, dict):
        value = sorted(value.items())
    text = " ".join(map(digest, value)) if isinstance(value, list | tuple) else ascii(plain(value))
    return hashlib.sha256(text.encode("ascii")).hexdigest()
