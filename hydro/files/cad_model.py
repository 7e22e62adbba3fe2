"""An IGES or STEP file as OpenCASCADE shapes, with every entity that it could not convert brought to light."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_Reader

from hydro.errors import InputError
from hydro.files.cad_syntax import bare_step
from hydro.geometry.frame import METRES

_AGAIN = "Repair it in the program that made it, or export the hull as a mesh."
_IGES_SURFACES = {114, 118, 120, 122, 128, 140, 143, 144, 186, 510, 514}
_IGES_PRIMITIVES = {150, 152, 154, 156, 158, 160, 162, 164, 168, 180, 184, 430}  # solids that OpenCASCADE skips
_STEP_FACES = ("StepShape_AdvancedFace", "StepShape_FaceSurface")


@dataclass(frozen=True)
class Model:
    shape: Any  # in millimetres
    units: str | None  # the file's, or "mm" for one that hydro lacks
    warnings: list[str]


def load_model(path: str, kind: str, *, trim_in_space: bool = False) -> Model:
    """`trim_in_space` trims IGES surfaces by their 3D curves, whichever the file prefers."""
    text = Path(path).read_text(encoding="latin-1")
    reader = IGESControl_Reader() if kind == "iges" else STEPControl_Reader()
    if kind == "iges":
        reader.SetReadVisible(True)
        Interface_Static.SetIVal_s("read.surfacecurve.mode", 3 if trim_in_space else 0)
    if reader.ReadFile(path) != IFSelect_RetDone:
        raise InputError(f"it is damaged or not {kind.upper()}", "Export or copy it again.")
    model = reader.Model()
    # OCP's look-ups by entity find nothing in some versions, so entities are held here and known by identity.
    entities = [model.Value(number) for number in range(1, model.NbEntities() + 1)]
    labels = _labels(text, kind, len(entities))
    for number, entity in enumerate(entities, start=1):
        if _is_geometry(entity, kind) and (check := model.Check(number, True)).HasFailed():
            raise InputError(f"it cannot be read ({check.CFail(1).strip()})", _AGAIN, labels[number - 1])

    reader.TransferRoots()
    process = reader.WS().TransferReader().TransientProcess()
    outcomes = {id(process.Mapped(index)): process.MapItem(index) for index in range(1, process.NbMapped() + 1)}
    hidden = 0
    for entity, label in zip(entities, labels, strict=True):
        if not _is_surface(entity, kind):
            continue
        if (outcome := outcomes.get(id(entity))) is not None:
            lost = not outcome.HasResult() or outcome.Check().HasFailed()
        elif kind == "iges":
            stands_alone = entity.SubordinateStatus() in (0, 2)
            hidden += stands_alone and entity.BlankStatus()
            lost = stands_alone and not entity.BlankStatus()
        else:
            lost = True
        if lost:
            raise InputError("this surface or solid cannot be converted", _AGAIN, label)

    warnings = [f"{hidden} hidden surfaces were left out."] if hidden else []
    millimetres = model.GlobalSection().UnitValue() if kind == "iges" else _step_unit(text, warnings)
    units = next((unit for unit, metres in METRES.items() if abs(millimetres / metres / 1000 - 1) < 1e-6), "mm")
    return Model(reader.OneShape(), units if millimetres else None, warnings)


def _labels(text: str, kind: str, count: int) -> list[str]:
    if kind == "iges":
        return [f"entity D{2 * index + 1}" for index in range(count)]
    names = re.findall(r"(#\d+)\s*=", bare_step(text))
    if len(names) > count:
        raise InputError(f"only {count:,} of its {len(names):,} entities can be read", "Export or copy it again.")
    return [f"entity {name}" for name in names] if len(names) == count else [""] * count


def _is_geometry(entity: Any, kind: str) -> bool:
    if kind == "iges":
        return 100 <= entity.TypeNumber() < 200 or 500 <= entity.TypeNumber() < 520
    return entity.DynamicType().Name().startswith(("StepGeom", "StepShape"))


def _is_surface(entity: Any, kind: str) -> bool:
    if kind == "iges":
        return entity.TypeNumber() in _IGES_SURFACES | _IGES_PRIMITIVES
    return entity.DynamicType().Name() in _STEP_FACES


def _step_unit(text: str, warnings: list[str]) -> float:
    """Millimetres in the file's unit of length, or 0 if it names none."""
    text = re.sub(r"\s", "", text).upper()
    assigned = {
        name for names in re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\(([^)]*)", text) for name in names.split(",")
    }
    for name, unit in re.findall(r"(#\d+)=(\([^;]*LENGTH_UNIT[^;]*)", text):
        if name in assigned:
            sizes = {
                "INCH": 25.4,
                "FOOT": 304.8,
                "FEET": 304.8,
                "MILLI": 1.0,
                "CENTI": 10.0,
                "$,.METRE.": 1e3,
                "'MET": 1e3,
            }
            return next((size for word, size in sizes.items() if word in unit), 1.0)
    warnings.append("The file names no unit of length. Check the hull's size; --units sets it.")
    return 0.0
