"""Lets long work say how far it is, without knowing who listens."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]
Listener = Callable[[str, int], AbstractContextManager[Advance]]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def task(name: str, total: int) -> Iterator[Advance]:
    """Yields a function to call with each amount done. Only the outermost task is shown."""
    listen = listener.get()
    if listen is None:
        yield lambda done: None
        return
    token = listener.set(None)
    try:
        with listen(name, total) as advance:
            yield advance
    finally:
        listener.reset(token)
