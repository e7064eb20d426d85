"""The compiled local search with element weights as an engine. Each thread has its own walk."""

import itertools
import time

import numpy as np

from hardcover.solvers.incidence.counting import tally
from hardcover.solvers.kernels import weighting as kernel
from hardcover.solvers.kernels.arrays import isolated, isolated_copy
from hardcover.solvers.minimum.remainder import Remainder
from hardcover.solvers.runtime.race import Engine, Pace
from hardcover.solvers.runtime.run import Run


class Weighting(Engine):
    """Shrinks the cover `start` of a remainder. It proves nothing."""

    name = "swapping sets"
    share = (0.2, 0.5)

    def __init__(self, rest: Remainder, start: list[int], run: Run) -> None:
        self.rest, self.start, self.run = rest, start, run
        self.steps = self.improved_at = 0
        self._idle: list[kernel.Walk] = []
        self._numbers = itertools.count()
        self._pace = Pace(2000.0)

    def step(self, seconds: float) -> bool:
        start, steps = time.perf_counter(), self._pace.budget(seconds)
        self.walk(steps)
        self._pace.record(steps, time.perf_counter() - start)
        return True

    def walk(self, steps: int) -> None:
        """Take so many steps."""
        try:
            walk = self._idle.pop()
        except IndexError:
            walk = self._begin()
        kernel.advance(self.rest.core.rows, walk, steps)
        self.steps += steps
        if walk.state[kernel.RECORD] < self.rest.to_beat(self.run):
            self.improved_at = self.steps
            self.rest.offer(self.run, walk.record[: walk.state[kernel.RECORD]].tolist())
        self.run.count("swaps", steps)
        self._idle.append(walk)

    def _begin(self) -> kernel.Walk:
        cover = self.rest.core.cover
        n, u, starts = cover.n, len(cover.weights), cover.starts[:-1]
        state, chosen = isolated(8), isolated(n)
        state[kernel.SIZE] = state[kernel.RECORD] = len(self.start)
        random = np.random.default_rng([self.run.seed % 2**64, next(self._numbers)])
        state[kernel.RANDOM], state[kernel.LAST] = random.integers(2**63), -1
        chosen[: len(self.start)] = self.start
        taken = np.isin(np.arange(n), self.start)
        counts = np.add.reduceat(taken[cover.members], starts, dtype=np.int64)
        sums = np.add.reduceat(cover.members * taken[cover.members], starts, dtype=np.int64)
        scores = taken * tally(cover, np.flatnonzero(counts == 1), 1, np.zeros(n, np.int64))
        return kernel.Walk(
            cover.starts,
            cover.members.view(np.uint32),
            state,
            chosen,
            record=isolated_copy(chosen),
            scores=isolated_copy(scores),
            moved=isolated(n),
            blocked=isolated(n),
            weights=isolated_copy(cover.weights),
            counts=isolated_copy(counts),
            sums=isolated_copy(sums),
            places=isolated(u),
            missed=isolated(u),
        )
