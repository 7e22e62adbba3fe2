"""A table's cells as one grid, what they were compared with, and what was found."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hydro.arrays import Floats, Ints, Mask
from hydro.results import Row, figure, plain
from hydro.stability.printed import PrintedKn, PrintedTable
from hydro.verify.tolerances import QUANTITIES

KN, DISPLACEMENT, DRAFT = "kn_m", "displacement_t", "draft_m"
ADVICE = ("coarse_rows", "missing_heels")  # causes that do not make a table wrong


@dataclass(frozen=True)
class Finding:
    cause: str
    message: str
    details: Row = field(default_factory=dict)

    def to_dict(self) -> Row:
        return plain({"cause": self.cause, "message": self.message} | self.details)


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows are waterlines. A column is KN at one heel, or another quantity, whose heel is NaN."""

    table: PrintedTable
    trim: Floats
    draft: Floats
    displacement: Floats
    keys: tuple[str, ...]
    heels: Floats
    booklet: Floats
    rounding: Floats
    places: np.ndarray

    @classmethod
    def of(cls, table: PrintedTable, keys: Sequence[str]) -> "Grid":
        """Those of the quantities that the table has."""
        given = {**getattr(table, "values", {}), DISPLACEMENT: table.displacement}
        if isinstance(table, PrintedKn):
            given[KN] = table.kn
        kept = [key for key in keys if key in given and np.isfinite(given[key]).any()]
        heels = [table.heels if isinstance(table, PrintedKn) and key == KN else [np.nan] for key in kept]
        none = np.empty((len(table.trim), 0))
        return cls(
            table,
            table.trim,
            table.draft,
            table.displacement,
            tuple(key for key, each in zip(kept, heels, strict=True) for _ in each),
            np.concatenate([[], *heels]),
            np.column_stack([none, *(given[key] for key in kept)]),
            np.column_stack([none, *(table.rounding.get(key, np.zeros_like(given[key])) for key in kept)]),
            np.column_stack(
                [none.astype(str), *(table.places.get(key, np.full(given[key].shape, "")) for key in kept)]
            ),
        )

    @property
    def name(self) -> str:
        return "KN table" if isinstance(self.table, PrintedKn) else "hydrostatic table"

    @cached_property
    def is_kn(self) -> Mask:
        return np.isfinite(self.heels)

    @cached_property
    def runs(self) -> list[Ints]:
        """The rows of each trim. A table for one LCG, in which each row has its own trim, is one run."""
        trims = np.unique(self.trim)
        depth = self.displacement if np.isfinite(self.displacement).all() else self.draft
        if self.table.stated.lcg is not None or (len(trims) > max(3, len(depth) / 2) and len(set(depth)) == len(depth)):
            return [np.argsort(depth)]
        runs = [np.flatnonzero(self.trim == trim) for trim in trims]
        return [rows[np.argsort(self.draft[rows])] if np.isfinite(self.draft[rows]).all() else rows for rows in runs]

    def take(self, rows: Ints) -> "Grid":
        names = ("trim", "draft", "displacement", "booklet", "rounding", "places")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def waterline(self, row: int) -> str:
        draft, displacement, trim = self.draft[row], self.displacement[row], self.trim[row]
        by_draft = np.isnan(displacement) or (np.isfinite(draft) and not isinstance(self.table, PrintedKn))
        text = f"draft {figure(draft)} m" if by_draft else f"{figure(displacement)} t"
        return f"{text}, trim {trim:.4g} m" if self.trim.any() else text

    def describe(self, row: int, column: int) -> str:
        heel = f" and {self.heels[column]:g}°" if self.is_kn[column] else ""
        return f"{QUANTITIES[self.keys[column]].name} at {self.waterline(row)}{heel}"

    def address(self, row: int, column: int) -> Row:
        return {
            "quantity": self.keys[column],
            "trim_m": self.trim[row],
            "draft_m": self.draft[row],
            "displacement_t": self.displacement[row],
            "heel_deg": self.heels[column],
        }

    def amount(self, value: float, column: int, sign: str = "") -> str:
        quantity, step = QUANTITIES[self.keys[column]], np.median(self.rounding[:, column])
        printed = int(np.ceil(-np.log10(2 * step) - 1e-6)) if step > 1e-6 else 0
        decimals = max(quantity.decimals, printed)
        return f"{round(value, decimals) + 0.0:{sign},.{decimals}f} {quantity.unit}".replace(" °", "°")

    def typo(self, row: int, column: int, likely: float, reason: str) -> Finding:
        place, reads = self.places[row, column], self.booklet[row, column]
        message = (
            f"{self.describe(row, column)} reads {self.amount(reads, column)}{f' ({place})' if place else ''}. "
            f"{reason} It is probably {self.amount(likely, column)}."
        )
        return Finding(
            "typo", message, self.address(row, column) | {"booklet": reads, "likely": likely, "place": place}
        )


@dataclass(frozen=True, eq=False)
class Comparison:
    """A cell that was not checked has NaN as its allowance. One that could not be worked out fails."""

    grid: Grid
    check: str
    computed: Floats
    allowed: Floats

    @cached_property
    def deviation(self) -> Floats:
        return self.grid.booklet - self.computed

    @cached_property
    def checked(self) -> Mask:
        return np.isfinite(self.grid.booklet) & np.isfinite(self.allowed)

    @cached_property
    def failed(self) -> Mask:
        return self.checked & ~(abs(self.deviation) <= self.allowed)

    @cached_property
    def share(self) -> Floats:
        """The deviation as a share of the allowance."""
        return np.where(self.checked, self.deviation / np.maximum(self.allowed, 1e-12), np.nan)

    def worst(self, among: Mask) -> tuple[int, int]:
        sizes = np.where(among, np.nan_to_num(abs(self.share)), -1)
        row, column = np.unravel_index(sizes.argmax(), sizes.shape)
        return int(row), int(column)

    def describe_worst(self, among: Mask) -> str:
        row, column = self.worst(among)
        return f"{self.grid.amount(self.deviation[row, column], column, '+')} in {self.grid.describe(row, column)}"


def count(number: int | np.integer, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
