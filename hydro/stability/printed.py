"""A booklet's tables as they were read: metres, tonnes and degrees, trim by the stern. NaN marks an empty cell."""

from dataclasses import dataclass, field

from hydro.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class PrintedTable:
    """All trims together, a row for each waterline. `draft` or `displacement` may be all NaN, but not both."""

    file: str
    sha256: str
    trim: Floats
    draft: Floats
    displacement: Floats
    notes: tuple[str, ...] = ()  # how the table was understood
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class PrintedKn(PrintedTable):
    heels: Floats  # in increasing order
    kn: Floats  # row × heel, from the keel whatever KG the file assumed
    # By row, where the table has them: lcg_m, flooding_deg, deck_edge_deg.
    values: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class PrintedHydrostatics(PrintedTable):
    # By row, under the keys of a hydrostatics row, and flooding_deg and deck_edge_deg.
    values: dict[str, Floats]
