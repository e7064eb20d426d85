"""The driver on problems that only list their witnesses, and the rows of the solver table."""

import math
from dataclasses import dataclass, replace
from itertools import count, product

import pytest
from cover_samples import random_cover

from hardcover.problems import CNF, CheckError, Clique, InputError, Instance
from hardcover.solvers import solve, solvers_for
from hardcover.solvers.registry import SOLVERS


@dataclass(frozen=True)
class Words(Instance):
    """Witnesses are whatever `scores` names."""

    scores: dict
    sense: str = "max"
    limit: object = None

    def witnesses(self):
        return iter(self.scores)

    def score(self, witness):
        return self.scores[witness]

    def trivial_bound(self):
        return self.limit


@pytest.mark.parametrize("solver", ["auto", "exhaustive"])
@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    "scores",
    [
        {"ab": 3, "c": -4, "de": 9},
        {None: 2**70, frozenset({1}): 2**70 + 1, ((0, 1), 2): -(2**70)},
        {1: 2.5, 2: 2.75, 3: 2.25},
        {1: math.inf, 2: 0, 3: -math.inf},
        {(): 0},
    ],
)
def test_a_users_problem_with_any_witnesses_and_scores(solver, sense, scores):
    best = {"min": min, "max": max}[sense](scores, key=scores.get)
    solution = solve(Words(scores, sense), solver)
    assert (solution.witness, solution.value, solution.bound) == (best, scores[best], scores[best])
    assert solution.optimal


def test_an_endless_list_stops_on_time_with_no_bound():
    class Endless(Instance):
        sense = "max"

        def witnesses(self):
            reused = [0]
            for reused[0] in count():
                yield reused

        def score(self, witness):
            return -abs(witness[0] - 1)

    solution = solve(Endless(), time_limit=0.2)
    assert (solution.witness, solution.bound, solution.optimal) == ([1], math.inf, False)


def test_a_users_bound_ends_the_search_and_a_false_one_is_named():
    scores = {"a": 1, "b": 5, "c": 2}
    assert solve(Words(scores, limit=5)).work == {"witnesses": 2}
    with pytest.raises(CheckError, match=r"trivial_bound\(\) of Words"):
        solve(Words(scores, limit=4))


@pytest.mark.parametrize("instance", [Words({}), Clique(0, [], k=2)])
def test_an_instance_without_a_witness(instance):
    with pytest.raises(InputError, match="no witness"):
        solve(instance)


def test_a_problem_that_only_scores_is_told_what_it_lacks():
    class Old(Instance):
        sense = "max"

        def score(self, witness):
            return 0

    assert solvers_for(Old()) == []
    with pytest.raises(InputError, match=r"witnesses\(\)"):
        solve(Old())


@pytest.mark.parametrize("solver", ["auto", "exhaustive"])
def test_a_formula(solver):
    every_clause = list(product((1, -1), (2, -2)))
    assert solve(CNF(2, every_clause), solver).value == 1
    assert solve(CNF(2, every_clause[:-1]), solver).witness == (1, 1)
    assert solve(CNF(0, [()]), solver).value == 1


def test_a_missing_package_gets_the_install_command(monkeypatch):
    monkeypatch.setitem(SOLVERS, "rc2", replace(SOLVERS["rc2"], package=("absent", "python-sat")))
    with pytest.raises(InputError, match=r"python-sat.*pip install 'hardcover\[peers\]'"):
        solve(random_cover(0), "rc2")
    assert not {"rc2", "cp-sat"} & set(solvers_for(random_cover(0)))


def test_exhaustive_runs_bare_on_request_and_auto_refuses_to():
    cover = random_cover(0, n=12, k=2, density=0.1)
    cut, bare = solve(cover, "exhaustive"), solve(cover, "exhaustive", presolve=False)
    assert cut.value == bare.value
    assert cut.work["subsets"] < bare.work["subsets"] == math.comb(12, 2)
    with pytest.raises(InputError, match="presolve"):
        solve(cover, presolve=False)
