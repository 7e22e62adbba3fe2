"""Flags and output that the commands share."""

import functools
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import hydro
from hydro.cli.console import complain
from hydro.errors import InputError

if TYPE_CHECKING:
    from hydro.geometry.hull import Hull
    from hydro.results import Result
    from hydro.stability.ship import Ship

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(path_type=Path, readable=False)

_HULL_FLAGS: dict[str, dict[str, Any]] = {
    "--units": {"metavar": "m|cm|mm|ft|in", "help": "The hull file's unit. Default: what it says, or else metres."},
    "--scale": {"type": float, "metavar": "F", "help": "From model to full scale."},
    "--forward": {"metavar": "AXIS", "help": "The file's axis that points forward. Default: +x."},
    "--up": {"metavar": "AXIS", "help": "The file's axis that points up. Default: +z."},
    "--baseline": {"metavar": "Z|keel", "help": "Height of the baseline, in the file's units. Default: 0."},
    "--centreplane": {"type": float, "metavar": "Y", "help": "To port, in the file's units. Default: detected."},
    "--mirror/--no-mirror": {"default": None, "help": "Whether the file holds one half. Default: detected."},
    "--ap": {"type": float, "metavar": "X", "help": "Aft perpendicular (m). Default: the hull's aft end."},
    "--fp": {"type": float, "metavar": "X", "help": "Forward perpendicular (m). Default: its forward end."},
    "--density": {"type": float, "metavar": "R", "help": "Of the water (t/m3). Default: 1.025."},
    "--shell-factor": {"type": float, "metavar": "F", "help": "Displacement over moulded displacement. Default: 1."},
    "--tessellation": {"type": float, "metavar": "M", "help": "Greatest gap (m) between a CAD surface and its mesh."},
    "--sheet": {"metavar": "NAME", "help": "The sheet of a workbook that holds the offsets."},
}


def options(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, in the order that --help lists them."""
    return lambda command: functools.reduce(lambda inner, each: each(inner), reversed(decorators), command)


def list_option(flag: str, text: str) -> Decorator:
    return click.option(flag, metavar="LIST", help=text)


def hull_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the hull flags, and hands those that were given to the command as `flags`."""
    keys = [flag.partition("/")[0][2:].replace("-", "_") for flag in _HULL_FLAGS]

    @functools.wraps(command)
    def gather(**arguments: Any) -> Any:
        flags = {key: value for key in keys if (value := arguments.pop(key)) is not None}
        return command(flags=flags, **arguments)

    return options(*(click.option(flag, **settings) for flag, settings in _HULL_FLAGS.items()))(gather)


def output_flags(forms: str = ".csv, .xlsx, .json, or a plot as .png, .svg or .pdf") -> Decorator:
    return options(
        click.option(
            "-o", "--output", "outputs", type=FILE, multiple=True, metavar="FILE", help=f"Write {forms}. Repeatable."
        ),
        click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the table."),
    )


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None], suffixes: Iterable[str] = ()) -> None:
    from hydro.report.output import RESULT_SUFFIXES, check_target

    sources = [source for source in inputs if source is not None and source.exists()]
    for output in outputs:
        check_target(output, suffixes or RESULT_SUFFIXES)
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError("this is an input, and would be overwritten", "Choose another name.", file=str(output))


def open_hull(path: Path, flags: dict[str, Any], outputs: Iterable[Path], suffixes: Iterable[str] = ()) -> "Hull":
    """Loads a hull. No output may be one of the files that it came from."""
    check_outputs(outputs, [path], suffixes)
    hull = hydro.load_hull(path, **flags)
    check_outputs(outputs, hull.sources, suffixes)
    return hull


def open_ship(
    path: Path | None,
    flags: dict[str, Any],
    tables: dict[str, Any],
    outputs: Iterable[Path],
    suffixes: Iterable[str] = (),
) -> "Ship":
    """Like `open_hull`, for a ship that may be tables alone."""
    check_outputs(outputs, [path], suffixes)
    ship = hydro.load_ship(path, **flags, **tables)
    check_outputs(outputs, [*ship.sources, *ship.conditions], suffixes)
    return ship


def deliver(result: "Result", outputs: Iterable[Path], as_json: bool) -> int:
    """Writes and prints a result, and gives the exit status."""
    from hydro.report.output import json_text, save
    from hydro.report.terminal import WIDTH, result_text

    faults = []
    for output in outputs:  # first, since a closed pipe ends the program
        try:
            save(result, output)
        except InputError as fault:
            faults.append(fault)
    width = max(shutil.get_terminal_size().columns, 60) if sys.stdout.isatty() else WIDTH
    try:
        sys.stdout.write(json_text(result) if as_json else f"{result_text(result, min(width, 160))}\n")
        sys.stdout.flush()
    finally:
        for warning in result.warnings:
            complain("warning", warning)
        for each in faults:
            complain("error", str(each))
    return 2 if faults else 0 if result.passed else 1
