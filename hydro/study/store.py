"""A study's finished work, in one SQLite database.

A transaction survives a kill or a full disk whole or not at all, and the database's lock, which ends with
the process that holds it, keeps a second run out.
"""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from hydro.errors import InputError
from hydro.geometry.variation import Variation
from hydro.results import Row
from hydro.study.tables import COLUMNS
from hydro.study.variant import Outcome

FORMAT = 1
_APPLICATION = int.from_bytes(b"hydr")
_SCHEMA = f"""
BEGIN;
CREATE TABLE notes (key TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE variants (
    inputs TEXT NOT NULL, point TEXT NOT NULL, final INTEGER NOT NULL, summary TEXT NOT NULL,
    kn BLOB, hydrostatics BLOB, criteria BLOB, limits BLOB,
    PRIMARY KEY (inputs, point)
);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Store:
    """A variant is found by its point, and by `inputs`: a hash of its parent, the settings and hydro's version."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def note(self, key: str) -> Any:
        found = self._database.execute("SELECT json FROM notes WHERE key = ?", [ascii(key)]).fetchone()
        return found and json.loads(found[0])

    def set_note(self, key: str, value: Any) -> None:
        with self._database:
            self._database.execute("REPLACE INTO notes VALUES (?, ?)", [ascii(key), json.dumps(value)])

    def missing(self, inputs: str, points: Iterable[Variation]) -> list[Variation]:
        done = {point for (point,) in self._database.execute(_FINAL_POINTS, [inputs])}
        return [point for point in points if not done or _spelled(point) not in done]

    def add(self, inputs: str, points: Sequence[Variation], outcomes: Sequence[Outcome]) -> None:
        rows = [
            (inputs, _spelled(point), each.final, json.dumps(each.summary), *map(each.tables.get, COLUMNS))
            for point, each in zip(points, outcomes, strict=True)
        ]
        with self._database:
            self._database.executemany("REPLACE INTO variants VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def summary(self, inputs: str, point: Variation) -> Row:
        return json.loads(self._value("summary", inputs, point))

    def lines(self, table: str, inputs: str, point: Variation) -> bytes:
        packed = self._value(table, inputs, point)
        return zlib.decompress(packed) if packed else b""

    def _value(self, column: str, inputs: str, point: Variation) -> Any:
        query = f"SELECT {column} FROM variants WHERE inputs = ? AND point = ?"
        return self._database.execute(query, [inputs, _spelled(point)]).fetchone()[0]


_FINAL_POINTS = "SELECT point FROM variants WHERE inputs = ? AND final"


def _spelled(point: Variation) -> str:
    return " ".join(map(repr, point))


@contextmanager
def open_store(path: Path | None) -> Iterator[Store]:
    """With no path, it is kept in memory."""
    try:
        with closing(sqlite3.connect(path or ":memory:", timeout=1.0)) as database:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            database.executescript("BEGIN EXCLUSIVE; COMMIT")
            application, version, tables = (
                database.execute(query).fetchone()[0]
                for query in ("PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master")
            )
            if tables and application != _APPLICATION:
                raise InputError("this is not the state of a hydro study", "Choose another folder.", file=str(path))
            if version > FORMAT:
                cause = f"it is in format {version}, and this hydro reads format {FORMAT}"
                raise InputError(cause, "Use a newer hydro, or another folder.", file=str(path))
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
            if not tables:
                database.executescript(_SCHEMA)
            yield Store(database)
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise _explained(error, str(path or "")) from None


def _explained(error: Exception, file: str) -> InputError:
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return InputError("another run is using this folder", "Wait for it to end, or choose another.", file=file)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return InputError(f"it is damaged ({error})", "Run the study into a new folder.", file=file)
    remedy = "Check the free space and that you may write there. The same command then resumes."
    return InputError(f"it cannot be written ({error})", remedy, file=file)
