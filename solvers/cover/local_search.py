"""Tabu search over swaps, with restarts, from the greedy choice. It is a heuristic."""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from hardcover.problems import MaxCover
from hardcover.solvers.cover.presolve import prepare
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.runtime.compiling import TINY_SETS, wait_for_kernels
from hardcover.solvers.runtime.race import race
from hardcover.solvers.runtime.run import Run

# Without a time limit the search ends after this many swaps without a new record, fewer where a
# swap is costly.
PATIENCE = 100_000
_PATIENCE_INCIDENCES = 2 * 10**10


def solve(cover: MaxCover, run: Run) -> None:
    """Search until the time limit, on all threads; without one, on one thread and repeatably."""
    core = prepare(cover, run)
    if run.proved:
        return
    run.activity = "swapping sets"
    slow, n = numpy_swaps(core, run), core.cover.n
    if n <= TINY_SETS:
        # So few sets are not worth loading the kernels for.
        for _ in islice(slow, 20 * n if run.time_limit is None else None):
            run.check()
        return
    # Without a limit, what the slow walk finds while compiling would make the first run differ.
    if not wait_for_kernels(run, iter(()) if run.time_limit is None else slow):
        return
    from hardcover.solvers.searches.tabu_search import Swaps

    swaps = Swaps(core, run)
    if run.time_limit is not None:
        race([swaps], run)
        return
    cost = len(core.cover.members) + 30 * n
    patience, batch = min(PATIENCE, _PATIENCE_INCIDENCES // cost + 100), 10**8 // cost + 1
    while swaps.steps - swaps.improved_at < patience and not run.proved:
        swaps.walk(min(batch, patience))
        run.check()


def numpy_swaps(core: Core, run: Run) -> Iterator[None]:
    """Replace a random set by the best other that has not just left; yield after each swap."""
    cover, random = core.cover, np.random.default_rng(run.seed % 2**64)
    chosen, everyone = core.incumbent(run), np.arange(cover.n)
    chosen = np.append(chosen, np.setdiff1d(everyone[: cover.k], chosen, assume_unique=True))[
        : cover.k
    ]
    banned, total = np.zeros(cover.n, np.int64), int(cover.weights.sum())
    for step in count(1):
        if run.proved:
            return
        slot = random.integers(cover.k)
        worth = core.sets.without(np.delete(chosen, slot), cover.weights)
        gains = core.sets.gains(everyone, worth)
        merit = np.where(banned < step, gains, -1.0) + random.random(cover.n) / 2
        merit[chosen] = -2
        banned[chosen[slot]] = step + random.integers(4)
        chosen[slot] = merit.argmax()
        core.offer(run, total - int(worth.sum()) + int(gains[chosen[slot]]), chosen)
        run.count("swaps")
        yield
