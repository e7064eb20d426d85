"""Get the compiled kernels ready without making a solver miss its time limit.

Cached kernels load in under a second, with the run's clock stopped. Otherwise a child process
compiles them into the cache, once for each machine, while the solver carries on in NumPy.
"""

from __future__ import annotations

import atexit
import contextlib
import subprocess
import threading
import time
from collections.abc import Iterator
from typing import Any

from hardcover.solvers.children import end_child, start_child
from hardcover.solvers.run import OutOfTime, Run

ACTIVITY = "compiling the kernels (first run only)"
# Solvers try to do without the kernels on up to this many sets.
TINY_SETS = 48


class _Kernels:
    """The state of this process."""

    loaded = False
    compiler: subprocess.Popen[bytes] | None = None
    lock = threading.Lock()


class _NotCached(BaseException):
    """Numba is about to compile. It would swallow an ordinary exception."""


def loaded() -> bool:
    """Whether the kernels can be called without any wait."""
    return _Kernels.loaded


def warm_up() -> None:
    """Load the compiled kernels, compiling them if need be. Call it before timing a solver."""
    if not _Kernels.loaded:
        from hardcover.solvers.rehearsal import rehearse

        rehearse()
        _Kernels.loaded = True


def load_if_cached(run: Run) -> bool:
    """Load the kernels unless that means compiling; say whether they are loaded."""
    if not _Kernels.loaded and _Kernels.compiler is None:
        with run.paused(), _Kernels.lock:
            _load_cached()
    return _Kernels.loaded


def wait_for_kernels(run: Run, meanwhile: Iterator[None]) -> bool:
    """Return True once the kernels are loaded, or False if `meanwhile` proves the optimum first."""
    if load_if_cached(run):
        return True
    with _Kernels.lock:
        if _Kernels.compiler is None:
            _Kernels.compiler = start_child("compiling", "warm_up")
            atexit.register(_end_compiler, _Kernels.compiler)
        compiler = _Kernels.compiler
    run.activity = ACTIVITY
    run.report()
    try:
        while compiler.poll() is None:
            if next(meanwhile, True):
                time.sleep(0.01)
            if run.proved:
                return False
            run.check()
    except OutOfTime:
        run.notes.append(
            "the time ran out while the kernels were being compiled, so slower code did the work; "
            "a run of 30 s or more compiles them for good"
        )
        raise
    # If there was nowhere to cache them, this compiles them again.
    with run.paused(), _Kernels.lock:
        warm_up()
    run.activity = ""
    return True


def _load_cached() -> None:
    from numba.core import event

    caller = threading.get_ident()

    class Refuse(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: Any) -> None:
            if threading.get_ident() == caller:
                raise _NotCached

        def on_end(self, _event: Any) -> None:
            pass

    with contextlib.suppress(_NotCached), event.install_listener("numba:compile", Refuse()):
        warm_up()


def _end_compiler(compiler: subprocess.Popen[bytes]) -> None:
    """Leave no process behind. The kernels that it has finished stay in the cache."""
    end_child(compiler)
    compiler.communicate()
