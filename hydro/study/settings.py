"""What is computed for each variant."""

from dataclasses import dataclass
from typing import Any

from hydro import inputs
from hydro.errors import InputError, excerpt
from hydro.form.cross_curves import DEFAULT_HEELS
from hydro.geometry.hull import Hull
from hydro.study.study_file import Compute, values_of

DEFAULT_FRACTIONS = "0.1:0.9:0.05"
DEFAULT_REFERENCE = 0.7  # of the depth

_BOUNDS: dict[str, dict[str, float]] = {
    "draft": {},
    "displacement": {"low": 0},
    "draft_fraction": {"low": 0, "high": 2},  # superstructures may stand above the depth
    "displacement_fraction": {"low": 0, "high": 1},
}


@dataclass(frozen=True)
class Loads:
    """Drafts or displacements, or fractions of a hull's own depth or whole volume."""

    kind: str
    values: tuple[float, ...]

    def of(self, hull: Hull, depth: float) -> dict[str, Any]:
        """As the `drafts` or `displacements` argument for this hull."""
        unit = 1.0
        if self.kind == "draft_fraction":
            unit = depth
        elif self.kind == "displacement_fraction":
            unit = hull.body.volume * hull.tonnes_per_m3
        return {f"{self.kind.removesuffix('_fraction')}s": [unit * value for value in self.values]}

    def __str__(self) -> str:
        return {
            "draft": "a draft of {} m",
            "displacement": "a displacement of {} t",
            "draft_fraction": "a draft of {} × the depth",
            "displacement_fraction": "a displacement of {} × the whole buoyancy",
        }[self.kind].format(", ".join(f"{value:g}" for value in self.values))


@dataclass(frozen=True, kw_only=True)
class Settings:
    rows: Loads
    reference: Loads  # the one load of the summary
    heels: tuple[float, ...] | None
    trims: tuple[float, ...]
    fixed_trim: bool
    kg: float | None
    kg_fraction: float | None
    criteria: tuple[str, ...] | None
    flooding_angle: float | None
    limits: bool

    @property
    def has_kg(self) -> bool:
        return self.kg is not None or self.kg_fraction is not None

    @property
    def cells(self) -> int:
        return len(self.trims) * len(self.rows.values) * len(self.heels or DEFAULT_HEELS)

    @property
    def tables(self) -> list[str]:
        return ["kn", "hydrostatics", *["criteria"] * self.has_kg, *["limits"] * self.limits]


def settings_of(given: Compute) -> Settings:
    rows, reference = _loads(given, "{}s"), _loads(given, "reference_{}")
    _at_most_one(given, ["kg", "kg_fraction"])
    if given.kg_fraction is not None:
        inputs.number(given.kg_fraction, _place("kg_fraction"), high=5)
    if given.flooding_angle is not None:
        inputs.number(given.flooding_angle, _place("flooding_angle"), low=0, high=180)
    usual = Loads(rows.kind, (max(rows.values),)) if rows else Loads("draft_fraction", (DEFAULT_REFERENCE,))
    settings = Settings(
        rows=rows or Loads("draft_fraction", values_of(DEFAULT_FRACTIONS, "")),
        reference=reference or usual,
        heels=None if given.heels is None else values_of(given.heels, _place("heels"), low=-180, high=180),
        trims=(0.0,) if given.trims is None else values_of(given.trims, _place("trims")),
        fixed_trim=given.fixed_trim,
        kg=given.kg,
        kg_fraction=given.kg_fraction,
        criteria=_criteria(given.criteria),
        flooding_angle=given.flooding_angle,
        limits=given.limits,
    )
    for key in ("criteria", "flooding_angle"):
        if getattr(given, key) is not None and not (settings.has_kg or settings.limits):
            raise InputError("there is nothing to judge", "Add kg, kg_fraction or limits = true.", _place(key))
    inputs.check_cells(settings.cells)
    return settings


def _place(key: str) -> str:
    return f"[compute], {key}"


def _at_most_one(given: Compute, keys: list[str]) -> None:
    if len(used := [key for key in keys if getattr(given, key) is not None]) > 1:
        raise InputError(f"both {used[0]} and {used[1]} are given", "Keep one of them.", "[compute]")


def _loads(given: Compute, spelling: str) -> Loads | None:
    keys = {spelling.format(kind): kind for kind in _BOUNDS}
    _at_most_one(given, list(keys))
    for key, kind in keys.items():
        if getattr(given, key) is not None:
            return Loads(kind, values_of(getattr(given, key), _place(key), **_BOUNDS[kind]))
    return None


def _criteria(given: Any) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{excerpt(given)} is not allowed", 'Give sets as ["general", "weather"].', _place("criteria"))
    return tuple(names)
