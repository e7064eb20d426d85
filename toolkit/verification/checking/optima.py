"""Find optima for the checks: by brute force, and with an exact solver where that ends."""

from dataclasses import dataclass
from typing import Any

from hardcover.problems import Instance
from hardcover.problems.base import Witness
from hardcover.solvers import solve
from hardcover.verification import oracle
from hardcover.verification.work import Budget

# Nothing tells beforehand whether a solver will finish, so here a clock is needed.
_SECONDS = 5
_SOLVER_CALL = 2_000_000


@dataclass(frozen=True)
class Optimum:
    """An optimal value, witnesses that attain it, and whether those are all."""

    value: Any
    witnesses: list[Witness]
    complete: bool


@dataclass
class Patience:
    """How many more times a solver may run out of time."""

    timeouts: int = 2


def find_optimum(
    instance: Instance, hint: Witness | None, budget: Budget, patience: Patience
) -> Optimum | None:
    """Return the optimum, or None if it takes too much work. `hint` is a witness to try."""
    allowed = max(budget.left, 0) // 2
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
    if not (patience.timeouts or _surely_quick(instance, budget)):
        return None
    budget.left -= _SOLVER_CALL
    solution = solve(instance, time_limit=_SECONDS, threads=1)
    if solution.interrupted:
        raise KeyboardInterrupt
    if not solution.optimal:
        patience.timeouts = max(patience.timeouts - 1, 0)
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
