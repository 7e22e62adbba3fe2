"""The commands that need only a hull: kn, hydrostatics, bonjean."""

from pathlib import Path
from typing import Any

import click

import hydro
from hydro.cli.common import FILE, deliver, hull_flags, list_option, open_hull, options, output_flags

row_options = options(
    list_option("--displacements", "Rows, in tonnes."),
    list_option("--drafts", "Rows, in metres amidships."),
    list_option("--trims", "Upright trims (m), positive by the stern. Default: 0."),
)


@click.command()
@click.argument("ship", type=FILE)
@row_options
@list_option("--heels", "Degrees, positive to starboard, from -180 to 180.")
@click.option("--fixed-trim", is_flag=True, help="Hold the upright trim while heeling. Default: free trim.")
@click.option("--lcg", type=float, metavar="X", help="One LCG (m) for all rows, instead of --trims.")
@click.option(
    "--vcg", type=float, default=0.0, metavar="Z", help="The VCG (m) assumed for the trim balance. Default: 0."
)
@click.option("--max-error", type=float, metavar="M", help="Add rows until linear interpolation is within M metres.")
@click.option("--damage", metavar="CASE", help="The cross curves of one of the ship file's damage cases.")
@output_flags()
@hull_flags
def kn(ship: Path, flags: dict[str, Any], outputs: tuple[Path, ...], as_json: bool, **asked: Any) -> int:
    """Cross curves: KN by displacement and heel."""
    return deliver(hydro.cross_curves(open_hull(ship, flags, outputs), estimate_error=True, **asked), outputs, as_json)


@click.command()
@click.argument("ship", type=FILE)
@row_options
@output_flags()
@hull_flags
def hydrostatics(ship: Path, flags: dict[str, Any], outputs: tuple[Path, ...], as_json: bool, **asked: Any) -> int:
    """The hydrostatic table."""
    return deliver(hydro.hydrostatics(open_hull(ship, flags, outputs), **asked), outputs, as_json)


@click.command()
@click.argument("ship", type=FILE)
@list_option("--stations", "x in metres. Default: 21 from AP to FP.")
@list_option("--drafts", "Metres over the baseline.")
@output_flags()
@hull_flags
def bonjean(ship: Path, flags: dict[str, Any], outputs: tuple[Path, ...], as_json: bool, **asked: Any) -> int:
    """Section area, moment and girth by station and draft."""
    return deliver(hydro.bonjean(open_hull(ship, flags, outputs), **asked), outputs, as_json)


COMMANDS = (kn, hydrostatics, bonjean)
