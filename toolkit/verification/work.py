"""Count work instead of time, so that a check does the same on every run and every machine.

The unit is one array entry touched, which is roughly a nanosecond. The cost of a user's code is
not known beforehand, so the lines of Python that it executes are counted.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

# A line of Python, and the same while it is being counted.
LINE = 40
COUNTED_LINE = 200
# A call that is too slow to repeat, and work that may go uncounted.
SLOW = 100_000_000
_HIDDEN = 200_000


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
    counted = partial(count_lines, call, SLOW // LINE)
    try:
        # The first call may fill a cache.
        if _nanoseconds(counted) > 10 * SLOW:
            return SLOW
        cost = LINE << counted()[1].bit_length()
        # A few lines of NumPy can hide any amount of work, which only the clock shows.
        usual = 6 * cost + _HIDDEN
        if (elapsed := _nanoseconds(call)) > usual:
            elapsed = min(elapsed, _nanoseconds(call))
    except OutOfWork:
        return SLOW
    except Exception:
        return 0  # Whoever makes the call in earnest reports the error.
    return 1 << elapsed.bit_length() if elapsed > usual else cost


def _nanoseconds(call: Callable[[], object]) -> int:
    start = time.thread_time_ns()
    call()
    return time.thread_time_ns() - start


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

    def on_line(_frame: FrameType, event: str, _argument: Any) -> Any:
        nonlocal lines
        lines += 1
        # Other events also come from a generator that is being closed, which ignores errors.
        if lines > most and event == "line":
            raise OutOfWork
        return on_line

    debugger = sys.gettrace()
    sys.settrace(on_call)
    try:
        return call(), lines
    finally:
        sys.settrace(debugger)
