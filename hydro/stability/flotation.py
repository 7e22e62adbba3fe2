"""A ship at one displacement and trim, as the criteria see it. They cannot tell a hull's from a booklet's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from hydro.stability.curve import Curve

STARBOARD, PORT = 1, -1
SIDE_NAMES = {STARBOARD: "starboard", PORT: "port"}


@dataclass(frozen=True)
class Marks:
    """Heels to one side, in degrees: infinite if never reached, and NaN if not known."""

    deck_edge: float = math.nan
    flooding: float = math.inf
    supplied_deck: float = math.inf
    opening: str | None = None  # that floods first


@dataclass(frozen=True, kw_only=True)
class Form:
    """Upright dimensions in metres. NaN where the source does not give one."""

    length: float
    lwl: float
    breadth: float
    depth: float
    freeboard: float
    half_draft_breadth: float
    cb: float
    cw: float


@dataclass(frozen=True)
class Windage:
    area: float  # m² over the water
    height: float  # of its centroid over the water
    depth: float  # of the underwater side view's centroid
    x: float = math.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class Flotation:
    displacement: float
    trim: float
    draft: float
    km: float
    kn: Curve  # by signed heel, less any shift of liquids
    marks: dict[int, Marks]  # by side
    symmetric: bool
    find_form: Callable[[], Form] = field(repr=False)
    find_windage: Callable[[], Windage | None] = field(repr=False)

    @cached_property
    def form(self) -> Form:
        return self.find_form()

    @cached_property
    def windage(self) -> Windage | None:
        return self.find_windage()

    @cached_property
    def port_kn(self) -> Curve:
        return self.kn if self.symmetric else self.kn.mirrored()

    def sides(self, tcg: float) -> tuple[int, ...]:
        """Those that differ."""
        return (STARBOARD,) if self.symmetric and abs(tcg) < 1e-9 and self._marks_agree else (STARBOARD, PORT)

    @cached_property
    def _marks_agree(self) -> bool:
        return math.isclose(self.marks[STARBOARD].flooding, self.marks[PORT].flooding, abs_tol=0.01)
