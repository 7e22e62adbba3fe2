"""A booklet's tables as they were read: metres, tonnes and degrees, trim by the stern. NaN marks an empty cell."""

from dataclasses import dataclass, field

import numpy as np

from hydro.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class StatedBasis:
    """What a file says of how its table was worked out. None where it is silent."""

    trim_mode: str | None = None  # "free" or "fixed"
    vcg: float | None = None  # assumed for the trim balance
    lcg: float | None = None  # one for all rows, which then each have a trim of their own
    density: float | None = None
    shell_factor: float | None = None
    ap: float | None = None
    fp: float | None = None
    damage: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class PrintedTable:
    """All trims together, a row for each waterline, in order of trim and then of depth.

    `draft` or `displacement` may be all NaN, but not both. Longitudinal values are positive forward of
    `x_origin`: "ap", "midships", "fp", an x in the ship frame, or None if nothing says.
    """

    file: str
    sha256: str
    trim: Floats
    draft: Floats
    displacement: Floats
    x_origin: str | float | None = None
    stated: StatedBasis = StatedBasis()
    # By key, and shaped like the values: half a unit of the last printed digit, and where the file has each cell.
    rounding: dict[str, Floats] = field(default_factory=dict)
    places: dict[str, np.ndarray] = field(default_factory=dict)
    columns: tuple[tuple[str, str], ...] = ()  # each heading that was used, and what it was taken for
    ignored: tuple[str, ...] = ()  # the other headings
    notes: tuple[str, ...] = ()  # how the table was understood
    warnings: tuple[str, ...] = ()

    def origin_at(self, ap: float, fp: float) -> float | None:
        """The x from which longitudinal values are measured, in a frame that has these perpendiculars."""
        if isinstance(self.x_origin, str):
            return {"ap": ap, "midships": (ap + fp) / 2, "fp": fp}[self.x_origin]
        return self.x_origin


@dataclass(frozen=True, eq=False, kw_only=True)
class PrintedKn(PrintedTable):
    heels: Floats  # in increasing order
    kn: Floats  # row × heel, from the keel whatever KG the file assumed
    assumed_kg: float = 0.0  # the file's own figures are KN − assumed_kg·sin φ
    # By row, where the table has them: kmt_m, lcg_m, flooding_deg, deck_edge_deg.
    values: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class PrintedHydrostatics(PrintedTable):
    # By row, under the keys of a hydrostatics row, and flooding_deg and deck_edge_deg.
    values: dict[str, Floats]


def describe_origin(origin: str | float) -> str:
    return {"ap": "AP", "fp": "FP"}.get(origin, origin) if isinstance(origin, str) else f"x = {origin:g}"
