"""Presolve a minimum cover, then let all methods race. See docs/solvers.md."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from itertools import chain, islice

from hardcover.problems import SetCover
from hardcover.solvers.cover.auto import GAINS_K, HIGHS_INCIDENCES, fits_bitsets
from hardcover.solvers.decompile.numpy_search import small_search
from hardcover.solvers.decompile.solving import NUMPY_NODES
from hardcover.solvers.decompile.tables import Tables
from hardcover.solvers.minimum import branch_and_bound, greedy
from hardcover.solvers.minimum.decompile import decompiled
from hardcover.solvers.minimum.local_search import slow_swaps
from hardcover.solvers.minimum.milp import MinimumHighs
from hardcover.solvers.minimum.presolve import presolved
from hardcover.solvers.minimum.remainder import Question, Remainder
from hardcover.solvers.runtime import compiling
from hardcover.solvers.runtime.race import Engine, race
from hardcover.solvers.runtime.run import Run
from hardcover.solvers.solver import Declined

# Before the kernels are loaded, the plain search may look at this many elements in all its nodes.
PLAIN_TRY = 300_000
_PLAIN_BITS = 2**24


def solve(instance: SetCover, run: Run) -> None:
    """Prove the minimum."""
    try:
        _solve(instance, run)
    finally:
        # Report only the steps that did something.
        run.work = +run.work


def _solve(instance: SetCover, run: Run) -> None:
    whole = Remainder.of(instance)
    whole.offer(run, whole.completed([]))
    greedy.bound(whole, run)
    rest = presolved(instance, run)
    if run.proved:
        return
    start = greedy.choose(rest, run)
    greedy.bound(rest, run)
    found = None if run.proved else _tables(whole, rest, run)
    if not compiling.loaded() and not run.proved:
        slow = _without_kernels(rest, start, found, run)
        nodes = PLAIN_TRY // len(rest.core.cover.weights) if found is None else NUMPY_NODES
        for _ in islice(slow, nodes):
            run.check()
        if run.proved or not compiling.wait_for_kernels(run, slow):
            return
    if not run.proved:
        _with_kernels(rest, start, found, run)


def _tables(whole: Remainder, rest: Remainder, run: Run) -> tuple[Tables, Question] | None:
    """Presolve turns a compiled graph into its sets, but it can also remove a block."""
    for candidate in rest, whole:
        with contextlib.suppress(Declined):
            return decompiled(candidate, run)
    return None


def _without_kernels(
    rest: Remainder, start: list[int], found: tuple[Tables, Question] | None, run: Run
) -> Iterator[None]:
    """Search the tables, then branch and bound, with a swap now and then; or else only swap."""
    searches = [] if found is None else [small_search(*found)]
    if branch_and_bound.bits(rest) <= _PLAIN_BITS:
        searches.append(branch_and_bound.search(rest, run))
    swaps = slow_swaps(rest, start, run)
    for nodes, _ in enumerate(chain(*searches)):
        if run.proved:
            return
        yield next(swaps, None) if nodes % 8 == 7 else None
    yield from swaps


def _with_kernels(
    rest: Remainder, start: list[int], found: tuple[Tables, Question] | None, run: Run
) -> None:
    from hardcover.solvers.decompile.forward_search import ForwardSearch
    from hardcover.solvers.minimum.weighting_search import Weighting
    from hardcover.solvers.searches.bitset_search import BitsetSearch
    from hardcover.solvers.searches.lagrangian_search import LagrangianSearch

    def by_prices(question: Question) -> Engine:
        return LagrangianSearch(question.core, question)

    def on_bitsets(question: Question) -> Engine:
        if question.core.cover.k < 2:
            return by_prices(question)
        return BitsetSearch(question.core, question, None)

    walks = Weighting(rest, start, run)
    provers: list[Engine] = [_OneFewer(rest, run, by_prices)]
    if len(start) <= GAINS_K and fits_bitsets(Question(rest, len(start), run).core):
        provers.append(_OneFewer(rest, run, on_bitsets))
    with contextlib.closing(MinimumHighs(rest, start, run)) as highs:
        if len(rest.core.cover.members) <= HIGHS_INCIDENCES:
            provers.append(highs)
        if found is not None:
            leader = ForwardSearch(*found)
            for engine in provers:
                engine.share = (0.0, 0.1)
            race([leader, walks, *provers], run, until=lambda: leader.finished)
        for engine in provers:
            engine.share = (0.3, 1.0)
        highs.share = (1.0, 1.0)
        race([walks, *provers], run)


class _OneFewer(Engine):
    """Asks a Max k-Cover search whether one set fewer than the incumbent can cover everything."""

    name = "searching for a smaller cover"

    def __init__(self, rest: Remainder, run: Run, make: Callable[[Question], Engine]) -> None:
        self.rest, self.run, self._make = rest, run, make
        self.entry = 1e-7 * len(rest.core.cover.members)
        self._lock = threading.Lock()
        self._k, self._search = 0, Engine()

    def step(self, seconds: float) -> bool:
        with self._lock:
            k = self.rest.to_beat(self.run) - 1
            if self.run.proved:
                return False
            if k != self._k:
                self._k, self._search = k, self._make(Question(self.rest, k, self.run))
            search = self._search
        return search.step(seconds)

    def done(self) -> float | None:
        return self._search.done()
