"""The solvers of Set Cover and Dominating Set against brute force."""

import os
from collections import Counter
from itertools import count

import networkx as nx
import numpy as np
import pytest
from cover_samples import compiled, optimum, random_cover

from hardcover.problems import DominatingSet, SetCover
from hardcover.solvers import Declined, solve, solvers_for, warm_up
from hardcover.solvers.external.highs import HighsTask
from hardcover.solvers.kernels import weighting
from hardcover.solvers.minimum import auto, greedy
from hardcover.solvers.minimum.presolve import presolved
from hardcover.solvers.minimum.remainder import Remainder
from hardcover.solvers.minimum.weighting_search import Weighting
from hardcover.solvers.runtime.run import Run

FUZZ = int(os.environ.get("HARDCOVER_FUZZ", 1))
EXACT = ["auto", "exhaustive", "branch-and-bound", "milp"]
ALL = [*EXACT, "greedy", "local-search"]
TARGETS = ["set-cover", "dominating-set"]


def random_sets(seed, n, u, density):
    return SetCover.from_sets(random_cover(seed, n, u, 1, density).to_sets())


def small(seed):
    random = np.random.default_rng(seed)
    n, density = int(random.integers(1, 13)), random.choice([0.15, 0.3, 0.5])
    if seed % 3:
        return random_sets(seed, n, random.choice([5, 15, 40]), density)
    return DominatingSet(n, list(nx.gnp_random_graph(n, density, seed).edges))


def minimum(instance):
    everything = instance.universe_size()
    if everything == 0:
        return 0
    return next(k for k in count(1) if optimum(instance.with_k(k).to_cover()) == everything)


def out_of_reach():
    return random_sets(0, 300, 1500, 0.04)


@pytest.mark.parametrize("solver", [*ALL, "decompile"])
def test_against_brute_force(solver, loaded_or_not):
    seen = Counter()
    for seed in range((10 if solver == "local-search" else 40) * FUZZ):
        instance = small(seed)
        if solver not in solvers_for(instance):
            with pytest.raises(Declined):
                solve(instance, solver)
            continue
        solution, best = solve(instance, solver, threads=2), minimum(instance)
        assert solution.bound <= best <= solution.value == len(solution.witness), seed
        assert solution.optimal or solver in ("greedy", "local-search")
        assert solution.value == best or solver == "greedy"
        seen.update(solution.work.keys())
    steps = {"exhaustive": "subsets", "milp": "HiGHS threads", "decompile": "tables"}
    assert seen[steps.get(solver, "greedy steps")]


@pytest.mark.parametrize("solver", ["exhaustive", "branch-and-bound", "milp"])
def test_without_presolve(solver):
    for instance in map(small, range(20 * FUZZ)):
        solution = solve(instance, solver, presolve=False)
        assert (solution.value, solution.optimal) == (minimum(instance), True)
        assert not solution.work.get("presolve: sets dropped")


def test_presolve_keeps_the_minimum_and_uses_each_rule():
    used = Counter()
    for instance in map(small, range(150 * FUZZ)):
        if instance.universe_size():
            run = Run("min")
            rest = presolved(SetCover.from_cover(instance), run)
            left = SetCover.from_cover(rest.core.cover)
            assert len(rest.forced) + minimum(left) == minimum(instance)
            assert instance.uncovered([*rest.forced, *rest.core.ids]) == 0
            used += run.work
    assert all(used[f"presolve: {x}"] for x in ("sets forced", "sets dropped", "elements dropped"))


@pytest.mark.parametrize("bitsets", [True, False])
def test_each_prover_alone_finds_the_minimum(bitsets, monkeypatch):
    warm_up()

    def race_one(engines, run):
        while not run.proved:
            engines[2 if bitsets else 1].step(0)

    monkeypatch.setattr(auto, "race", race_one)
    for seed in range(20 * FUZZ):
        instance, run = random_sets(seed, 14, 30, 0.25), Run("min")
        everything = list(range(instance.n))
        run.offer(instance.n, everything)
        run.tighten(1)
        auto._with_kernels(Remainder.of(instance), everything, None, run)
        assert run.bound == instance.score(run.witness) == minimum(instance)


def test_the_weighted_walk_keeps_its_scores_right_and_beats_greedy():
    warm_up()
    instance, run = out_of_reach(), Run("min")
    rest = Remainder.of(instance)
    start = greedy.choose(rest, run)
    walks = Weighting(rest, start, run)
    walks.walk(5000)
    assert instance.score(run.witness) == run.value < len(start)
    walk, matrix = walks._idle[0], instance.to_cover().to_scipy().toarray()
    chosen = walk.chosen[: walk.state[weighting.SIZE]]
    counts = matrix[chosen].sum(axis=0)
    scores = matrix @ (walk.weights * (counts == 0))
    scores[chosen] = matrix[chosen] @ (walk.weights * (counts == 1))
    assert (scores == walk.scores).all()
    assert (
        sorted(walk.missed[: walk.state[weighting.MISSED]]) == np.flatnonzero(counts == 0).tolist()
    )


@pytest.mark.parametrize("solver", ["auto", "decompile"])
@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(("mode", "extra"), [("planted", 0), ("near-miss", 1)])
@pytest.mark.parametrize(
    ("problem", "sizes"),
    [
        ("kh-ov", {"k": 14, "n": 8, "h": 4, "planting": "parity"}),
        ("kh-ov", {"k": 5, "n": 10, "d": 80}),
        ("clique", {"k": 8, "n": 6, "h": 2}),
    ],
)
def test_compiled_instances(solver, target, mode, extra, problem, sizes):
    warm_up()
    instance, best = compiled(problem, mode=mode, target=target, **sizes)
    solution = solve(instance, solver, time_limit=60)
    assert solution.value == solution.bound == best == sizes["k"] + extra


@pytest.mark.parametrize("limit", [0, 0.3])
@pytest.mark.parametrize("solver", [*ALL, "decompile"])
def test_the_time_limit_leaves_a_cover_and_a_bound(solver, limit):
    warm_up()
    options = {"planting": "parity", "mode": "planted", "target": "dominating-set"}
    instance, best = compiled("kh-ov", k=32, n=16, h=4, **options)
    solution = solve(instance, solver, time_limit=limit)
    assert 0 < solution.bound <= best < solution.value < instance.n


def test_local_search_is_repeatable_without_a_limit():
    instance = random_sets(1, 80, 200, 0.08)
    first, again = (solve(instance, "local-search", seed=3) for _ in range(2))
    assert (first.witness, first.work) == (again.witness, again.work)


def test_a_bound_above_a_known_cover_is_no_proof(monkeypatch):
    monkeypatch.setattr(HighsTask, "bound", lambda *_: 1000)
    solution = solve(random_sets(0, 30, 60, 0.15), "milp")
    assert not solution.optimal
    assert "known solution" in solution.notes[0]
