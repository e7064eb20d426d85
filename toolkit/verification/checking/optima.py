"""Find optima for the checks: by brute force, and with an exact solver where that ends."""

import math
from dataclasses import dataclass, field
from typing import Any

from hardcover.problems import InputError, Instance, Shape
from hardcover.problems.base import Witness
from hardcover.solvers import solve
from hardcover.verification import oracle
from hardcover.verification.work import Budget

# Nothing tells beforehand whether a solver will finish, so here a clock is needed.
_SECONDS = 5
_SOLVER_CALL = 2_000_000


@dataclass
class Limits:
    """What a run has learnt: how often a solver may still time out, and what can be scored."""

    timeouts: int = 2
    # The entries of the smallest target on which a witness took too long.
    slow_target: float = math.inf
    # The users' instances that had too many witnesses. Larger ones are not tried.
    unsolved: list[Shape] = field(default_factory=list)

    def hopeless(self, shape: Shape) -> bool:
        return any(
            known.problem == shape.problem
            and all(shape.sizes.get(name, 0) > size for name, size in known.sizes.items())
            for known in self.unsolved
            if known.sizes
        )


@dataclass(frozen=True)
class Optimum:
    """An optimal value, witnesses that attain it, and whether those are all."""

    value: Any
    witnesses: list[Witness]
    complete: bool


def find_optimum(
    instance: Instance, hint: Witness | None, budget: Budget, limits: Limits | None
) -> Optimum | None:
    """Return the optimum, or None if it takes too much work. `hint` is a witness to try.

    With `limits`, a solver is tried even where it may run out of time.
    """
    if instance.sense not in ("min", "max"):
        name = type(instance).__name__
        raise InputError(f"the sense of a {name} must be 'min' or 'max', not {instance.sense!r}")
    allowed = max(budget.left, 0) // (2 if oracle.is_built_in(instance) else 1)
    own = Budget(allowed)
    try:
        listed = oracle.all_optima(instance, own)
    except (MemoryError, RecursionError):
        listed = None
    budget.left -= allowed - max(own.left, 0)
    if listed:
        return Optimum(*listed, complete=True)
    if not oracle.is_built_in(instance):
        return None
    if hint is not None and instance.score(hint) == instance.trivial_bound():
        return Optimum(instance.trivial_bound(), [hint], complete=False)
    quick = _surely_quick(instance, budget)
    if not (quick or (limits and limits.timeouts)):
        return None
    budget.left -= _SOLVER_CALL if quick else 25 * _SOLVER_CALL
    solution = solve(instance, time_limit=_SECONDS, threads=1)
    if solution.interrupted:
        raise KeyboardInterrupt
    if not solution.optimal:
        if limits and limits.timeouts:
            limits.timeouts -= 1
        return None
    return Optimum(solution.value, [solution.witness], complete=False)


def _surely_quick(instance: Instance, budget: Budget) -> bool:
    """Say whether a solver, which scores tuples by the thousand, could even try them all."""
    count = instance.count_witnesses()
    if count is None or instance.witness_ranges() is None:
        return False
    return count * (oracle.score_cost(instance) // 1000) <= budget.left


def why_unsolved(instance: Instance) -> str:
    """Say why no optimum was found."""
    name = type(instance).__name__
    if not instance.lists_witnesses():
        return f"a {name} cannot list its witnesses; give it a method witnesses()"
    return f"the {name} is too large to solve; try smaller sources"
