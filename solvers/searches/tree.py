"""A tree search whose open work lies in stacks, which threads take, advance, split and put back."""

from __future__ import annotations

import threading
import time
from typing import Protocol, Self

from hardcover.solvers.runtime.race import Engine, Pace
from hardcover.solvers.runtime.run import Run


class Part(Protocol):
    """A part of the tree, which one thread at a time works on."""

    def advance(self, budget: int) -> int:
        """Search for about `budget` units of work, report to the run, and return the work done."""

    def split(self) -> Self | None:
        """Give away some of the open branches nearest the root, if there are any."""

    def outlook(self) -> tuple[int, float] | None:
        """Return a bound on what is left and its share of the whole tree; None if nothing is."""


class Tree(Engine):
    """Keeps a part for every thread, and tells the run the bound over all parts."""

    # A first guess at the units of work in a second.
    speed = 1e9

    def __init__(self, run: Run) -> None:
        self.run = run
        self._pace = Pace(self.speed)
        self._lock = threading.Lock()
        self._idle: list[Part] | None = None
        self._open: dict[Part, tuple[int, float]] = {}
        self._done = 0.0

    def roots(self) -> list[Part]:
        """Build the parts that make up the whole tree, the one to start with last."""
        raise NotImplementedError

    def exhausted(self) -> None:
        """Draw the conclusion when no part is left."""
        self.run.tighten(self.run.value)

    def done(self) -> float:
        return self._done

    def step(self, seconds: float) -> bool:
        with self._lock:
            if self._idle is None:
                self._idle = []
                self._put_back(self.roots())
            if not self._idle:
                return False
            part = self._idle.pop()
        start = time.perf_counter()
        self._pace.record(part.advance(self._pace.budget(seconds)), time.perf_counter() - start)
        with self._lock:
            # One part to spare, so that a thread that finishes need not wait for a split.
            other = part.split() if self.run.threads > 1 and not self._idle else None
            self.run.count("splits", other is not None)
            self._put_back([part] if other is None else [other, part])
        return True

    def _put_back(self, parts: list[Part]) -> None:
        assert self._idle is not None
        for part in parts:
            outlook = part.outlook()
            if outlook is None:
                self._open.pop(part, None)
            else:
                self._open[part] = outlook
                self._idle.append(part)
        if self._open:
            self.run.tighten(max(bound for bound, _ in self._open.values()))
        else:
            self.exhausted()
        self._done = max(1 - sum(share for _, share in self._open.values()), 0.0)
