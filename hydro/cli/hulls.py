"""The commands about hull files themselves."""

from pathlib import Path
from typing import Any

import click

import hydro
from hydro.cli.common import FILE, check_outputs


@click.command()
@click.argument("shape")
@click.option("--length", type=float, metavar="M", help="Between perpendiculars.")
@click.option("--breadth", type=float, metavar="M", help="Over all.")
@click.option("--depth", type=float, metavar="M", help="Amidships.")
@click.option("--draft", type=float, metavar="M", help="The design draft of a wigley or cargo hull.")
@click.option("--hull-breadth", type=float, metavar="M", help="Of one of a catamaran's hulls.")
@click.option("--resolution", type=int, metavar="N", help="Divisions along the length.")
@click.option(
    "-o", "--output", "outputs", type=FILE, multiple=True, required=True, metavar="FILE",
    help="Write .stl, .obj, .ply, .off, .glb or .3mf. Repeatable.",
)  # fmt: skip
def make(shape: str, outputs: tuple[Path, ...], **sizes: Any) -> int:
    """A parametric hull. SHAPE is box, wigley, cargo or catamaran."""
    from hydro.files.hull_file import MESH_SUFFIXES

    check_outputs(outputs, [], MESH_SUFFIXES)
    hull = hydro.make_hull(shape, **sizes)
    for output in outputs:
        hydro.save(hull, output)
    print(f"{hull.file}: {len(hull.mesh.faces):,} triangles")
    print(f"Its perpendiculars are --ap {hull.ap:g} --fp {hull.fp:g}")
    return 0


COMMANDS = (make,)
