"""The commands about hull files themselves."""

from pathlib import Path
from typing import Any

import click

import hydro
from hydro.cli.common import FILE, check_outputs, deliver, hull_flags, open_hull, output_flags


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


@click.command()
@click.argument("ship", type=FILE)
@output_flags("the closed mesh (.stl, .obj, .ply, .off, .glb, .3mf), a picture (.png, .svg, .pdf) or .json")
@hull_flags
def check(ship: Path, flags: dict[str, Any], outputs: tuple[Path, ...], as_json: bool) -> int:
    """How a hull file was read and repaired."""
    from hydro.files.hull_file import MESH_SUFFIXES
    from hydro.report.output import RESULT_SUFFIXES

    hull = open_hull(ship, flags, outputs, (*MESH_SUFFIXES, *RESULT_SUFFIXES))
    meshes = [output for output in outputs if output.suffix.lower() in MESH_SUFFIXES]
    for output in meshes:
        hydro.save(hull, output)
    return deliver(hydro.check_hull(hull), [output for output in outputs if output not in meshes], as_json)


COMMANDS = (check, make)
