"""A local worker process. It takes pickled calls on standard input and answers on standard output."""

import gc
import logging
import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any, BinaryIO


def main() -> None:
    # Private copies of the pipes keep a library's chatter out of the answers.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    idle = os.open(os.devnull, os.O_RDWR)
    os.dup2(idle, 0)
    os.dup2(idle, 1)
    logger = logging.getLogger("hydro")
    logger.addHandler(logging.StreamHandler(sys.stderr))
    logger.setLevel(int(sys.argv[1]))
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    gc.disable()  # imports make many objects and no garbage
    _get_ready()
    gc.freeze()
    gc.enable()
    while True:
        function, arguments = pickle.loads(calls.get())
        answer: Any
        try:
            answer = function(*arguments)
        except Exception as error:  # noqa: BLE001 - the caller raises it
            answer = error
        try:
            pickle.dump(answer, answers)
            answers.flush()
        except OSError:
            os._exit(0)


def _get_ready() -> None:
    """The slow part of a first call, done by all workers at once while only one may compile kernels."""
    import hydro.kernels.balance  # noqa: F401
    import hydro.study.variant  # noqa: F401


def _listen(requests: BinaryIO, calls: "SimpleQueue[bytes]") -> None:
    """The pipe closes however the study ends, and this process then ends too, even in the middle of a call."""
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
