"""The command that checks a booklet's tables."""

from pathlib import Path
from typing import Any

import click

import hydro
from hydro.cli.common import FILE, deliver, hull_flags, open_ship, output_flags
from hydro.cli.table_flags import table_flags


@click.command()
@click.argument("ship", type=FILE, required=False)
@click.option(
    "--tolerance",
    default="imo",
    metavar="imo|iacs|strict",
    help="imo takes the smaller of a paired allowance, iacs the greater, strict about a tenth. Default: imo.",
)
@table_flags
@output_flags(".csv, .xlsx, .json, a map of deviations as .png or .svg, or a report as .pdf")
@hull_flags
def verify(
    ship: Path | None,
    tolerance: str,
    tables: dict[str, Any],
    flags: dict[str, Any],
    outputs: tuple[Path, ...],
    as_json: bool,
) -> int:
    """Check a booklet's tables against the hull, or against themselves, and say why they differ."""
    return deliver(hydro.verify_tables(open_ship(ship, flags, tables, outputs), tolerance=tolerance), outputs, as_json)


COMMANDS = (verify,)
