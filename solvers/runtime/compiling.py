"""Get the compiled kernels ready without making a solver miss its time limit.

Cached kernels load in under a second, with the run's clock stopped. Otherwise three child processes
compile them into the cache, once for each machine, while the solver carries on in NumPy.
"""

from __future__ import annotations

import atexit
import contextlib
import subprocess
import threading
import time
from collections.abc import Iterator
from typing import Any

from hardcover.solvers.runtime import kernel_state
from hardcover.solvers.runtime.child_process import end_child, start_child
from hardcover.solvers.runtime.run import OutOfTime, Run

ACTIVITY = "compiling the kernels (first run only)"
# Solvers try to do without the kernels on up to this many sets.
TINY_SETS = 48
_REHEARSALS = ("bitset_kernels", "row_kernels", "table_kernels")


class _Kernels:
    """The state of this process."""

    compilers: tuple[subprocess.Popen[bytes], ...] = ()
    lock = threading.Lock()


class _NotCached(BaseException):
    """Numba is about to compile. It would swallow an ordinary exception."""


def loaded() -> bool:
    """Whether the kernels can be called without any wait."""
    return kernel_state.loaded


def warm_up() -> None:
    """Load the compiled kernels, compiling them if need be. Call it before timing a solver.

    Compiling happens once on a machine, and takes about half a minute.
    """
    if not load_if_cached(Run()):
        for compiler in _start_compilers():
            compiler.wait()
        with _Kernels.lock:
            _load()


def load_if_cached(run: Run) -> bool:
    """Load the kernels unless that means compiling; say whether they are loaded."""
    if not kernel_state.loaded and not _compiling():
        with run.paused(), _Kernels.lock:
            _load_cached()
    return kernel_state.loaded


def wait_for_kernels(run: Run, meanwhile: Iterator[None], trial: Run | None = None) -> bool:
    """Return True once the kernels are loaded, or False if `meanwhile` proves the optimum first.

    If `meanwhile` works on a `trial` within the run, that is the optimum in question.
    """
    if load_if_cached(run):
        return True
    _start_compilers()
    run.activity, run.compiling = ACTIVITY, True
    run.report()
    try:
        while _compiling():
            if next(meanwhile, True):
                time.sleep(0.01)
            if (trial or run).proved:
                return False
            run.check()
    except OutOfTime:
        run.notes.append(
            "the time ran out while the kernels were being compiled, so slower code did the work; "
            "a run of 30 s or more compiles them for good"
        )
        raise
    finally:
        run.activity, run.compiling = "", False
    # If there was nowhere to cache them, this compiles them again.
    with run.paused(), _Kernels.lock:
        _load()
    return True


def _start_compilers() -> tuple[subprocess.Popen[bytes], ...]:
    with _Kernels.lock:
        if not _Kernels.compilers:
            _Kernels.compilers = tuple(start_child("rehearsal", name) for name in _REHEARSALS)
            for compiler in _Kernels.compilers:
                atexit.register(_end_compiler, compiler)
        return _Kernels.compilers


def _compiling() -> bool:
    return any(compiler.poll() is None for compiler in _Kernels.compilers)


def _load() -> None:
    if not kernel_state.loaded:
        import hardcover.solvers.rehearsal as rehearsal

        for name in _REHEARSALS:
            getattr(rehearsal, name)()
        kernel_state.loaded = True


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
        _load()


def _end_compiler(compiler: subprocess.Popen[bytes]) -> None:
    """Leave no process behind. The kernels that it has finished stay in the cache."""
    end_child(compiler)
    compiler.communicate()
