"""The one error that users can mend."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The text names the file, the place, the cause and the remedy."""

    def __init__(self, cause: str, remedy: str = "", place: str = "", file: str = "") -> None:
        super().__init__(cause, remedy, place, file)
        self.cause, self.remedy, self.place, self.file = cause, remedy, place, file

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}{': ' if where else ''}{self.cause}. {self.remedy}".rstrip()


@contextmanager
def in_file(file: object) -> Iterator[None]:
    """Names the file in any InputError from inside that does not yet name one."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.cause, error.remedy, error.place, str(file)) from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest right one, or all of them."""
    names = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), names, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Use one of: {', '.join(names.values())}." if names else "There are none to choose from."


def excerpt(text: object, length: int = 40) -> str:
    """Users' text, quoted and cut short, for a message."""
    shown = str(text).strip()
    return f"'{shown[:length]}{'...' if len(shown) > length else ''}'"
