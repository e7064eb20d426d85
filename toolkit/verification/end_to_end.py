"""Solve the source and the target with every solver, and hold the answers against the key."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from hardcover.problems import Instance
from hardcover.reductions import Reduced, ValueMap
from hardcover.reductions.values import reaches
from hardcover.solvers import Declined, Progress, Solution, solve, warm_up
from hardcover.solvers.registry import SOLVERS
from hardcover.solvers.runtime.compiling import ACTIVITY
from hardcover.verification.results import (
    NOT_ASKED,
    OUT_OF_TIME,
    Check,
    Finding,
    Refuted,
    attempt,
    require,
)

# Multiples of the time limit. `auto` is the solver most likely to finish, general-purpose solvers
# are slow even on small instances, and a heuristic never finishes.
_FACTORS = {"auto": 10, "milp": 5, "cp-sat": 5, "rc2": 5}
_HEURISTIC_FACTOR = 0.1
# The attack that our best solver runs, among those that the generators estimate.
SEARCH = "forward-checking"
# About what `decompile`, our fastest search, does on two threads.
_STEPS_PER_SECOND = 1e7
_OUT_OF_REACH = "by the estimate of its work, a search would not finish in the time"
_OUTGROWN = "the solver ran out of time on easier instances"


@dataclass(frozen=True)
class Effort:
    """Which solvers run, and for how many seconds each.

    Solvers that are named always run. Without names, all run but those that need asking and those
    that stand no chance: `outgrown` has each (side, solver) that failed on easier instances.
    """

    time_limit: float = 1.0
    solvers: Collection[str] | None = None
    threads: int | None = None
    outgrown: Collection[tuple[str, str]] = ()
    notice: Callable[[str], None] | None = None


def check_source(
    source: Instance, optimum: int, certified: bool, work: Mapping[str, float], effort: Effort
) -> Iterator[Check]:
    """Yield a check for each solver of the source. Beside a certificate, none gets extra time."""
    factors = {} if certified else _FACTORS
    yield from _check_solvers("source", source, optimum, None, work, effort, factors)


def check_target(
    target: Instance,
    optimum: int,
    reduced: Reduced | None,
    work: Mapping[str, float],
    effort: Effort,
) -> Iterator[Check]:
    """Yield a check for each solver of the target. With `reduced`, witnesses are mapped back."""
    yield from _check_solvers("target", target, optimum, reduced, work, effort, _FACTORS)


def _check_solvers(
    side: str,
    instance: Instance,
    optimum: int,
    reduced: Reduced | None,
    work: Mapping[str, float],
    effort: Effort,
    factors: Mapping[str, int],
) -> Iterator[Check]:
    """`work` holds the generator's estimates, as log₂ of each attack's steps."""
    hopeless = ""
    for name in sorted(SOLVERS, key=lambda name: name != "auto"):
        solver, named = SOLVERS[name], name in (effort.solvers or ())
        if not solver.applies(instance) or (solver.on_request and not named):
            continue
        seconds = effort.time_limit * (factors.get(name, 1) if solver.exact else _HEURISTIC_FACTOR)
        if effort.solvers is not None:
            reason = "" if named else NOT_ASKED
        elif not solver.exact:
            reason = ""
        elif work.get(SEARCH, 0) > math.log2(_STEPS_PER_SECOND * seconds + 1):
            reason = _OUT_OF_REACH
        else:
            reason = hopeless or (_OUTGROWN if (side, name) in effort.outgrown else "")
        if reason:
            check = Check(side, name, "skipped", "skipped", reason)
        else:
            check = _check_solver(side, name, instance, optimum, reduced, seconds, effort)
        if name == "auto" and check.detail in (OUT_OF_TIME, _OUTGROWN):
            hopeless = "even auto ran out of time"
        yield check


def _check_solver(
    side: str,
    name: str,
    instance: Instance,
    optimum: int,
    reduced: Reduced | None,
    seconds: float,
    effort: Effort,
) -> Check:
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
