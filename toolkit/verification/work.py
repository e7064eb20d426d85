"""Count work instead of time, so that a check does the same on every run and every machine.

The unit is one array entry touched, which is roughly a nanosecond. The cost of a user's code is
not known beforehand, so the lines of Python that it executes are counted.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

# A line of Python, and the same while it is being counted.
LINE = 60
COUNTED_LINE = 200
_LONGEST = 1_500_000


class OutOfWork(BaseException):
    """Stops a call. Like KeyboardInterrupt, it passes through the `except Exception` of others."""


@dataclass
class Budget:
    """The work that is left. It may be overdrawn."""

    left: int

    def run(self, call: Callable[[], T]) -> T:
        """Return the result of a call and pay for it; raise OutOfWork if it costs too much."""
        try:
            result, lines = count_lines(call, self.left // COUNTED_LINE)
        except OutOfWork:
            self.left = min(self.left, 0)
            raise
        # Rounded, since the caches of libraries make a first call a few lines longer.
        self.left -= COUNTED_LINE * (lines // 1000 * 1000)
        return result


def call_cost(call: Callable[[], object]) -> int:
    """Estimate the work of a call that is to be repeated, to within a factor of two."""
    lines = 0
    try:
        # The first call may fill a cache. Its errors are left to whoever calls it in earnest.
        with suppress(Exception):
            count_lines(call, _LONGEST)
            lines = count_lines(call, _LONGEST)[1]
    except OutOfWork:
        lines = _LONGEST
    return LINE << lines.bit_length()


def count_lines(call: Callable[[], T], most: int) -> tuple[T, int]:
    """Return a call's result and the lines that it executed, or raise OutOfWork after `most`."""
    lines, importing = 0, False

    def on_call(frame: FrameType, _event: str, _argument: Any) -> Any:
        nonlocal importing
        if importing:
            return None
        # An import happens only once, and must not be left half done.
        importing = frame.f_code.co_name == "_find_and_load"
        return on_import if importing else on_line

    def on_import(_frame: FrameType, event: str, _argument: Any) -> Any:
        nonlocal importing
        importing = event != "return"
        return on_import

    def on_line(_frame: FrameType, _event: str, _argument: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines > most:
            raise OutOfWork
        return on_line

    debugger = sys.gettrace()
    sys.settrace(on_call)
    try:
        return call(), lines
    finally:
        sys.settrace(debugger)
