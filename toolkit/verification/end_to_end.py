"""Solve the source and the target with every solver, and hold the answers against the key."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial

from hardcover.problems import Instance
from hardcover.reductions import Reduced, ValueMap
from hardcover.reductions.values import reaches
from hardcover.solvers import Declined, Progress, Solution, solve, warm_up
from hardcover.solvers.registry import SOLVERS
from hardcover.solvers.runtime.compiling import ACTIVITY
from hardcover.verification.chain import check_chain as check_chain
from hardcover.verification.results import (
    NOT_ASKED,
    OUT_OF_TIME,
    Check,
    Finding,
    Refuted,
    attempt,
    require,
)

# `auto` is the solver most likely to finish, so it gets this many times the limit, and a heuristic,
# which never finishes, so many times less.
AUTO_FACTOR = 10


@dataclass(frozen=True)
class Effort:
    """Which solvers run, and for how many seconds each.

    Solvers that are named always run. Without names, all run but those that need asking and those
    that stand no chance: `outgrown` has each (side, solver) that failed on smaller instances.
    """

    time_limit: float = 1.0
    solvers: Collection[str] | None = None
    threads: int | None = None
    outgrown: Collection[tuple[str, str]] = ()
    notice: Callable[[str], None] | None = None


def check_solvers(
    side: str,
    instance: Instance,
    optimum: int,
    effort: Effort,
    reduced: Reduced | None = None,
    hopeless: str = "",
) -> Iterator[Check]:
    """Yield a check for each solver that applies. With `reduced`, witnesses are mapped back.

    `hopeless`, if given, says why no exact solver can finish.
    """
    for name in sorted(SOLVERS, key=lambda name: name != "auto"):
        solver, named = SOLVERS[name], name in (effort.solvers or ())
        if not solver.applies(instance) or (solver.on_request and not named):
            continue
        if effort.solvers is not None:
            reason = "" if named else NOT_ASKED
        elif (side, name) in effort.outgrown:
            reason = hopeless or "it ran out of time on smaller instances"
        else:
            reason = hopeless if solver.exact else ""
        if reason:
            yield Check(side, name, "skipped", "skipped", reason)
            continue
        check = _check_solver(side, name, instance, optimum, effort, reduced)
        if name == "auto" and check.detail == OUT_OF_TIME:
            hopeless = "even auto ran out of time"
        yield check


def _check_solver(
    side: str, name: str, instance: Instance, optimum: int, effort: Effort, reduced: Reduced | None
) -> Check:
    factor = AUTO_FACTOR if name == "auto" else 1 if SOLVERS[name].exact else 1 / AUTO_FACTOR
    seconds = factor * effort.time_limit
    outcome: list[Solution | Declined] = []

    def test() -> Finding:
        try:
            solution = _run(name, instance, seconds, effort)
        except Declined as reason:
            outcome.append(reason)
            return "skipped", str(reason)
        outcome.append(solution)
        return _judge(solution, optimum, seconds, reduced)

    check = attempt(side, name, test)
    if not outcome:
        return check
    if isinstance(outcome[0], Declined):
        return replace(check, status="declined")
    return replace(check, work=dict(outcome[0].work))


def _run(name: str, instance: Instance, seconds: float, effort: Effort) -> Solution:
    """Solve. A run that lost its time to compiling the kernels gets a second chance."""
    reports: list[Progress] = []
    once = partial(solve, instance, name, time_limit=seconds, threads=effort.threads)
    solution = once(progress=reports.append)
    unfinished = SOLVERS[name].exact and not (solution.optimal or solution.interrupted)
    if unfinished and any(report.compiling for report in reports):
        if effort.notice:
            effort.notice(ACTIVITY)
        warm_up()
        solution = once()
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution


def _judge(solution: Solution, optimum: int, seconds: float, reduced: Reduced | None) -> Finding:
    low, high = sorted((solution.value, solution.bound))
    require(
        low <= optimum <= high,
        f"it found {solution.value} with the witness {solution.witness} and proved the bound "
        f"{solution.bound}, but the optimum should be {optimum}",
    )
    if reduced and solution.value == optimum:
        _maps_back(solution, reduced)
    if solution.optimal:
        return "exhaustive", f"proved {solution.value} in {solution.seconds:.2g} s"
    if not SOLVERS[solution.solver].exact:
        return "sampled", f"found {solution.value}; the optimum is {optimum}"
    if solution.seconds >= seconds / 2:
        return "skipped", OUT_OF_TIME
    if not solution.notes:
        raise Refuted(f"it stopped after {solution.seconds:.2g} s with no proof and no reason")
    return "skipped", solution.notes[-1]


def _maps_back(solution: Solution, reduced: Reduced) -> None:
    values, source = reduced.value_map, reduced.source
    if isinstance(values, ValueMap):
        wanted = values.inverse(solution.value)
    elif reduced.has_backward and reaches(solution.value, values.target, reduced.target.sense):
        wanted = values.source
    else:
        return
    back = reduced.backward(solution.witness)
    value = source.score(back)
    require(
        value == wanted if isinstance(values, ValueMap) else reaches(value, wanted, source.sense),
        f"its witness maps back to {back}, of value {value}, not {wanted}",
    )
