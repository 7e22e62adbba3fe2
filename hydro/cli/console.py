"""Standard output and standard error: encodings, notices and progress."""

import codecs
import io
import logging
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from hydro import progress

QUIET_SECONDS = 1.0  # work that ends sooner shows no progress
LOG_SECONDS = 5.0  # between progress lines where standard error is not a terminal

_ONE_LETTER = {"−": "-", "·": ".", "²": "2", "³": "3", "⁴": "4", "°": "d", "×": "x", "–": "-"}


def complain(kind: str, text: str) -> None:
    from hydro.results import printable

    print(printable(f"{kind}: {text}"), file=sys.stderr)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """For a console whose code page lacks a character."""
    from hydro.results import plain_ascii

    assert isinstance(error, UnicodeEncodeError)
    spelled = plain_ascii("".join(_ONE_LETTER.get(each, each) for each in error.object[error.start : error.end]))
    return spelled.encode("ascii", errors="replace").decode("ascii"), error.end


@contextmanager
def _show_progress(name: str, total: int) -> Iterator[progress.Advance]:
    started = shown = time.monotonic()
    done = 0
    bar: Any = None
    lock = threading.Lock()
    with ExitStack() as stack:

        def advance(amount: int) -> None:
            nonlocal done, bar, shown
            with lock:
                done += amount
                now = time.monotonic()
                if now - started < QUIET_SECONDS or (done >= total and bar is None):
                    return
                if sys.stderr.isatty():
                    bar = bar or stack.enter_context(_new_bar(name, total))
                    bar.update(bar.task_ids[0], completed=done)
                elif now - shown >= LOG_SECONDS:
                    shown, left = now, (now - started) * (total - done) / max(done, 1)
                    print(f"{name}: {done / total:.0%}, about {left:.0f} s left", file=sys.stderr)

        yield advance


def _new_bar(name: str, total: int) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(name, total=total)
    return bar


@contextmanager
def use_console() -> Iterator[None]:
    codecs.register_error("hydro-spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hydro-spell-out")
    logger, notices = logging.getLogger("hydro"), logging.StreamHandler(sys.stderr)
    logger.addHandler(notices)
    logger.setLevel(logging.INFO)
    token = progress.listener.set(_show_progress)
    try:
        yield
    finally:
        progress.listener.reset(token)
        logger.removeHandler(notices)
