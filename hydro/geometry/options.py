"""The hull flags, checked."""

from dataclasses import dataclass
from typing import Any

from hydro import inputs
from hydro.errors import InputError
from hydro.geometry.frame import axis_name, unit_name


@dataclass(frozen=True, kw_only=True)
class HullOptions:
    """None means that the program decides, and says what it decided."""

    units: str | None = None
    scale: float = 1.0
    forward: str = "+x"
    up: str = "+z"
    baseline: float | str | None = None
    centreplane: float | None = None
    mirror: bool | None = None
    ap: float | None = None
    fp: float | None = None
    density: float = 1.025
    shell_factor: float = 1.0
    tessellation: float | None = None  # metres at full scale, between a CAD surface and its mesh
    sheet: str | None = None  # of a workbook of offsets

    @classmethod
    def checked(cls, **given: Any) -> "HullOptions":
        options = cls(**{key: _CHECKS[key](value, key) for key, value in given.items() if value is not None})
        if options.forward[1] == options.up[1]:
            raise InputError(
                f"forward ({options.forward}) and up ({options.up}) lie on one axis",
                "Give both --forward and --up, on different axes.",
            )
        return options


def _baseline(value: Any, name: str) -> float | str:
    return "keel" if str(value).strip().lower() == "keel" else inputs.number(value, f"{name} (a height, or keel)")


_CHECKS: dict[str, Any] = {
    "units": lambda value, name: unit_name(value),
    "scale": lambda value, name: inputs.positive(value, name, high=1e6),
    "forward": axis_name,
    "up": axis_name,
    "baseline": _baseline,
    "centreplane": inputs.number,
    "mirror": lambda value, name: bool(value),
    "ap": inputs.number,
    "fp": inputs.number,
    "density": inputs.density_of,
    "shell_factor": lambda value, name: inputs.number(value, name, low=0.5, high=1.5),
    "tessellation": lambda value, name: inputs.number(value, name, low=1e-6, high=1.0),
    "sheet": lambda value, name: str(value),
}
