"""Runs tasks on this machine.

Each thread of a `ThreadPoolExecutor` waits on a freshly spawned interpreter. `ProcessPoolExecutor` would
run the caller's script again in each worker, fail every task when one worker dies, and can hang if it
dies while answering.
"""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any, Protocol

import numpy as np

from hydro.errors import InputError
from hydro.geometry.shapes import make_hull

_ONE_THREAD = ("HYDRO_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class WorkerLost(Exception):
    """The process that ran a task died."""


class Workers(Protocol):
    def capacity(self) -> int:
        """How many tasks to keep submitted."""

    def share(self, data: bytes) -> Any:
        """What to pass to many tasks in place of the data."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """A future, with `add_done_callback`."""

    def result(self, future: Any) -> Any:
        """Raises `WorkerLost` if its worker died."""

    def close(self) -> None: ...


class ThisProcess:
    """For work too small to pay for starting processes."""

    def capacity(self) -> int:
        return 1

    def share(self, data: bytes) -> bytes:
        return data

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments))
        return future

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        pass


class Processes(ThisProcess):
    """Starts its workers when the first task comes."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="hydro-study")
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        self._workers: list[_Worker] = []

    def capacity(self) -> int:
        return self._count + 1

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if not self._workers:
            self._start()
        return self._threads.submit(self._call, function, arguments)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.stop()
        self._threads.shutdown()
        for worker in self._workers:
            worker.reap()

    def _start(self) -> None:
        for _ in range(self._count):
            self._workers.append(_Worker())
            self._idle.put(self._workers[-1])
        for _ in range(2):
            with contextlib.suppress(WorkerLost):
                return self._threads.submit(self._call, _warm_kernels, ()).result()
        raise InputError("the worker processes end as soon as they start", "Check the free memory, or use fewer.")

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(function, arguments)
        finally:
            self._idle.put(worker)


class _Worker:
    def __init__(self) -> None:
        self._lock, self._stopped = threading.Lock(), False
        self._process: Any = _spawn()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        with self._lock:
            if self._process.poll() is not None and not self._stopped:
                self.reap()
                self._process = _spawn()
        try:
            pickle.dump(pickle.dumps((function, arguments)), self._process.stdin)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.reap()
            raise WorkerLost from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            self._process.kill()

    def reap(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()


def _spawn() -> subprocess.Popen[bytes]:
    level = logging.getLogger("hydro").getEffectiveLevel()
    path = os.pathsep.join(str(each) or os.curdir for each in sys.path)
    try:
        # Away from the terminal, so that Ctrl-C reaches only the study, which then stops its workers.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "hydro.study.worker", str(level)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": path},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise InputError(f"a worker process cannot be started ({error.strerror})", "Use fewer workers.") from None


def _warm_kernels() -> None:
    """On a first run, one worker compiles the kernels and the others load them."""
    body = make_hull("box").body
    body.measure(np.zeros(1))
    body.settle(np.array([body.volume / 2]))
    body.march(np.array([body.volume / 2]), np.zeros(1), pitch=0.0, level=0.0, gravity=None)
