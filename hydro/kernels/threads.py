"""Runs a kernel's rows on all cores.

A plain thread pool over serial kernels compiles faster than numba's own parallel loops, and stays
safe when the caller is threaded or forks.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from hydro import progress

_single: ContextVar[bool] = ContextVar("single", default=False)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    if _single.get():
        return 1
    asked = os.environ.get("HYDRO_THREADS") or os.environ.get("NUMBA_NUM_THREADS") or ""
    return min(max(int(asked), 1), core_count()) if asked.isdecimal() else core_count()


@contextmanager
def single_thread() -> Iterator[None]:
    """For callers that already fill the cores."""
    token = _single.set(True)
    try:
        yield
    finally:
        _single.reset(token)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(core_count(), thread_name_prefix="hydro")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child has none of the threads


def run_in_slices(run: Callable[[slice], None], count: int, seconds_each: float) -> None:
    """Calls `run` on slices that cover range(count). `seconds_each` is a rough cost of one item."""
    seconds = count * seconds_each
    threads = min(thread_count(), count) if seconds > 5e-4 else 1
    # Several slices a thread even out the load; short ones keep progress and Ctrl-C prompt.
    pieces = min(count, max(int(seconds / 0.05), 1 if threads == 1 else threads * (2 + 3 * (seconds > 0.01))))
    waiting = [slice(count * piece // pieces, count * (piece + 1) // pieces) for piece in range(pieces)]
    with progress.task("Solving", count) as advance:

        def work() -> None:
            while True:
                try:
                    part = waiting.pop()
                except IndexError:
                    return
                run(part)
                advance(part.stop - part.start)

        helpers = [_pool().submit(work) for _ in range(threads - 1)]
        try:
            work()
        finally:
            waiting.clear()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
