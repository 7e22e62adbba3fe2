"""What a reader found in a hull file, before any repair."""

from dataclasses import dataclass

from hydro.errors import InputError
from hydro.geometry.mesh import Mesh


@dataclass(frozen=True)
class Part:
    """A closed, outward-facing solid that counts with a weight: −1 deducts it whole."""

    name: str
    mesh: Mesh
    weight: float


@dataclass(frozen=True)
class Surface:
    """In the file's own units. The mesh may be unwelded, halved, open or inside out."""

    mesh: Mesh
    units: str | None = None  # if the format says
    cut_short: InputError | None = None  # to raise if the mesh turns out to be open
    steps: tuple[str, ...] = ()  # what the reader did, for the list of repairs
    warnings: tuple[str, ...] = ()
    wetted_only: bool = False  # the format normally ends a hull at the waterline z = 0
    parts: tuple[Part, ...] = ()  # counted besides the mesh
    deck_supplied: bool = False  # the reader closed the top itself
