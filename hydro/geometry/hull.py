"""A closed hull in the ship frame, with the account of where it came from."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.arrangement import Arrangement
from hydro.geometry.body import Body
from hydro.geometry.deck import depth_at_side, edge_of, find_decks
from hydro.geometry.frame import Frame
from hydro.geometry.mesh import Mesh
from hydro.geometry.sections import merged, silhouette, station
from hydro.results import Row
from hydro.version import __version__

SYMMETRY_TOLERANCE = 2e-4  # of the breadth, in KN


@dataclass(frozen=True, eq=False)
class Mending:
    """Where a hull was repaired, in the ship frame."""

    rims: Floats = field(default_factory=lambda: np.empty((0, 2, 3)))  # open edges that were closed
    deck: Floats = field(default_factory=lambda: np.empty((0, 3)))  # points of a deck that the file lacks
    ends_at_waterline: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Hull:
    """Made by `load_hull` or `make_hull`. Metres; x forward, y to port, z up from the baseline."""

    mesh: Mesh = field(repr=False)
    name: str
    ap: float
    fp: float
    density: float = 1.025
    shell_factor: float = 1.0
    file: str | None = None
    sha256: str | None = field(default=None, repr=False)
    frame: Frame = field(default=Frame(), repr=False)
    repairs: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    mending: Mending = field(default=Mending(), repr=False)
    buoyant: tuple[tuple[Mesh, float], ...] = field(default=(), repr=False)  # if more than the mesh floats
    counted: tuple[str, ...] = field(default=(), repr=False)  # what else does
    arrangement: Arrangement = field(default=Arrangement(), repr=False)
    sources: tuple[Path, ...] = field(default=(), repr=False)  # the files that it was read from

    @staticmethod
    def of(source: object) -> "Hull":
        """A hull, or a ship's."""
        hull = getattr(source, "hull", source)
        if not isinstance(hull, Hull):
            raise InputError("this needs a hull", "Give one from load_hull, or a ship file with [hull].")
        return hull

    @property
    def lpp(self) -> float:
        return self.fp - self.ap

    @property
    def midships(self) -> float:
        return (self.ap + self.fp) / 2

    @property
    def tonnes_per_m3(self) -> float:
        """Displacement for each cubic metre of moulded volume."""
        return self.density * self.shell_factor

    @property
    def solids(self) -> tuple[tuple[Mesh, float], ...]:
        """All that floats, as closed meshes with weights."""
        return self.buoyant or ((self.mesh, 1.0),)

    @cached_property
    def body(self) -> Body:
        return Body(self.solids)

    @cached_property
    def flooded(self) -> dict[str, "Hull"]:
        """Its damage cases, kept as they are built."""
        return {}

    @cached_property
    def midship_section(self) -> Floats:
        return station(self.mesh, self.midships)

    @cached_property
    def decks(self) -> Mesh:
        return find_decks(self.mesh)

    @cached_property
    def depth(self) -> float:
        """Moulded: the height of the deck at side amidships, or of the top if there is no deck."""
        depth = depth_at_side(self.decks, self.midships)
        return float(self.mesh.bounds[1, 2]) if depth is None else depth

    @cached_property
    def deck_edge(self) -> Floats:
        return edge_of(self.decks)

    @cached_property
    def side_view(self) -> list[Floats]:
        """The outline of all that floats, as rings of x, z."""
        return merged([ring for mesh, weight in self.solids if weight > 0 for ring in silhouette(mesh, (0, 2))])

    @cached_property
    def wind_outline(self) -> list[Floats]:
        wind = self.arrangement.wind
        return merged([*self.side_view, *wind.profiles]) if wind and wind.profiles else self.side_view

    @cached_property
    def symmetric(self) -> bool:
        """Whether port and starboard give the same KN, to a small share of the breadth."""
        volumes = self.body.volume * np.array([[0.15], [0.4], [0.7], [0.95]])
        kn = self.body.settle(volumes, heel=np.array([10.0, 35, 60, 85, -10, -35, -60, -85])).kn
        return bool(abs(kn[:, :4] + kn[:, 4:]).max() <= SYMMETRY_TOLERANCE * self.mesh.extents[1])

    def require_topsides(self) -> None:
        if self.mending.ends_at_waterline:
            raise InputError(
                "the hull ends at its waterline, so it has hydrostatics but no KN or GZ",
                "Export it with its topsides. If its top is really the deck, close it with hydro check -o closed.stl "
                "and use that file.",
                file=self.file or "",
            )

    def pitch_of(self, trim: Floats | float) -> Floats:
        return np.arctan(np.divide(trim, self.lpp))

    def basis(self) -> Row:
        return {
            "program": "hydro",
            "version": __version__,
            "name": self.name,
            "hull_file": self.file,
            "hull_sha256": self.sha256,
            "triangles": len(self.mesh.faces),
            "frame": asdict(self.frame),
            "ap_m": self.ap,
            "fp_m": self.fp,
            "repairs": list(self.repairs),
            "counted": list(self.counted),
            "density_t_m3": self.density,
            "shell_factor": self.shell_factor,
        }
