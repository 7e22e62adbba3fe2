"""The flags that name a booklet's tables, and settle what their files cannot."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_FILE = {"type": click.Path(path_type=Path, readable=False), "metavar": "FILE"}
_SHEETS = {"metavar": "NAME", "multiple": True}

_TABLE_FLAGS: dict[str, dict[str, Any]] = {
    "kn_table": {**_FILE, "help": "A booklet's cross curves: CSV, text, a workbook, or hydro's JSON."},
    "hydrostatics_table": {**_FILE, "help": "Its hydrostatic table. It may be in the same workbook."},
    "kn_sheet": {**_SHEETS, "help": "The sheet of cross curves; * matches any text. Repeatable. Default: found."},
    "hydrostatics_sheet": {**_SHEETS, "help": "Likewise for the hydrostatics."},
    "columns": {
        "metavar": "HEADING=MEANING",
        "multiple": True,
        "help": 'What a column holds, as in "W=displacement", "column C=kn 30" or "KM2=ignore". Repeatable.',
    },
    "table_units": {"metavar": "UNITS", "help": "Where headings give none: metric, imperial, or a pair as in ft,lt."},
    "x_origin": {"metavar": "ap|midships|fp|X", "help": "What the tables measure LCB and LCF from."},
    "x_positive": {"metavar": "forward|aft", "help": "Which way they are positive."},
    "trim_positive": {"metavar": "stern|head", "help": "Which end is down at the tables' positive trims."},
    "assumed_kg": {"metavar": "Z", "help": 'The KG (m, or as "20 ft") of cross curves that give GZ and not KN.'},
}


def table_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the table flags, and hands those that were given to the command as `tables`."""

    @functools.wraps(command)
    def gather(**arguments: Any) -> Any:
        tables = {key: value for key in _TABLE_FLAGS if (value := arguments.pop(key)) not in (None, ())}
        return command(tables=tables, **arguments)

    decorated: Callable[..., Any] = gather
    for key, settings in reversed(_TABLE_FLAGS.items()):
        decorated = click.option(f"--{key.replace('_', '-')}", key, **settings)(decorated)
    return decorated
