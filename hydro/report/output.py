"""Writes a result or a hull in the form that a file's extension asks for."""

import json
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from hydro.errors import InputError, in_file
from hydro.files.disk import Pathlike, write_whole
from hydro.files.hull_file import MESH_SUFFIXES, mesh_bytes
from hydro.files.result_csv import csv_bytes
from hydro.files.result_xlsx import xlsx_bytes
from hydro.geometry.hull import Hull
from hydro.results import Result

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
RESULT_SUFFIXES = (".csv", ".xlsx", ".json", *PLOT_SUFFIXES)

# Named, not imported: matplotlib is loaded only for a plot.
_DRAWINGS = {
    "kn": ("form_plots", "cross_curves_drawing"),
    "hydrostatics": ("form_plots", "hydrostatics_drawing"),
    "bonjean": ("form_plots", "bonjean_drawing"),
    "check": ("hull_plots", "check_drawing"),
    "gz": ("gz_plots", "gz_drawing"),
    "limits": ("stability_plots", "limits_drawing"),
    "tanks": ("stability_plots", "tanks_drawing"),
    "incline": ("stability_plots", "incline_drawing"),
    "verify": ("verify_plots", "verify_drawing"),
}
_DOCUMENTS = {"verify": ("verify_report", "verify_pdf"), "booklet": ("booklet_pdf", "booklet_pdf")}


def save(result: Result | Hull, path: Pathlike) -> None:
    """Writes a result as .csv, .xlsx, .json or a plot (.png, .svg, .pdf), or a hull as a mesh.

    The file is written whole or not at all.
    """
    target = Path(path)
    check_target(target, MESH_SUFFIXES if isinstance(result, Hull) else RESULT_SUFFIXES)
    with in_file(target):
        write_whole(target, _content(result, target.suffix.lower()))


def check_target(path: Path, suffixes: Iterable[str]) -> None:
    """Refuses a file that could not be written, before the work is done."""
    with in_file(path):
        if path.suffix.lower() not in suffixes:
            raise InputError("this output cannot take that form", f"End its name in one of {' '.join(suffixes)}.")
        try:
            is_folder, has_folder = path.is_dir(), path.parent.is_dir()
        except OSError as error:
            raise InputError(f"it cannot be written ({error.strerror})", "Choose another name.") from None
        if is_folder:
            raise InputError("this is a folder", "Name a file to write.")
        if not has_folder:
            raise InputError("its folder does not exist", "Create the folder, or choose another.")


def json_text(result: Result) -> str:
    """A line for each row: short to read, and quick to write for a large table."""
    content = result.to_dict()
    rows = ",\n  ".join(json.dumps(row, allow_nan=False) for row in content.pop("rows"))
    return f'{json.dumps(content, indent=1, allow_nan=False)[:-2]},\n "rows": [\n  {rows}\n ]\n}}\n'


def _maker(module: str, name: str) -> Any:
    return getattr(import_module(f"hydro.report.{module}"), name)


def _content(result: Result | Hull, suffix: str) -> bytes:
    if isinstance(result, Hull):
        return mesh_bytes(result.mesh, suffix)
    if suffix == ".pdf" and result.kind in _DOCUMENTS:
        return _maker(*_DOCUMENTS[result.kind])(result)
    if suffix in PLOT_SUFFIXES:
        from hydro.report.drawing import render

        if result.kind not in _DRAWINGS:
            raise InputError("this result has no picture", "End the name in .pdf or .xlsx.")
        return render(_maker(*_DRAWINGS[result.kind])(result), suffix[1:], result)
    if suffix == ".json":
        return json_text(result).encode("ascii")
    return csv_bytes(result) if suffix == ".csv" else xlsx_bytes(result)
