"""Solve the source and the target with every solver, and hold the answers against the key."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from hardcover.problems import Instance
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced
from hardcover.solvers import Solution, solve, solvers_for, warm_up
from hardcover.solvers.registry import SOLVERS
from hardcover.solvers.runtime.compiling import ACTIVITY, loaded
from hardcover.verification.lemmas import check_step, value_map
from hardcover.verification.results import Check, Finding, attempt, require

# `auto` is the solver most likely to finish, so it gets this many times the limit.
AUTO_FACTOR = 10


@dataclass(frozen=True)
class Effort:
    """Which solvers run (None: all), and for how many seconds each."""

    time_limit: float = 1.0
    solvers: Collection[str] | None = None
    announce: Callable[[str], None] = lambda _activity: None


def check_chain(reduced: Reduced, optimal: Witness | None) -> Iterator[Check]:
    """Yield the checks of every step, and of their composition."""
    for step in reduced.steps:
        yield from check_step(step, optimal)
        try:
            optimal = None if optimal is None else tuple(step.forward(optimal))
        except Exception:
            optimal = None  # The step's own value map check has reported this.
    if len(reduced.steps) > 1:
        yield attempt("chain", "value map", value_map, reduced)


def check_solvers(
    side: str, instance: Instance, optimum: int, effort: Effort, reduced: Reduced | None = None
) -> Iterator[Check]:
    """Yield a check for each solver that applies. With `reduced`, witnesses are mapped back."""
    hopeless = False
    for name in sorted(solvers_for(instance), key=lambda name: name != "auto"):
        if effort.solvers is not None and name not in effort.solvers:
            yield Check(side, name, "skipped", "skipped", "not asked for")
        elif hopeless and SOLVERS[name].exact and effort.solvers is None:
            yield Check(side, name, "skipped", "skipped", "even auto ran out of time")
        else:
            check = attempt(side, name, _solver, name, instance, optimum, effort, reduced)
            hopeless |= name == "auto" and check.status == "skipped"
            yield check


def _solver(
    name: str, instance: Instance, optimum: int, effort: Effort, reduced: Reduced | None
) -> Finding:
    solution = _run(name, instance, effort)
    low, high = sorted((solution.value, solution.bound))
    require(
        low <= optimum <= high,
        f"it found {solution.value} with the witness {solution.witness} and proved the bound "
        f"{solution.bound}, but the optimum should be {optimum}",
    )
    if reduced and solution.value == optimum:
        back = reduced.backward(solution.witness)
        value, wanted = reduced.source.score(back), reduced.value_map.inverse(optimum)
        require(value == wanted, f"its witness maps back to {back}, of value {value}, not {wanted}")
    if solution.optimal:
        return "exhaustive", f"proved {solution.value} in {solution.seconds:.2g} s"
    if SOLVERS[name].exact:
        return "skipped", "out of time"
    return "sampled", f"found {solution.value}; the optimum is {optimum}"


def _run(name: str, instance: Instance, effort: Effort) -> Solution:
    factor = AUTO_FACTOR if name == "auto" else 1 if SOLVERS[name].exact else 1 / AUTO_FACTOR
    solution = solve(instance, name, time_limit=factor * effort.time_limit)
    if name == "auto" and not (solution.optimal or solution.interrupted or loaded()):
        effort.announce(ACTIVITY)
        warm_up()
        solution = solve(instance, name, time_limit=factor * effort.time_limit)
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution
