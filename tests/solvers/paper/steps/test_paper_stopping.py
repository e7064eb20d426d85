"""A solver that is stopped returns a valid witness and a valid bound."""

from itertools import combinations, count

import numpy as np
import pytest
from oracles import brute_force

from hardcover.problems import Clique, KHVectors, PartialDS
from hardcover.solvers import solve
from hardcover.solvers.paper.table import PAPER_SOLVERS
from hardcover.solvers.runtime.run import OutOfTime, Run


def instance_for(solver, n, k):
    rng = np.random.default_rng(3)
    if solver == "matrix-product":
        active = list(combinations(range(k), 2)) * 20
        return KHVectors(tuple(rng.random((k, n // 2, len(active))) < 0.6), active, "minip")
    edges = np.argwhere(np.triu(rng.random((n, n)) < 3 / n**0.9, 1))
    if solver == "triangle":
        return Clique(n, edges[edges.sum(axis=1) % 2 == 1], k)
    return PartialDS(n, edges, 2 if "pair" in solver else k)


def check_stopped(instance, solution, optimum):
    sign = 1 if instance.sense == "max" else -1
    assert solution.value == instance.score(solution.witness)
    assert sign * solution.value <= sign * optimum <= sign * solution.bound
    assert solution.optimal == (solution.value == solution.bound)


@pytest.mark.parametrize("solver", PAPER_SOLVERS)
@pytest.mark.parametrize("stop", [OutOfTime, KeyboardInterrupt])
def test_stopping_at_any_check(solver, stop, layout, monkeypatch):
    instance = instance_for(solver, 14, 3)
    optimum = brute_force(instance)
    for allowed in (2**i - 1 for i in count()):
        checks = count()

        def check(_run, checks=checks, allowed=allowed):
            if next(checks) == allowed:
                raise stop

        monkeypatch.setattr(Run, "check", check)
        with layout(True, False):
            solution = solve(instance, solver)
        check_stopped(instance, solution, optimum)
        if next(checks) <= allowed:
            break
        assert solution.interrupted == (stop is KeyboardInterrupt)
    assert allowed > 0
    assert (solution.value, solution.optimal) == (optimum, True)


@pytest.mark.parametrize("solver", [name for name in PAPER_SOLVERS if "pair" not in name])
def test_a_time_limit_ends_a_search_over_more_subsets_than_memory_holds(solver):
    instance = instance_for(solver, 300, 24)
    solution = solve(instance, solver, time_limit=0.1)
    assert solution.value == instance.score(solution.witness)
    assert not solution.optimal and not solution.interrupted
    assert len(solution.witness) == 24


@pytest.mark.parametrize("solver", PAPER_SOLVERS)
def test_a_run_stopped_at_once_still_gives_a_fair_witness(solver):
    instance = instance_for(solver, 40, 4)
    solution = solve(instance, solver, time_limit=0)
    if isinstance(instance, PartialDS):
        highest = np.argsort(-instance.degrees(), kind="stable")[: instance.k]
        assert solution.value == instance.score(highest) > instance.score(range(instance.k))
    else:
        assert solution.value < instance.score([0] * 4)
