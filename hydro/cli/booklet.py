"""The booklet command."""

from pathlib import Path
from typing import Any

import click

import hydro
from hydro.cli.common import FILE, check_outputs, deliver, hull_flags, list_option, output_flags
from hydro.cli.stability import criteria_option, open_judged_ship
from hydro.errors import InputError

_FORMS = (".pdf", ".xlsx", ".json")


@click.command()
@click.argument("ship", type=FILE)
@click.option(
    "--condition", "files", type=FILE, multiple=True, metavar="FILE", help="Repeatable. Default: the ship file's."
)
@criteria_option
@list_option("--drafts", "Rows of the hydrostatics.")
@list_option("--displacements", "Rows of the cross curves and limits.")
@list_option("--trims", "Upright trims (m), positive by the stern. Default: 0.")
@click.option("--free-surface", default="constant", metavar="constant|shift", help="Default: constant.")
@output_flags("the booklet as .pdf, its tables as .xlsx, or its verdicts as .json")
@hull_flags
def booklet(
    ship: Path, files: tuple[Path, ...], flags: dict[str, Any], outputs: tuple[Path, ...], as_json: bool, **asked: Any
) -> int:
    """The stability booklet."""
    if not outputs and not as_json:
        raise InputError("there is no file to write the booklet to", "Give -o booklet.pdf.")
    check_outputs(outputs, files, _FORMS)
    loaded = open_judged_ship(ship, flags, {}, outputs, asked, _FORMS)
    conditions = [hydro.load_condition(file) for file in files] or None
    return deliver(hydro.make_booklet(loaded, conditions, **asked), outputs, as_json)


COMMANDS = (booklet,)
