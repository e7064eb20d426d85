"""Local search with element weights, from the greedy cover. It is a heuristic."""

from collections.abc import Iterator
from itertools import islice

from hardcover.problems import SetCover
from hardcover.solvers.cover.local_search import PATIENCE, numpy_swaps
from hardcover.solvers.minimum import greedy
from hardcover.solvers.minimum.presolve import presolved
from hardcover.solvers.minimum.remainder import Question, Remainder
from hardcover.solvers.runtime.compiling import TINY_SETS, wait_for_kernels
from hardcover.solvers.runtime.race import race
from hardcover.solvers.runtime.run import Run


def solve(instance: SetCover, run: Run) -> None:
    """Search until the time limit, on all threads; without one, on one thread and repeatably."""
    rest = presolved(instance, run)
    if run.proved:
        return
    start = greedy.choose(rest, run)
    greedy.bound(rest, run)
    run.activity = "swapping sets"
    slow, n = slow_swaps(rest, start, run), rest.core.cover.n
    if n <= TINY_SETS:
        for _ in islice(slow, 100 * n if run.time_limit is None else None):
            run.check()
        return
    if run.proved or not wait_for_kernels(run, iter(()) if run.time_limit is None else slow):
        return
    from hardcover.solvers.minimum.weighting_search import Weighting

    walks = Weighting(rest, start, run)
    if run.time_limit is not None:
        race([walks], run)
    while walks.steps - walks.improved_at < PATIENCE and not run.proved:
        walks.walk(1000)
        run.check()


def slow_swaps(rest: Remainder, start: list[int], run: Run) -> Iterator[None]:
    """Without the kernels: swap within one set fewer than the best cover; yield after each swap."""
    while not run.proved:
        question = Question(rest, rest.to_beat(run) - 1, run)
        question.witness = tuple(start[: question.core.cover.k])
        yield from numpy_swaps(question.core, question)
        start = list(question.witness)
