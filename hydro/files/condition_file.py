"""A loading condition as TOML."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from hydro.files.ship_file import Heeling
from hydro.files.toml_file import Document, Name, NotNegative, Number, Section, read_toml
from hydro.stability.condition import Condition, Fill, Weight

Density = Annotated[float, Field(gt=0, le=25)]


class WeightEntry(Section):
    name: str = ""
    mass: Number
    lcg: Number | None = None
    tcg: Number = 0.0
    vcg: Number
    fsm: NotNegative = 0.0


class _Fill(Section):
    tank: Name
    percent: Annotated[float, Field(ge=0, le=100)]
    density: Density


class _ConditionFile(Document, Heeling):
    name: Name | None = None
    ice: Annotated[float, Field(ge=0, le=10)] | bool = False
    weights: list[WeightEntry] = []
    fills: list[_Fill] = []


def read_condition_file(path: Path) -> Condition:
    content = read_toml(path, _ConditionFile)
    return Condition(
        name=content.name or path.stem,
        weights=tuple(Weight(**each.model_dump()) for each in content.weights),
        fills=tuple(Fill(**each.model_dump()) for each in content.fills),
        ice=float(content.ice),
        particulars=content.model_dump(include=set(Heeling.model_fields), exclude_none=True),
    )
