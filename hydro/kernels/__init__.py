"""Compiled loops: arrays in, arrays and a status out. Nothing here raises.

Call them as `kernels.name`. Each is imported on first use, so that importing the layers above
does not load numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hydro.kernels.balance import march_rows, settle_cells
    from hydro.kernels.clip import measure_planes
    from hydro.kernels.rays import cast_rays
    from hydro.kernels.tree import build_tree

_MODULES = {
    "build_tree": "tree",
    "cast_rays": "rays",
    "march_rows": "balance",
    "measure_planes": "clip",
    "settle_cells": "balance",
}
__all__ = ["build_tree", "cast_rays", "march_rows", "measure_planes", "settle_cells"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(name)
    globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return globals()[name]
