"""A finished study, as Python sees it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from hydro.errors import InputError
from hydro.results import Row
from hydro.study.tables import parse_table

Columns = dict[str, np.ndarray]
Chunks = Callable[[], Iterable[bytes]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """Each table has an array for each column of its CSV file, ready for `pandas.DataFrame`. NaN marks a gap."""

    summary: Columns = field(repr=False)
    basis: Row = field(repr=False)
    warnings: tuple[str, ...]
    reused: int  # variants that an earlier run had finished
    _sources: dict[str, Chunks] = field(repr=False)

    @property
    def passed(self) -> bool:
        """False if a variant, a cell or a criterion failed."""
        return bool((self.summary["status"] == "ok").all() and np.all(self.summary.get("passed", True)))

    @cached_property
    def kn(self) -> Columns:
        return self._table("kn")

    @cached_property
    def hydrostatics(self) -> Columns:
        return self._table("hydrostatics")

    @cached_property
    def criteria(self) -> Columns:
        """Empty without a KG."""
        return self._table("criteria")

    @cached_property
    def limits(self) -> Columns:
        """Empty unless they were asked for."""
        return self._table("limits")

    def _table(self, name: str) -> Columns:
        return parse_table(self._sources[name]()) if name in self._sources else {}


class WrittenTable:
    """Reads a table from the disk only when it is wanted, since it may not fit in memory."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._written = self._stamp()

    def _stamp(self) -> tuple[int, int] | None:
        return (self._path.stat().st_size, self._path.stat().st_mtime_ns) if self._path.exists() else None

    def __call__(self) -> Iterator[bytes]:
        if self._stamp() != self._written:
            raise InputError("it has changed since this run", "Run the study again.", file=str(self._path))
        with self._path.open("rb") as stream:
            yield stream.readline()
            while lines := stream.readlines(2**20):
                yield b"".join(lines)
