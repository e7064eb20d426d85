"""Compile kernels with numba and cache them on disk, wherever there is room."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime a function cannot allocate, but it counts no references either, which
# would otherwise cost two atomic operations for every array passed to a helper.
_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile on first use, cached on disk and without the GIL."""
    return _cached(function, {})


def lean_kernel(function: F) -> F:
    """Like `kernel`, for a function that works in its caller's arrays and allocates nothing."""
    return _once(_cached(function, _LEAN))


def helper(function: F) -> F:
    """Compile a function that only lean kernels call."""
    return _once(cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_LEAN)(function)))


def _once(dispatcher: F) -> F:
    """Keep numba from compiling a second copy for each literal argument that it infers."""
    resolve: Any = getattr(dispatcher, "get_call_template", None)
    if resolve is not None:
        dispatcher.get_call_template = lambda args, keywords: resolve(  # type: ignore[attr-defined]
            tuple(map(numba.types.unliteral, args)), keywords
        )
    return dispatcher


def _cached(function: F, options: dict[str, Any]) -> F:
    """Numba tries the install, then the user's cache folder; the temporary folder comes third."""
    configured = numba.config.CACHE_DIR
    try:
        for folder in (lambda: configured, _private_folder):
            try:
                numba.config.CACHE_DIR = folder()
                return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
            except (RuntimeError, OSError):
                continue
    finally:
        numba.config.CACHE_DIR = configured
    return cast(F, numba.njit(nogil=True, **options)(function))


def _private_folder() -> str:
    """Return a temporary folder that no other user can write to, since a cache is code."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"hardcover-kernels-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(folder)
    return str(folder)


def _popcount(_typing: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return numba.int64(numba.uint64), generate


popcount: Callable[[Any], int] = intrinsic(_popcount)
