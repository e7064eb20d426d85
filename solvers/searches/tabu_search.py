"""The compiled tabu search as an engine. Each thread follows a walk of its own."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from hardcover.solvers.incidence.bitsets import pack
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.kernels import tabu
from hardcover.solvers.kernels.arrays import Packed, isolated, isolated_copy
from hardcover.solvers.kernels.overlaps import Sweep
from hardcover.solvers.runtime.race import Engine, Pace
from hardcover.solvers.runtime.run import Run


def prefers_bitsets(core: Core) -> bool:
    """Compare the words that a swap sweeps with the incidences that it would follow."""
    frequencies = core.cover.frequencies().astype(np.float64)
    return bool(core.words < min(4 * float(frequencies @ frequencies) / core.cover.n, 2**24))


class Swaps(Engine):
    """Improves the incumbent on a core with 0 < k < n. It proves nothing."""

    name = "swapping sets"
    share = (0.02, 0.25)

    def __init__(self, core: Core, run: Run, *, bitsets: bool | None = None) -> None:
        self.core, self.run, self._bitsets = core, run, bitsets
        self.entry = 0.004 + 2e-8 * len(core.cover.members)
        self.steps = self.improved_at = 0
        self._idle: list[tuple[tabu.Walk, Callable[[int], None]]] = []
        self._numbers = itertools.count()
        self._pace = Pace(2000.0)

    def step(self, seconds: float) -> bool:
        start = time.perf_counter()
        self._pace.record(self.walk(self._pace.budget(seconds)), time.perf_counter() - start)
        return True

    def walk(self, steps: int) -> int:
        """Take at most so many steps, and return how many it took."""
        try:
            walk, advance = self._idle.pop()
        except IndexError:
            walk, advance = self._start()
        before = walk.state.copy()
        advance(steps)
        taken = int(walk.state[tabu.STEPS] - before[tabu.STEPS])
        self.steps += taken
        if walk.state[tabu.RECORD] > self.run.value:
            self.improved_at = self.steps
            self.core.offer(self.run, int(walk.state[tabu.RECORD]), walk.record)
        self.run.count("swaps", taken)
        self.run.count("restarts", walk.state[tabu.RESTARTS] - before[tabu.RESTARTS])
        self._idle.append((walk, advance))
        return taken

    @cached_property
    def _packed(self) -> Packed | None:
        bitsets = prefers_bitsets(self.core) if self._bitsets is None else self._bitsets
        return pack(self.core.cover) if bitsets else None

    def _start(self) -> tuple[tabu.Walk, Callable[[int], None]]:
        """Start from the incumbent, filled up with other sets."""
        core, cover = self.core, self.core.cover
        chosen = core.incumbent(self.run)
        chosen = np.append(chosen, np.setdiff1d(np.arange(cover.k), chosen))[: cover.k]
        state, banned = np.zeros(16, np.int64), np.zeros(cover.n, np.int64)
        banned[chosen] = tabu.CHOSEN
        random = np.random.default_rng([self.run.seed % 2**64, next(self._numbers)])
        state[tabu.RANDOM] = random.integers(2**63)
        state[tabu.VALUE] = state[tabu.RECORD] = cover.score(chosen)
        walk = tabu.Walk(*map(isolated_copy, (state, chosen, chosen, chosen, 0 * chosen, banned)))
        if self._packed is not None:
            self.run.count("walks on bitsets")
            space = Sweep.of(self._packed)
            space.before[: cover.n] = core.sizes
            marks = isolated((2, len(self._packed.weights)), np.uint64)
            return walk, partial(tabu.walk_bitsets, self._packed, walk, space, marks)
        self.run.count("walks on rows")
        rows, holders = core.rows, isolated(len(cover.weights))
        spare = isolated((2, cover.n + 1))
        members = cover.members.view(np.uint32)
        tally = tabu.Tally(cover.starts, members, holders, isolated_copy(core.sizes), *spare)
        for index in chosen.tolist():
            tabu.toggle(rows, tally, index, 1)
        return walk, partial(tabu.walk_rows, rows, walk, tally)
