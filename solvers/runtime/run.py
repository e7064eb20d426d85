"""The state of one solver run: clock, incumbent, bound and work counters."""

from __future__ import annotations

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from hardcover.problems.base import Sense, Witness


@dataclass(frozen=True)
class Solution:
    """What a solver returns. `value` is the instance's own score of `witness`.

    The optimum lies between `value` and `bound`; `optimal` says that the two meet.
    `found_after` is when the witness was found, which can be long before it was proved.
    """

    value: int
    witness: Witness
    optimal: bool
    bound: int
    solver: str
    seconds: float
    found_after: float = 0.0
    work: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    interrupted: bool = False


@dataclass(frozen=True)
class Progress:
    """A running solver's state. `done` is the estimated share of the search, where known."""

    value: int
    bound: int
    seconds: float
    done: float | None
    activity: str


class OutOfTime(Exception):
    """Unwinds a solver at its time limit; the run keeps the incumbent and the bound."""


class Run:
    """A solver reports to its run as it goes, so that it can be stopped at any point."""

    def __init__(
        self,
        sense: Sense = "max",
        *,
        time_limit: float | None = None,
        threads: int = 1,
        seed: int = 0,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.started = time.perf_counter()
        self.time_limit = time_limit
        self.threads = threads
        self.seed = seed
        self._sign = 1 if sense == "max" else -1
        self.value = -self._sign * 2**62
        self.bound = self._sign * 2**62
        self.witness: Witness = ()
        self.found_after = 0.0
        self.work: Counter[str] = Counter()
        self.notes: list[str] = []
        self.done: float | None = None
        self.activity = ""
        self._progress = progress
        self._reported = 0.0
        self._lock = threading.Lock()

    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def remaining(self) -> float:
        """Return the seconds left, which may be infinite."""
        return math.inf if self.time_limit is None else max(self.time_limit - self.elapsed(), 0.0)

    def check(self) -> None:
        """Raise OutOfTime once the limit has passed. Call it many times a second."""
        now = self.elapsed()
        if now - self._reported > 0.2:
            self.report()
        if self.time_limit is not None and now >= self.time_limit:
            raise OutOfTime

    def report(self) -> None:
        """Tell the caller, if it asked, how the run stands."""
        self._reported = now = self.elapsed()
        if self._progress is not None:
            self._progress(Progress(self.value, self.bound, now, self.done, self.activity))

    def offer(self, value: int, witness: Iterable[int]) -> None:
        """Keep the witness if it is the best so far. It must score at least as well as `value`."""
        if self._sign * (value - self.value) > 0:
            found = tuple(int(item) for item in witness)
            with self._lock:
                if self._sign * (value - self.value) > 0:
                    # The witness first: Ctrl-C between the two must not leave an empty claim.
                    self.witness = found
                    self.value, self.found_after = int(value), self.elapsed()

    def tighten(self, bound: int) -> None:
        """Record that no witness is better than both `bound` and the incumbent."""
        with self._lock:
            if self._sign * (bound - self.value) < 0:
                bound = self.value
            if self._sign * (bound - self.bound) < 0:
                self.bound = int(bound)

    def count(self, name: str, amount: int = 1) -> None:
        """Add to a work counter."""
        with self._lock:
            self.work[name] += int(amount)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while a library loads, which happens once in a process."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.started += time.perf_counter() - start

    @property
    def proved(self) -> bool:
        """Whether the incumbent has met the bound."""
        return self._sign * (self.value - self.bound) >= 0
