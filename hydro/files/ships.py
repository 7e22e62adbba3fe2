"""Loads a ship from a hull file, a ship file, a booklet's tables, or several of them."""

import os
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from hydro.errors import InputError, in_file
from hydro.files.disk import Pathlike
from hydro.files.hull_file import is_ship_file, load_hull
from hydro.files.printed_tables import read_hydrostatics_table, read_kn_table
from hydro.files.table_options import TableOptions
from hydro.geometry.hull import Hull
from hydro.stability.ship import Ship


def load_ship(
    source: Pathlike | Hull | None = None,
    *,
    kn_table: Pathlike | None = None,
    hydrostatics_table: Pathlike | None = None,
    limits: Iterable[Pathlike] = (),
    **flags: Any,
) -> Ship:
    """A ship from a ship file (.toml), a hull or its file, or tables alone.

    `flags` are the hull flags and the options for reading tables. They and the tables take the place
    of a ship file's own. `limits` are files of the user's own criteria.
    """
    table_keys = {each.name for each in fields(TableOptions)}
    given = flags | {"kn_table": kn_table, "hydrostatics_table": hydrostatics_table}
    tables = {
        key: value for key, value in given.items() if value is not None and (key in table_keys or key not in flags)
    }
    flags = {key: value for key, value in flags.items() if value is not None and key not in table_keys}
    if isinstance(source, str | os.PathLike) and is_ship_file(Path(source)):
        from hydro.files.ship_file import read_ship_file

        content = read_ship_file(Path(source), flags)
        ship, tables = content.ship, content.tables | tables
    elif source is None:
        if not (first := kn_table or hydrostatics_table):
            raise InputError("there is no ship", "Name a hull or ship file, or give --kn-table.")
        ship = Ship(name=Path(first).stem)
    else:
        ship = Ship.of(source if isinstance(source, Hull) else load_hull(source, **flags))
    if flags and (ship.hull is None or isinstance(source, Hull)):
        raise InputError("this is for a hull file, and none is being read", "Leave it out.", next(iter(flags)))

    paths = {key: Path(tables.pop(key)) for key in ("kn_table", "hydrostatics_table") if key in tables}
    with in_file(source if isinstance(source, str | os.PathLike) else ""):
        options = TableOptions.checked(**tables)
    if path := paths.get("kn_table"):
        ship = replace(ship, kn_table=read_kn_table(path, options))
    if path := paths.get("hydrostatics_table"):
        ship = replace(ship, hydrostatics_table=read_hydrostatics_table(path, options))
    limit_files = [Path(each) for each in limits]
    for path in limit_files:
        from hydro.files.ship_file import read_limits

        ship = replace(ship, limits=(*ship.limits, *read_limits(path)))
    return replace(ship, sources=(*ship.sources, *paths.values(), *limit_files))
