"""Stability data from a ship's hull. Metres, tonnes and degrees; x forward, y to port, z up.

`__all__` is the public API. Names load on first use, which keeps the command quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hydro.errors import InputError
from hydro.version import __version__

if TYPE_CHECKING:
    from hydro.files.conditions import load_condition
    from hydro.files.hull_file import load_hull
    from hydro.files.incline_file import load_inclining_test
    from hydro.files.ships import load_ship
    from hydro.form.bonjean import bonjean
    from hydro.form.check import check_hull
    from hydro.form.cross_curves import cross_curves
    from hydro.form.hydrostatics import hydrostatics
    from hydro.geometry.hull import Hull
    from hydro.geometry.shapes import make_hull
    from hydro.geometry.variation import vary_hull
    from hydro.report.booklet import make_booklet
    from hydro.report.output import save
    from hydro.results import Result
    from hydro.stability.gz import gz_curve
    from hydro.stability.incline import incline
    from hydro.stability.limits import limiting_kg
    from hydro.stability.tanks import tank_tables
    from hydro.study.run import run_study
    from hydro.verify.tables import verify_tables

_MODULES = {
    "Hull": "geometry.hull",
    "Result": "results",
    "bonjean": "form.bonjean",
    "check_hull": "form.check",
    "cross_curves": "form.cross_curves",
    "gz_curve": "stability.gz",
    "hydrostatics": "form.hydrostatics",
    "incline": "stability.incline",
    "limiting_kg": "stability.limits",
    "load_inclining_test": "files.incline_file",
    "load_condition": "files.conditions",
    "load_hull": "files.hull_file",
    "load_ship": "files.ships",
    "make_booklet": "report.booklet",
    "make_hull": "geometry.shapes",
    "run_study": "study.run",
    "save": "report.output",
    "tank_tables": "stability.tanks",
    "vary_hull": "geometry.variation",
    "verify_tables": "verify.tables",
}

__all__ = [
    "Hull",
    "InputError",
    "Result",
    "__version__",
    "bonjean",
    "check_hull",
    "cross_curves",
    "gz_curve",
    "hydrostatics",
    "incline",
    "limiting_kg",
    "load_condition",
    "load_hull",
    "load_inclining_test",
    "load_ship",
    "make_booklet",
    "make_hull",
    "run_study",
    "save",
    "tank_tables",
    "vary_hull",
    "verify_tables",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'hydro' has no attribute '{name}'")
    globals()[name] = getattr(import_module(f"hydro.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
