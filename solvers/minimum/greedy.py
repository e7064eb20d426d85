"""Take the set with the largest gain until all is covered, then drop the sets not needed."""

import math

import numpy as np

from hardcover.problems import SetCover
from hardcover.solvers.cover import greedy
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.minimum.remainder import Question, Remainder
from hardcover.solvers.runtime.run import Run


def solve(instance: SetCover, run: Run) -> None:
    """Report the greedy cover, which is within 1 + ln s of the minimum, and two quick bounds."""
    rest = Remainder.of(instance)
    choose(rest, run)
    bound(rest, run)


def choose(rest: Remainder, run: Run) -> list[int]:
    """Offer the greedy cover and return it. If time runs out, what it has is completed at once."""
    cover = rest.core.cover
    question = Question(rest, cover.n, run, missing=cover.universe_size() + 1)
    chosen = _without_spares(rest.core, greedy.choose(question.core, question, bounds=False), run)
    rest.offer(run, chosen)
    return chosen


def bound(rest: Remainder, run: Run) -> None:
    """Bound the minimum from below, by shares and by elements that no set holds two of."""
    core, cover = rest.core, rest.core.cover
    # If each element gets the inverse size of its largest set, no set gets more than 1.
    shares = cover.weights / np.maximum.reduceat(core.sizes[cover.members], cover.starts[:-1])
    rest.tighten(run, math.ceil(shares.sum() * (1 - 1e-9)))
    used, disjoint = np.zeros(cover.n, bool), 0
    for element in np.argsort(cover.frequencies(), kind="stable").tolist():
        run.check()
        holders = cover.members[cover.starts[element] : cover.starts[element + 1]]
        if not used[holders].any():
            used[holders], disjoint = True, disjoint + 1
    rest.tighten(run, disjoint)


def _without_spares(core: Core, chosen: list[int], run: Run) -> list[int]:
    taken = np.isin(core.cover.members, chosen)
    holders, kept = np.add.reduceat(taken, core.cover.starts[:-1], dtype=np.int64), []
    for index in reversed(chosen):
        run.check()
        own = core.sets[index]
        if holders[own].min() > 1:
            holders[own] -= 1
        else:
            kept.append(index)
    return kept
