"""Checks that IGES and STEP text is whole. OpenCASCADE reads what it can of a damaged file, and says little."""

import re

from hydro.errors import InputError, excerpt
from hydro.files.text import decode, marked_encoding

_AGAIN = "Export or copy it again."
_IGES_NUMBER = re.compile(r"\s*(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?)?\s*", re.IGNORECASE | re.ASCII)
_IGES_GEOMETRY = {*range(100, 200), *range(502, 515)}  # entities whose parameters are all numbers
_STEP_ASIDE = re.compile(r"'[^']*'|/\*.*?\*/", re.DOTALL)


def _text(data: bytes) -> str:
    """One character a byte, since IGES counts columns in bytes."""
    if marked_encoding(data):
        return decode(data)
    return data.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")


def checked_iges(data: bytes) -> str:
    text = _text(data)
    if "\n" not in text.strip():  # bare records of 80 characters
        text = "\n".join(text[start : start + 80] for start in range(0, len(text), 80))
    sections: dict[str, list[tuple[int, str]]] = {letter: [] for letter in "SGDPT"}
    number = 0
    for number, line in enumerate(text.split("\n"), start=1):
        if not line.strip():
            continue
        record = re.fullmatch(r"(.{72,}?)([SGDPT]) *(\d{1,7})\s*", line[:400])
        if not record:
            raise InputError("this line is cut short, or is not IGES in its usual text form", _AGAIN, f"line {number}")
        if int(record[3]) != len(sections[record[2]]) + 1 and record[2] in "DP":
            raise InputError("lines are missing or repeated before this one", _AGAIN, f"line {number}")
        sections[record[2]].append((number, line))
        if record[2] == "T":
            break
    else:
        raise InputError("it is cut short: there is no closing T line", _AGAIN, f"line {number}")
    counts = dict(re.findall(r"([DP]) *(\d+)", line[:32]))
    if any(int(count) > len(sections[letter]) for letter, count in counts.items()):
        raise InputError("it has fewer lines than its last line counts", _AGAIN, f"line {number}")
    if sections["G"] and sections["G"][0][1].startswith((",,", "1H,,1H;", "1H,,,", ",1H;")):
        _check_iges_numbers(sections["P"])
    return "".join(f"{line}\n" for lines in sections.values() for _, line in lines)


def _check_iges_numbers(lines: list[tuple[int, str]]) -> None:
    entity, numeric = "", False
    for number, line in lines:
        if line[64:72].strip() != entity:
            entity, kind = line[64:72].strip(), line.partition(",")[0].strip()
            numeric = kind.isdecimal() and int(kind) in _IGES_GEOMETRY
        if numeric:
            fields, end, _ = line[:64].partition(";")
            if bad := [field for field in fields.split(",") if not _IGES_NUMBER.fullmatch(field)]:
                raise InputError(
                    f"{excerpt(bad[0])} is not a number", _AGAIN, f"line {number}, entity D{entity.lstrip('0')}"
                )
            numeric = not end


def bare_step(text: str) -> str:
    """Without its strings and comments, but with all its lines."""
    return _STEP_ASIDE.sub(lambda aside: "\n" * aside[0].count("\n"), text)


def checked_step(data: bytes) -> str:
    text = _text(data).lstrip(" \t")
    bare = bare_step(text)

    def line(offset: int) -> str:
        return f"line {bare.count(chr(10), 0, offset) + 1}"

    if not bare.lstrip().startswith("ISO-10303-21"):
        raise InputError("it is not STEP: it does not start with ISO-10303-21", _AGAIN, "line 1")
    if "END-ISO-10303-21" not in bare:
        raise InputError("it is cut short: there is no END-ISO-10303-21", _AGAIN, line(len(bare.rstrip())))
    # Some writers break lines in the midst of a number.
    joined = bare.replace("\n", "")
    defined = set(re.findall(r"#0*(\d+)\s*=", joined))
    if missing := next((name for name in re.findall(r"#0*(\d+)", joined) if name not in defined), None):
        use = re.search(rf"#0*{missing}\b", bare)
        raise InputError(f"entity #{missing} is used but is not there", _AGAIN, line(use.start()) if use else "")
    return text
