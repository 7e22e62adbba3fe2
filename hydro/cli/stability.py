"""The commands about a loaded ship: gz, limits, tanks, incline."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import hydro
from hydro.cli.common import (
    FILE,
    check_outputs,
    deliver,
    hull_flags,
    list_option,
    open_hull,
    open_ship,
    options,
    output_flags,
)
from hydro.cli.form import row_options
from hydro.cli.table_flags import table_flags

if TYPE_CHECKING:
    from hydro.stability.ship import Ship

Flags = dict[str, Any]

criteria_option = click.option(
    "--criteria",
    metavar="SET,...",
    help="general (default), weather, passenger, grain, timber, fishing, supply, container, pontoon, wide; "
    "for gz --damage, marpol (default), loadline, solas, solas-passenger, solas-roro; or a .toml file of limits.",
)
curve_options = options(
    criteria_option,
    click.option("--flooding-angle", type=float, metavar="DEG", help="Where an opening floods, if the ship has none."),
    click.option("--from-tables", is_flag=True, help="Use the ship file's tables, though it has a hull."),
    click.option("--km", type=float, metavar="Z", help="KM (m), in place of a hydrostatic table."),
    click.option("--integration", metavar="smooth|trapezoid", help="Between a table's heels. Default: smooth."),
)


def open_judged_ship(
    path: Path | None,
    flags: Flags,
    tables: Flags,
    outputs: tuple[Path, ...],
    asked: Flags,
    suffixes: tuple[str, ...] = (),
) -> "Ship":
    """Loads the ship with any files of limits among `asked["criteria"]`, and puts their sets in their place."""
    names = [name.strip() for name in (asked["criteria"] or "").split(",")]
    files = [name for name in names if name.lower().endswith(".toml")]
    ship = open_ship(path, flags, tables | {"limits": files}, outputs, suffixes)
    if files:
        asked["criteria"] = [name for name in names if name not in files] + [limit.group for limit in ship.limits]
    if "from_tables" in asked:
        asked["from_tables"] |= "kn_table" in tables
    return ship


@click.command()
@click.argument("ship", type=FILE, required=False)
@click.option("--condition", type=FILE, metavar="FILE", help="A condition file, or a weight list as CSV or a workbook.")
@click.option("--displacement", type=float, metavar="T", help="With --kg, in place of a condition.")
@click.option("--kg", type=float, metavar="Z", help="Solid, over the baseline (m).")
@click.option("--lcg", type=float, metavar="X", help="Default: that of even keel.")
@click.option("--tcg", type=float, metavar="Y", help="To port (m). Default: 0.")
@click.option("--fsm", type=float, metavar="TM", help="Free-surface moment (t.m). Default: 0.")
@click.option("--trim", type=float, metavar="M", help="By the stern, in place of an LCG.")
@list_option("--heels", "Degrees to show. The verdict does not depend on them.")
@click.option("--free-surface", default="constant", metavar="constant|shift", help="Default: constant.")
@click.option("--ice", flag_value=1.0, type=float, default=None, help="Add the standard ice allowance.")
@click.option("--damage", metavar="CASE", help="One of the ship file's damage cases.")
@curve_options
@output_flags()
@table_flags
@hull_flags
def gz(
    ship: Path | None,
    condition: Path | None,
    flags: Flags,
    tables: Flags,
    outputs: tuple[Path, ...],
    as_json: bool,
    **asked: Any,
) -> int:
    """The GZ curve of a loading, and its verdict."""
    check_outputs(outputs, [condition])
    loading = None if condition is None else hydro.load_condition(condition)
    loaded = open_judged_ship(ship, flags, tables, outputs, asked)
    return deliver(hydro.gz_curve(loaded, loading, **asked), outputs, as_json)


@click.command()
@click.argument("ship", type=FILE, required=False)
@row_options
@curve_options
@output_flags()
@table_flags
@hull_flags
def limits(
    ship: Path | None, flags: Flags, tables: Flags, outputs: tuple[Path, ...], as_json: bool, **asked: Any
) -> int:
    """The greatest KG and least GM that meet the criteria."""
    loaded = open_judged_ship(ship, flags, tables, outputs, asked)
    return deliver(hydro.limiting_kg(loaded, **asked), outputs, as_json)


@click.command()
@click.argument("ship", type=FILE)
@click.option("--tank", "names", metavar="NAME", multiple=True, help="Repeatable. Default: all.")
@list_option("--soundings", "Metres over each tank's bottom.")
@list_option("--percents", "Of each tank's capacity.")
@output_flags()
@hull_flags
def tanks(
    ship: Path, names: tuple[str, ...], flags: Flags, outputs: tuple[Path, ...], as_json: bool, **asked: Any
) -> int:
    """Each tank's capacity, centres and free surface by level."""
    return deliver(hydro.tank_tables(open_hull(ship, flags, outputs), tanks=list(names), **asked), outputs, as_json)


@click.command()
@click.argument("ship", type=FILE, required=False)
@click.option("--test", type=FILE, required=True, metavar="FILE", help="The weight shifts and readings (.toml).")
@output_flags()
@table_flags
@hull_flags
def incline(
    ship: Path | None, test: Path, flags: Flags, tables: Flags, outputs: tuple[Path, ...], as_json: bool
) -> int:
    """GM, KG and lightship from an inclining test."""
    check_outputs(outputs, [test])
    record = hydro.load_inclining_test(test)
    loaded = open_ship(ship, flags, tables, outputs) if ship or tables or flags else None
    return deliver(hydro.incline(record, loaded), outputs, as_json)


COMMANDS = (gz, limits, tanks, incline)
