"""The `hydro` command: parse, call, print. Commands import what they need when they run."""

import gc
import sys
from collections.abc import Sequence

import click

from hydro.cli import booklet, form, hulls, stability, study, verify
from hydro.cli.console import complain, use_console
from hydro.errors import InputError
from hydro.version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="hydro")
def hydro() -> None:
    """Stability data from a ship's hull. Metres, tonnes and degrees.

    \b
    A list is 10,20,30, the inclusive range 0:90:5, or both: 0:30:5,40:90:10.
    Exit status: 0 all passed, 1 a cell or criterion failed, 2 bad input.
    """


for _module in (form, hulls, stability, verify, booklet, study):
    for _command in _module.COMMANDS:
        hydro.add_command(_command)


def main(arguments: Sequence[str] | None = None) -> int:
    with use_console():
        try:
            return hydro.main(arguments, "hydro", standalone_mode=False, windows_expand_args=False) or 0
        except click.ClickException as error:
            error.show(sys.stderr)
            return 2
        except InputError as error:
            complain("error", str(error))
            return 2
        except MemoryError:
            complain("error", "there is not enough memory for this. Use a coarser mesh or a smaller table.")
            return 2
        except click.Abort:
            complain("stopped", "interrupted")
            return 130


def run() -> int:
    """`main` as a process of its own, which is mostly imports: many objects and no garbage."""
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()  # spares the interpreter's last collection
    return status
