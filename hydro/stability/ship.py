"""A ship: a hull, a booklet's tables, or both, and what the criteria need to know of it."""

from dataclasses import dataclass, field
from pathlib import Path

from hydro.geometry.arrangement import Arrangement
from hydro.geometry.hull import Hull
from hydro.stability.printed import PrintedHydrostatics, PrintedKn


@dataclass(frozen=True, kw_only=True)
class Limit:
    """A criterion of the user's own: a bound on one of the shared measures."""

    id: str
    measure: str
    group: str = "custom"
    clause: str = "own limit"
    minimum: float | None = None
    maximum: float | None = None
    start: float = 0.0
    stop: float = 180.0
    stop_at_flooding: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class Ship:
    """Made by `load_ship`."""

    name: str
    hull: Hull | None = None
    kn_table: PrintedKn | None = field(default=None, repr=False)
    hydrostatics_table: PrintedHydrostatics | None = field(default=None, repr=False)
    arrangement: Arrangement = field(default=Arrangement(), repr=False)
    particulars: dict[str, float] = field(default_factory=dict, repr=False)
    limits: tuple[Limit, ...] = field(default=(), repr=False)
    criteria: tuple[str, ...] = ()  # the sets that apply when none is asked for
    conditions: tuple[Path, ...] = ()  # for the booklet
    sources: tuple[Path, ...] = field(default=(), repr=False)  # the files that it was read from

    @classmethod
    def of(cls, source: "Ship | Hull") -> "Ship":
        if isinstance(source, Ship):
            return source
        hull = Hull.of(source)
        return cls(name=hull.name, hull=hull, arrangement=hull.arrangement, sources=hull.sources)
