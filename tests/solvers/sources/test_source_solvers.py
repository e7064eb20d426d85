import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import brute_force, cliques, kh_vectors, kovs, partite_cliques

from hardcover.generators import GENERATORS, generate_source
from hardcover.problems import CNF, Clique
from hardcover.solvers import solve
from hardcover.solvers.sources import costs, dpll

SOURCES = cliques(5, 5) | partite_cliques(max_n=3) | kovs(max_d=8) | kh_vectors(max_k=5, max_d=12)


@pytest.mark.parametrize("solver", ["exhaustive", "backtracking", "auto"])
@settings(max_examples=120)
@given(SOURCES)
def test_against_brute_force(solver, instance):
    solution = solve(instance, solver)
    assert solution.optimal and solution.value == brute_force(instance)


@settings(max_examples=100)
@given(SOURCES, st.sampled_from(["exhaustive", "backtracking"]))
def test_without_tables_and_in_batches_of_one(instance, solver):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(costs, "_TABLE", 0)
        patch.setattr(costs, "_BATCH", 0)
        assert solve(instance, solver).value == brute_force(instance)


@pytest.mark.parametrize("mode", ["planted", "near-miss"])
@pytest.mark.parametrize("problem", [name for name in GENERATORS if name != "cnf"])
def test_certified_optima_are_found(problem, mode):
    source = generate_source(problem, k=5, n=9, mode=mode, seed=4)
    assert solve(source.instance, "backtracking").value == source.optimum


@pytest.mark.parametrize("seed", range(8))
def test_clique_numbers_agree_with_networkx(seed):
    graph = nx.gnp_random_graph(45, 0.1 + seed / 10, seed)
    largest = max(map(len, nx.find_cliques(graph)))
    for k, missing in (largest, 0), (largest + 1, 1), (largest + 2, 2):
        assert solve(Clique.from_networkx(graph, k), "backtracking").value == missing


@pytest.mark.parametrize("solver", ["exhaustive", "backtracking"])
def test_a_time_limit_leaves_a_valid_bound(solver):
    source = generate_source("k-ov", k=7, n=60, mode="near-miss", seed=0)
    solution = solve(source.instance, solver, time_limit=0.05)
    assert not solution.optimal and solution.bound <= 1 <= solution.value


LITERALS = st.integers(-7, 7).filter(bool)


@settings(max_examples=200)
@given(st.lists(st.lists(LITERALS, max_size=5), max_size=60))
def test_formulas_against_every_assignment(clauses):
    formula = CNF(7, clauses)
    best = min(map(formula.score, formula.witnesses()))
    # Without the walk, the search has to find the optimum itself.
    for flips in 0, 20:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(dpll, "_FLIPS_PER_VARIABLE", flips)
            solution = solve(formula, "backtracking")
        assert solution.optimal and solution.value == best


@pytest.mark.parametrize("mode", ["planted", "near-miss"])
def test_formulas_far_beyond_listing(mode):
    source = generate_source("cnf", variables=60, clauses=256, h=3, k=6, mode=mode, seed=1)
    solution = solve(source.instance)
    assert (solution.value, solution.optimal) == (source.optimum, True)
