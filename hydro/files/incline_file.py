"""The record of an inclining test."""

import hashlib
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from hydro.errors import InputError
from hydro.files.condition_file import Density, WeightEntry
from hydro.files.disk import Pathlike, read_bytes
from hydro.files.toml_file import Document, Name, NotNegative, Number, Positive, Section, read_toml
from hydro.stability.condition import Weight
from hydro.stability.incline import IncliningTest


class _Shift(Section):
    mass: Positive
    distance: Number
    deflections: list[Number]


class _TestFile(Document):
    name: Name | None = None
    displacement: Positive | None = None
    draft: Number | None = None
    trim: Number | None = None
    density: Density | None = None
    km: Positive | None = None
    lcg: Number | None = None
    fsm: NotNegative | None = None
    pendulums: Annotated[list[Positive], Field(min_length=1)]
    shifts: Annotated[list[_Shift], Field(min_length=1)]
    corrections: list[WeightEntry] = []


def load_inclining_test(path: Pathlike) -> IncliningTest:
    """An inclining test's file (.toml)."""
    file = Path(path)
    content = read_toml(file, _TestFile)
    for number, shift in enumerate(content.shifts, start=1):
        place = f"[[shifts]] {number}"
        if len(shift.deflections) != len(content.pendulums):
            cause = f"it has {len(shift.deflections)} deflections for {len(content.pendulums)} pendulums"
            raise InputError(cause, "Give one for each.", place, str(file))
        if (np.abs(shift.deflections) > 0.25 * np.array(content.pendulums)).any():
            raise InputError("a deflection is over a quarter of its pendulum", "Give both in metres.", place, str(file))
    return IncliningTest(
        name=content.name or file.stem,
        file=file.name,
        sha256=hashlib.sha256(read_bytes(file)).hexdigest(),
        lengths=np.array(content.pendulums),
        moments=np.cumsum([shift.mass * shift.distance for shift in content.shifts]),
        deflections=np.array([shift.deflections for shift in content.shifts]),
        given=content.model_dump(
            include={"displacement", "draft", "trim", "density", "km", "lcg", "fsm"}, exclude_none=True
        ),
        corrections=tuple(Weight(**each.model_dump()) for each in content.corrections),
    )
