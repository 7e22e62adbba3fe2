"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import event, runtime

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    # numba notices a change only in a kernel's own file, not in what it calls. A folder for each
    # state of the whole package means that stale machine code can never run.
    sources = sorted(Path(__file__).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hydro", appauthor=False)
    return Path(root) / f"kernels-{digest[:12]}"


_CACHE_FOLDER = _cache_folder()


def _loading_quickly(dispatcher: Any) -> Any:
    """Lets cached machine code load without the compiler's registries, which take a third of a short command.

    It needs only the runtime's symbols. A numba whose cache is built otherwise keeps its own way.
    """
    cache: Any = getattr(dispatcher, "_cache", None)
    if hasattr(cache, "_load_overload") and hasattr(cache, "_guard_against_spurious_io_errors"):

        def load(signature: Any, context: Any) -> Any:
            runtime.rtsys.initialize(context)
            with cache._guard_against_spurious_io_errors():
                return cache._load_overload(signature, context)

        cache.load_overload = load
    return dispatcher


def kernel(*, vectorised: bool = False, inner: bool = False) -> Callable[[Function], Function]:
    """Compile a function that allocates nothing, releases the GIL and never raises.

    `vectorised` lets sums be reordered. `inner` marks one that only other kernels call; it is
    cached as part of them.
    """

    def decorate(function: Function) -> Function:
        options: dict[str, Any] = {
            "nogil": True,
            "error_model": "numpy",
            "fastmath": {"reassoc", "contract", "nsz"} if vectorised else False,
            "no_cfunc_wrapper": True,
            "no_cpython_wrapper": inner,
            "_nrt": False,  # threads would contend for the reference counts of shared arrays
        }
        config: Any = numba.config
        configured = config.CACHE_DIR
        config.CACHE_DIR = str(_CACHE_FOLDER)
        try:
            return _loading_quickly(numba.jit(cache=not inner, **options)(function))
        except RuntimeError:  # no folder can be written: compile on every run
            return numba.jit(**options)(function)
        finally:
            config.CACHE_DIR = configured

    return decorate


class _CompileNotice(event.Listener):
    """Explains the wait of a first run, once."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"].py_func.__module__.startswith("hydro."):
            self.given = True
            logging.getLogger("hydro").info("Compiling kernels for this machine. Later runs skip this.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
