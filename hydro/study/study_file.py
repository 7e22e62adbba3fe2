"""The keys of a study, as a file or a dictionary has them."""

from typing import Annotated, Any

from pydantic import Field

from hydro import inputs
from hydro.errors import InputError, excerpt
from hydro.files.toml_file import Document, Name, Number, Positive, Section

Values = Any  # a number, a list, or text such as "0:90:5"; `values_of` checks it


class Shape(Section):
    shape: Name
    name: Name | None = None
    length: Positive | None = None
    breadth: Positive | None = None
    depth: Positive | None = None
    draft: Positive | None = None
    hull_breadth: Positive | None = None
    resolution: int | None = None


class Vary(Section):
    length_scale: Values = None
    breadth_scale: Values = None
    depth_scale: Values = None
    cp_change: Values = None
    lcb_change: Values = None


class Sample(Section):
    points: Annotated[int, Field(ge=1)]
    seed: int = 0


class Compute(Section):
    drafts: Values = None
    displacements: Values = None
    draft_fractions: Values = None
    displacement_fractions: Values = None
    heels: Values = None
    trims: Values = None
    fixed_trim: bool = False
    reference_draft: Number | None = None
    reference_displacement: Positive | None = None
    reference_draft_fraction: Positive | None = None
    reference_displacement_fraction: Positive | None = None
    kg: Number | None = None
    kg_fraction: Positive | None = None
    criteria: Any = None
    flooding_angle: Number | None = None
    limits: bool = False


class StudyFile(Document):
    name: Name | None = None
    hulls: Any = None
    shapes: list[Shape] | None = None
    hull: dict[str, Any] | None = None
    vary: Vary | None = None
    sample: Sample | None = None
    variants: list[Vary] | None = None
    compute: Compute | None = None


def values_of(given: Values, place: str, **bounds: float) -> tuple[float, ...]:
    """Checked numbers, without repeats."""
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, bool | dict) or (isinstance(each, str) and each is not given):
            remedy = 'Give a number, a list such as [1, 2.5], or a range in quotes such as "0:90:5".'
            raise InputError(f"{excerpt(each)} is not allowed here", remedy, place)
    return tuple(dict.fromkeys(inputs.numbers(given, place, **bounds).tolist()))
