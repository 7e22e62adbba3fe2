"""What every result has in common, so that one set of writers serves them all."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from hydro.version import __version__

JSON_FORMAT = 1

Row = dict[str, Any]

# Decimals that a unit gains for each tenfold drop in the hull's length.
_GAINED_DECIMALS = {"m": 1, "m²": 2, "m³": 2, "t": 2, "t/cm": 2, "t·m/cm": 3, "t·m": 3, "m⁴": 3}


class Figure(float):
    """A number with decimals of its own, for a column of unlike quantities."""

    decimals: int

    def __new__(cls, value: float, decimals: int) -> "Figure":
        figure = super().__new__(cls, value)
        figure.decimals = decimals
        return figure

    def __str__(self) -> str:
        return Column("", "").text(self)


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    unit: str = ""
    decimals: int = 3

    def text(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if plain(value) is None:
            return "-"
        decimals = getattr(value, "decimals", self.decimals)
        return f"{round(value, decimals) + 0.0:.{decimals}f}"


@dataclass(frozen=True)
class Table:
    """A result laid out for people. The first `stub` columns repeat where it is split to fit."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    stub: int = 1
    sheet: str = ""  # a short name; the title if empty
    notes: Sequence[str] = ()
    marked: frozenset[tuple[int, int]] = frozenset()  # row and column of cells that failed

    @classmethod
    def of_rows(cls, title: str, columns: Sequence[Column], rows: Sequence[Row], **layout: Any) -> "Table":
        return cls(title, columns, [[row[column.key] for column in columns] for row in rows], **layout)


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(ABC):
    """What every function gives: `rows`, the `basis` that repeats them, and `warnings`."""

    kind: ClassVar[str]
    title: ClassVar[str]

    basis: Row = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    @abstractmethod
    def rows(self) -> list[Row]:
        """The rows as JSON has them."""

    @property
    def passed(self) -> bool:
        """False if a cell, criterion or tolerance failed."""
        return True

    def to_dict(self) -> Row:
        """The whole result as JSON has it."""
        head = {"format": JSON_FORMAT, "kind": self.kind, "basis": self.basis, "warnings": self.warnings}
        return plain(head | self._extras()) | {"rows": self.rows}

    # The rest is for hydro's own writers.

    def _extras(self) -> Row:
        return {}

    @abstractmethod
    def _tables(self) -> list[Table]: ...

    def _sheets(self) -> list[Table]:
        """The tables of a workbook, which has room for more than a terminal."""
        return self._tables()

    def _flat_table(self) -> Table:
        """Everything in one table, for CSV."""
        rows = self.rows
        return Table.of_rows(self.title, [Column(key, key) for key in (rows[0] if rows else ())], rows)

    def _flat_lines(self) -> list[str]:
        """What the other tables say, for the head of a CSV file."""
        return []

    def _assumptions(self) -> list[tuple[str, str]]:
        """Labelled lines of the basis that are this kind's own."""
        return []

    def _conclusions(self) -> list[str]:
        """What to say after the tables."""
        return []

    def _basis_lines(self) -> list[tuple[str, str]]:
        return [*_source_lines(self.basis), *self._assumptions(), ("Program", f"hydro {__version__}")]


def quantities(title: str, columns: Sequence[Column], values: Row, sheet: str = "") -> Table:
    """A line for each quantity that has a value."""
    known = [column for column in columns if plain(values[column.key]) is not None]
    rows = [[column.heading, Figure(values[column.key], column.decimals), column.unit] for column in known]
    return Table(title, [Column(key, key.capitalize()) for key in ("quantity", "value", "unit")], rows, sheet=sheet)


def plain(value: Any) -> Any:
    """The value in JSON's types, with None for a missing number."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def rows_of(columns: dict[str, Any]) -> list[Row]:
    """JSON rows from arrays that broadcast against each other."""
    lists = []
    for array in np.broadcast_arrays(*columns.values()):
        if array.dtype.kind == "f":
            array = np.where(np.isfinite(array), (array + 0.0).astype(object), np.array(None))
        lists.append(array.ravel().tolist())
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]


def for_size(columns: Sequence[Column], length: float) -> list[Column]:
    """The columns with enough decimals for a boat or a model of this length."""
    decades = max(0, math.ceil(math.log10(25 / length)))
    return [replace(c, decimals=c.decimals + decades * _GAINED_DECIMALS.get(c.unit, 0)) for c in columns]


def figure(value: float, digits: int = 6) -> str:
    """A quantity for a sentence: thousands separated, no exponent, no idle zeros."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value + 0.0:,.{digits}g}"


def describe_trim(trim: float) -> str:
    return "even keel" if trim == 0 else f"trim {trim:g} m (by the {'stern' if trim > 0 else 'head'})"


def _source_lines(basis: Row) -> list[tuple[str, str]]:
    if "frame" not in basis:
        return []
    frame = basis["frame"]
    source = basis["hull_file"] or "a mesh in memory"
    if basis["hull_sha256"]:
        source += f", SHA-256 {basis['hull_sha256'][:16]}"
    scale = f", scaled by {frame['scale']:g}" if frame["scale"] != 1 else ""
    return [
        ("Hull", f"{source}, {basis['triangles']:,} triangles"),
        (
            "Frame",
            f"file in {frame['units']}{scale}, forward {frame['forward']}, up {frame['up']}, baseline at "
            f"{frame['baseline']:g}, centreplane at {frame['centreplane']:g}; "
            f"AP at x = {basis['ap_m']:.3f} m, FP at x = {basis['fp_m']:.3f} m",
        ),
        ("Repairs", "; ".join(basis["repairs"]) or "none"),
        *([("Counted", "; ".join(basis["counted"]))] if basis["counted"] else []),
        ("Water", f"density {basis['density_t_m3']:g} t/m³, shell factor {basis['shell_factor']:g}"),
    ]


_ASCII = str.maketrans(
    {"°": " deg", "²": "2", "³": "3", "⁴": "4", "·": "*", "−": "-", "×": "x", "≥": ">=", "≤": "<=", "–": "-"}
)
_GREEK_SYMBOL = re.compile(r"(?<![^\W\d])[φΔλ](?![^\W\d_a-z])")


def plain_ascii(text: str) -> str:
    """Our own symbols spelled out, for where only ASCII is safe. Words in any script are kept."""
    names = {"φ": "phi", "Δ": "Displ", "λ": "lambda"}
    return _GREEK_SYMBOL.sub(lambda symbol: names[symbol[0]], text).translate(_ASCII)


def printable(text: str) -> str:
    """Text that cannot move a terminal's cursor or reverse its direction."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]", "?", text)
