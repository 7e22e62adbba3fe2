"""Numbers as the Fortran programs of naval architecture write them."""

import re

from hydro.errors import InputError, excerpt
from hydro.inputs import MAX_MAGNITUDE

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?", re.ASCII | re.IGNORECASE)
AGAIN = "Correct it, or export the file again."


def is_number(word: str) -> bool:
    return len(word) < 60 and bool(_NUMBER.fullmatch(word))


def words_of(line: str) -> list[str]:
    return line.replace(",", " ").replace("−", "-").split()


def real(word: str, line: int) -> float:
    if not is_number(word) or abs(value := float(word.lower().replace("d", "e"))) > MAX_MAGNITUDE:
        raise InputError(f"{excerpt(word)} is not a number of sensible size", AGAIN, f"line {line}")
    return value


def leading(text: str, count: int, what: str, line: int) -> list[float]:
    """The first numbers of a line. Labels and codes may follow them."""
    words = words_of(text)[:count]
    if len(words) < count or not all(map(is_number, words)):
        raise InputError(f"{excerpt(text)} is not {what}", AGAIN, f"line {line}")
    return [real(word, line) for word in words]
