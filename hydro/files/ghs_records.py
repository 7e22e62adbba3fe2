"""The shapes, components and parts of a GHS geometry file, as written: feet, x aft, y to starboard."""

import re
from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt
from hydro.files.fortran import AGAIN, is_number, leading, words_of

_MARKER = re.compile(r"\*{1,4}|\*[A-Z]+")
_MOST_POINTS = 2000  # the format's own limit is 255
DISPLACER, CONTAINER, SAIL = 1, 4, 10


@dataclass(frozen=True)
class Shape:
    name: str
    x: Floats
    sections: list[Floats]  # of (y, z)
    extra_points: int  # beyond the stated counts
    calibrated: bool  # has a table that GHS uses in place of the geometry


@dataclass(frozen=True)
class Component:
    name: str
    side: int
    effectiveness: float
    shift: list[float]
    shape: Shape


@dataclass(frozen=True)
class GhsPart:
    name: str
    kind: int
    components: list[Component]


class _Record:
    """The lines after one marker."""

    def __init__(self, marker: str, line: int) -> None:
        self.marker, self.line = marker, line
        self.lines: list[tuple[int, str]] = []
        self.taken = 0

    def peek(self, ahead: int = 0) -> list[str]:
        index = self.taken + ahead
        return words_of(self.lines[index][1]) if index < len(self.lines) else []

    def text(self, what: str) -> str:
        if self.taken == len(self.lines):
            raise self.fault(f"{what} should follow this line")
        self.line, text = self.lines[self.taken]
        self.taken += 1
        return text

    def numbers(self, count: int, what: str) -> list[float]:
        text = self.text(what)
        if any(not field.strip() for field in text.split(",")[:count]):
            raise self.fault(f"{excerpt(text)} is not {what}")
        return leading(text, count, what, self.line)

    def whole(self, what: str, low: int, high: int) -> int:
        return self.checked(self.numbers(1, what)[0], what, low, high)

    def checked(self, value: float, what: str, low: int, high: int) -> int:
        if value % 1 or not low <= value <= high:
            raise self.fault(f"{what} is {value:g}, and must be a whole number from {low} to {high}")
        return int(value)

    def fault(self, cause: str) -> InputError:
        return InputError(cause, AGAIN, f"line {self.line}")


def read_parts(text: str) -> list[GhsPart]:
    shapes: dict[str, Shape] = {}
    components: dict[str, Component] = {}
    parts = []
    # A name may be used again, so each is looked up as it is met.
    for record in _records(text):
        if record.marker == "*":
            shape = _shape(record)
            shapes[shape.name.upper()] = shape
        elif record.marker == "**":
            component = _component(record, shapes)
            components[component.name.upper()] = component
        elif record.marker == "***":
            parts.append(_part(record, components))
    return parts


def _records(text: str) -> list[_Record]:
    records: list[_Record] = []
    lines = [line.strip() for line in text.rstrip().split("\n")]
    for number, line in enumerate(lines, start=1):
        if line == "****":
            return records
        if _MARKER.fullmatch(line):
            records.append(_Record(line, number))
        elif records and line and not line.startswith("\\"):
            records[-1].lines.append((number, line))
    cause = "it is cut short: there is no closing ****" if records else "it is not a GHS geometry file: no line is a *"
    raise InputError(cause, "Export or copy it again.", f"line {len(lines)}")


def _shape(record: _Record) -> Shape:
    name = record.text("the shape's name")
    count = record.whole("the number of sections", 2, _MOST_POINTS)
    x: list[float] = []
    sections, extra = [], 0
    for index in range(count):
        at, stated = record.numbers(2, "a section's x and number of points")
        if x and at <= x[-1]:
            raise record.fault(f"the section at x = {at:g} does not lie aft of the one before it")
        size = record.checked(stated, "the number of points", 1, _MOST_POINTS)
        points = [record.numbers(2, "a point's y and z") for _ in range(size)]
        while len(points) < _MOST_POINTS and _point_follows(record, last=index == count - 1):
            points.append(record.numbers(2, "a point's y and z"))
        extra += len(points) - size
        x.append(at)
        sections.append(np.array(points))
    if len(record.peek()) == 3 and is_number(record.peek()[0]):
        record.numbers(3, "the shell's thickness")  # which the offsets already include
    if record.peek() and is_number(record.peek()[0]):
        record.text("")
        raise record.fault(f"more numbers follow the {count} sections of shape {excerpt(name)}")
    return Shape(name, np.array(x), sections, extra, calibrated=record.peek()[:1] == ["PROP"])


def _point_follows(record: _Record, last: bool) -> bool:
    """FREE!ship writes knuckles beyond its count of points. Unlike a count, their z has a decimal point."""
    words = record.peek()
    if len(words) < 2 or not is_number(words[0]) or "." not in words[1]:
        return False
    is_thickness = len(words) == 3 and is_number(words[2]) and not any(map(is_number, record.peek(1)[:1]))
    return not (last and is_thickness)


def _component(record: _Record, shapes: dict[str, Shape]) -> Component:
    name = record.text("the component's name")
    side = record.whole("the side factor", -1, 1)
    (effectiveness,) = record.numbers(1, "the effectiveness")
    if abs(effectiveness) > 1:
        raise record.fault(f"the effectiveness {effectiveness:g} is not between -1 and 1")
    shift = record.numbers(3, "the component's shift")
    shape = record.text("the shape's name")
    if shape.upper() not in shapes:
        raise record.fault(f"no shape {excerpt(shape)} comes before this")
    return Component(name, side, effectiveness, shift, shapes[shape.upper()])


def _part(record: _Record, components: dict[str, Component]) -> GhsPart:
    name = record.text("the part's name").partition("\\")[0].strip()
    if len(record.peek(2)) != 3 or not all(map(is_number, record.peek(2))):  # else the fluid's name is blank
        record.text("the fluid's name")
    kind = record.whole("the part's type", 0, 99)
    record.numbers(1, "the specific gravity")
    record.numbers(3, "the reference point")
    members = []
    for _ in range(record.whole("the number of components", 0, 10_000)):
        member = record.text("a component's name")
        if member.upper() not in components:
            raise record.fault(f"no component {excerpt(member)} comes before this")
        members.append(components[member.upper()])
    return GhsPart(name, kind, members)
