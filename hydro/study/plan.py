"""A study, checked and spelled out, before any hull is read."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from hydro.errors import InputError, excerpt, in_file
from hydro.files.disk import Pathlike
from hydro.files.hull_file import is_ship_file
from hydro.files.toml_file import check_keys, read_toml, validated
from hydro.geometry.options import HullOptions
from hydro.geometry.variation import Variation
from hydro.stability.criteria import choose_sets
from hydro.stability.ship import Ship
from hydro.study.parents import Parent, digest, find_parents
from hydro.study.points import choose_points
from hydro.study.settings import Settings, settings_of
from hydro.study.study_file import Compute, StudyFile

MAX_STUDY_CELLS = 100_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Each parent gets every point. Variants are numbered from 1 in that order."""

    name: str | None
    file: Path | None
    parents: list[Parent]
    varied: tuple[str, ...]
    points: list[Variation]
    sample: dict[str, int] | None
    settings: Settings

    @property
    def count(self) -> int:
        return len(self.parents) * len(self.points)

    @property
    def title(self) -> str:
        return self.name or (self.file.stem if self.file else "study")

    @property
    def signature(self) -> str:
        """The same for two plans that ask for the same, whatever their hull files hold."""
        hulls = [(parent.label, parent.fingerprint([])) for parent in self.parents]
        return digest([hulls, repr(self.points), self.settings])


def make_plan(study: Pathlike | Mapping[str, Any], flags: dict[str, Any], outputs: set[Path]) -> Plan:
    """Hull `flags` take the place of the study's own. No pattern matches one of the `outputs`."""
    if isinstance(study, Mapping):
        file, content = None, validated(_as_toml(study), StudyFile)
    elif isinstance(study, str | os.PathLike):
        file = Path(study)
        content = read_toml(file, StudyFile)
    else:
        raise InputError(f"a {type(study).__name__} is not a study", "Give a study file, or a dictionary of its keys.")
    with in_file(file or ""):
        settings = settings_of(content.compute or Compute())
        flags = _hull_flags((content.hull or {}) | {key: value for key, value in flags.items() if value is not None})
        folder, ignored = (file.parent, outputs | {file.resolve()}) if file else (Path(), outputs)
        parents = find_parents(content.hulls, content.shapes or [], flags, folder, ignored)
        varied, points = choose_points(content, len(parents))
        if (cells := len(parents) * len(points) * settings.cells) > MAX_STUDY_CELLS:
            raise InputError(
                f"the study has {cells:,} KN cells, and the limit is {MAX_STUDY_CELLS:,}",
                "Use fewer variants, rows or heels.",
            )
        if not any(map(_may_have_own_criteria, parents)):
            choose_sets(Ship(name=""), settings.criteria)
    sample = content.sample.model_dump() if content.sample else None
    return Plan(
        name=content.name, file=file, parents=parents, varied=varied, points=points, sample=sample, settings=settings
    )


def _as_toml(value: Any) -> Any:
    """numpy's values and tuples in the types that the schema knows."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _as_toml(item) for key, item in value.items()}
    return [_as_toml(item) for item in value] if isinstance(value, list | tuple) else value


def _hull_flags(given: dict[str, Any]) -> dict[str, Any]:
    check_keys(given, [each.name for each in fields(HullOptions)], "[hull]")
    for key, value in given.items():
        if isinstance(value, bool) != (key == "mirror") or isinstance(value, list | dict):
            wanted = "true or false" if key == "mirror" else "a number or a word"
            raise InputError(f"{excerpt(value)} is not allowed", f"Give {wanted}.", f"[hull], {key}")
    checked = HullOptions.checked(**given)
    return {key: getattr(checked, key) for key in given}


def _may_have_own_criteria(parent: Parent) -> bool:
    return bool(parent.source.limits) if isinstance(parent.source, Ship) else is_ship_file(parent.source)
