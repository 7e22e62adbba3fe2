"""Runs tasks on a dask.distributed cluster. Hulls travel with the tasks, so its workers need no shared disk."""

import asyncio
import logging
import math
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from hydro.errors import InputError, excerpt
from hydro.study.local import WorkerLost

ANSWER_SECONDS = 5.0
_RECOUNT_SECONDS = 2.0
_CLIENT_LOG = logging.getLogger("distributed.client")


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            remedy = 'Install it with: pip install "hydro-kn[cluster]".'
            raise InputError("a cluster needs dask.distributed", remedy, "scheduler") from None
        self._address = address = str(address).strip()
        try:
            with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already has an event loop
                thread.submit(asyncio.run, _greet(address)).result()
            self._client = distributed.Client(address, timeout=2 * ANSWER_SECONDS, set_as_default=False)
        except Exception as error:  # noqa: BLE001 - what another kind of server says can raise anything
            silent = isinstance(error, OSError)
            raise InputError(
                f"no Dask scheduler answers at {excerpt(address, 100)} within {ANSWER_SECONDS:g} s"
                if silent
                else f"{excerpt(address, 100)} is not the address of a Dask scheduler",
                "Give the address that `dask scheduler` prints, as tcp://HOST:8786.",
                "scheduler",
            ) from None
        self._threads, self._counted = -1, -math.inf
        _CLIENT_LOG.addFilter(_is_news)

    def capacity(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            threads = sum(self._ask(self._client.nthreads).values())
            if threads == 0 != self._threads:
                logging.getLogger("hydro").warning("The cluster has no workers. Waiting for some; Ctrl-C stops.")
            self._threads, self._counted = threads, time.monotonic()
        return 2 * self._threads + 1

    def share(self, data: bytes) -> Any:
        # Scattered data would die with its worker. The scheduler can make a task's result again.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.submit(bytes, data)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._ask(self._client.submit, function, *arguments, pure=False)

    def result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            raise WorkerLost from None
        except InputError:
            raise
        except (CancelledError, OSError):
            raise self._gone() from None
        except Exception as error:  # noqa: BLE001 - a variant's own failures never come this far
            raise InputError(
                f"the cluster cannot run hydro ({type(error).__name__}: {excerpt(error, 200)})",
                "Install the same releases of Python, hydro and distributed on its scheduler and workers.",
                "scheduler",
            ) from None

    def close(self) -> None:
        try:
            self._client.close()
        finally:
            _CLIENT_LOG.removeFilter(_is_news)

    def _ask(self, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        try:
            if self._client.status == "running":
                return method(*arguments, **options)
        except Exception:  # noqa: BLE001 - Dask has many errors for a connection that has just closed
            pass
        raise self._gone()

    def _gone(self) -> InputError:
        cause = f"the scheduler at {excerpt(self._address, 100)} stopped answering"
        return InputError(cause, "Start it again. The same command then resumes.", "scheduler")


def _is_news(record: logging.LogRecord) -> bool:
    """The study reports a lost scheduler itself, so the client's traceback of it would only alarm."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, OSError | CancelledError | asyncio.CancelledError)


async def _greet(address: str) -> None:
    """A client would wait for ever on a port that accepts a connection and then says nothing."""
    from distributed import Security, rpc

    async with asyncio.timeout(ANSWER_SECONDS):
        async with rpc(address, connection_args=Security().get_connection_args("client")) as scheduler:
            if (await scheduler.identity())["type"] != "Scheduler":
                raise ValueError(address)
