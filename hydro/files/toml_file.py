"""TOML files that people type, checked against a schema, with faults explained in their own terms."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from hydro import inputs
from hydro.errors import InputError, excerpt, in_file, suggest
from hydro.files.disk import read_bytes
from hydro.files.text import decode

FORMAT = 1
MAX_TOML_BYTES = 2**23

Number = Annotated[float, Field(ge=-inputs.MAX_MAGNITUDE, le=inputs.MAX_MAGNITUDE)]
Positive = Annotated[float, Field(gt=0, le=inputs.MAX_MAGNITUDE)]
NotNegative = Annotated[float, Field(ge=0, le=inputs.MAX_MAGNITUDE)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class Document(Section):
    format: int = FORMAT


Schema = TypeVar("Schema", bound=BaseModel)


def read_toml(path: Path, schema: type[Schema]) -> Schema:
    with in_file(path):
        content = _parse(decode(read_bytes(path, MAX_TOML_BYTES)))
        if (version := content.get("format", FORMAT)) != FORMAT:
            raise InputError(
                f"it is in format {version}, and this hydro reads format {FORMAT}", "Use a newer hydro.", "format"
            )
        return validated(content, schema)


def validated(content: dict[str, Any], schema: type[Schema]) -> Schema:
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        faults = error.errors()
        # A misspelt key also shows as a missing one.
        raise _explain(min(faults, key=lambda fault: fault["type"] != "extra_forbidden"), content, schema) from None


def beside(file: Path, name: str) -> Path:
    """A path that a file names, with either kind of slash."""
    return file.parent / name.replace("\\", "/")


def _parse(text: str) -> dict[str, Any]:
    text = text.replace("\xa0", " ")  # pasted from a document
    # In "hulls\new.stl" the backslash is a Windows folder's, not an escape.
    text = re.sub(r'"[^"\n]*\\[^"\n]*\.[A-Za-z0-9]{2,5}"', lambda path: re.sub(r"\\+", "/", path[0]), text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("its lists are nested too deeply", "Check its brackets.") from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        number = re.search(r"line (\d+)", place)
        line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
        remedy = 'Write each line as key = value, with text in "quotes".'
        if re.search(r"[“”‘’]", line):
            remedy = 'Use straight "quotes".'
        elif re.search(r"[=\[,]\s*-?(\.\d|\d+\.(?!\d))", line):
            remedy = "Write a digit on each side of a decimal point, as in 0.25 or 4.0."
        elif re.search(r"=\s*-?\d+,\d", line):
            remedy = "Write numbers with a decimal point, and no thousands separator."
        raise InputError(f"{excerpt(line, 60)} is not TOML ({cause})", remedy, place.rstrip(")")) from None


def _explain(fault: Any, content: Any, schema: Any) -> InputError:
    place: list[str] = []
    keys: list[str] = []
    for step in fault["loc"]:
        if isinstance(step, int) and isinstance(content, list):
            content = content[step] if step < len(content) else None
            if isinstance(content, dict):
                label = content.get("name") or content.get("tank") or content.get("id")
                place[-1] = f"[[{place[-1]}]] {excerpt(label) if label else step + 1}"
        elif isinstance(content, dict):
            keys = list(getattr(schema, "model_fields", ()))
            schema = _inner_schema(schema.model_fields[step].annotation) if step in keys else None
            content = content.get(step)
            place.append(f"[{step}]" if isinstance(content, dict) else str(step))
    key = str(fault["loc"][-1]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden":
        return InputError(f"there is no key {excerpt(key)}", suggest(key, keys), ", ".join(place[:-1]))
    if fault["type"] == "missing":
        return InputError(f"the key {excerpt(key)} is missing", "Add it.", ", ".join(place[:-1]))
    wanted = {
        "model_type": "should be a table of keys, under a heading in [brackets]",
        "float_type": "should be a number, with no quotes",
        "list_type": "should be a list, or tables under headings in [[double brackets]]",
    }.get(fault["type"], re.sub(r"^(Input|List|String) | after validation", "", fault["msg"]))
    return InputError(f"{excerpt(fault['input'])} is not allowed", f"It {wanted}.", ", ".join(place))


def _inner_schema(annotation: Any) -> Any:
    if hasattr(annotation, "model_fields"):
        return annotation
    return next(filter(None, map(_inner_schema, getattr(annotation, "__args__", ()))), None)


def check_keys(section: dict[str, Any], known: list[str], place: str) -> None:
    for key in section:
        if key not in known:
            raise InputError(f"there is no key {excerpt(key)}", suggest(key, known), place)
