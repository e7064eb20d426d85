"""Every reduction and chain against brute force. Nothing here uses Hardcover's own verifier."""

from itertools import combinations, product

import pytest
from hypothesis import assume, find, given
from hypothesis import strategies as st
from oracles import cliques, covers, graphs, kh_vectors, kovs, partite_cliques
from soundness import assert_sound, optima

from hardcover import reductions as r
from hardcover.generators import generate_source
from hardcover.problems import KOV, InputError, KHVectors, WitnessError

GADGETS = st.sampled_from(["compact", "paper"])


def r_wise(vectors, size):
    return {
        (parts, rows): vectors.product(dict(zip(parts, rows, strict=True)))
        for parts in combinations(range(vectors.k), size)
        for rows in product(*(range(vectors.parts[part]) for part in parts))
    }


@pytest.mark.parametrize("sources", [cliques(), partite_cliques(), kovs(), kh_vectors()])
@pytest.mark.parametrize("yes", [True, False])
def test_the_strategies_reach_yes_and_no(sources, yes):
    assert find(sources, lambda s: s.sense == "min" and (optima(s)[0] == 0) == yes) is not None


@given(cliques())
def test_to_partite(graph):
    target = assert_sound(r.to_partite(), graph).target
    assert target.shape() == r.to_partite().predict(graph.shape())


@given(partite_cliques())
def test_clique_to_vectors(graph):
    assert assert_sound(r.clique_to_vectors(), graph).target.d == graph.shape().sizes["non_edges"]


@given(partite_cliques(min_k=6, max_k=6), st.sampled_from([2, 3]))
def test_packing(graph, q):
    assume(graph.k // q >= graph.h)
    assert assert_sound(r.clique_to_vectors(q), graph).target.k == 6 // q


@given(kovs())
def test_kov_to_vectors(source):
    target = assert_sound(r.kov_to_vectors() >> r.ov_to_minip(), source).target
    assert (target.h, target.objective) == (source.k, "minip")


@given(kh_vectors(), GADGETS)
def test_complement_there_and_back(source, gadgets):
    assert assert_sound(r.complement(gadgets), source).target.sense != source.sense
    assert assert_sound(r.complement(gadgets) >> r.complement(), source).value_map.scale == 1


@given(kh_vectors(), st.integers(1, 3))
def test_one_stage_evens_its_r_and_keeps_the_larger(source, size):
    assume(size < source.h)
    target = assert_sound(r.balance() >> r.regularize_r(size), source).target
    assert set(r_wise(target, size).values()) == {target.regularity[size - 1]}
    for larger in range(size + 1, source.h + 1):
        assert r_wise(target, larger) == r_wise(source, larger)


@given(kh_vectors(max_d=2), GADGETS)
def test_full_regularization(source, gadgets):
    target = assert_sound(r.regularize(gadgets), source).target
    assert target.regularity == r.regularize(gadgets).predict(source.shape()).regularity
    for size in range(1, source.h):
        assert set(r_wise(target, size).values()) == {target.regularity[size - 1]}
    assert r_wise(target, source.h) == r_wise(source, source.h)


@pytest.mark.parametrize(
    ("h", "compact", "paper"), [(2, 3, 3), (3, 13, 40), (4, 39, 2755), (5, 121, 1_003_656)]
)
def test_growth_of_the_gadgets(h, compact, paper):
    source = KHVectors(([[1]],) * h, [tuple(range(h))])
    assert r.regularize()(source).target.d == compact
    assert r.regularize().predict(source.shape()).sizes["coordinates"] == compact
    assert r.regularize("paper").predict(source.shape()).sizes["coordinates"] == paper


SOURCES = cliques(max_n=3) | partite_cliques() | kovs() | kh_vectors()


@given(SOURCES, st.integers(1, 4), st.sampled_from([0, 14]))
def test_chains_to_cover(source, groups, pad_to):
    assume(groups <= 2 or source.k < 4)
    chain = r.pipeline(source, groups=groups, pad_to=pad_to) >> r.shuffle(3)
    shape = assert_sound(chain, source).target.shape()
    assert shape.sizes["sets"] >= pad_to


@given(kh_vectors(max_h=3, max_d=2, max_n=2), st.integers(1, 2))
def test_chains_with_the_papers_gadgets(source, groups):
    assert_sound(r.pipeline(source, groups=groups, gadgets="paper"), source)


@given(kh_vectors(max_k=3, max_n=2, max_d=2) | partite_cliques(max_k=3), st.integers(1, 3))
def test_chains_to_domination(source, groups):
    assert_sound(r.pipeline(source, "partial-ds", groups=groups) >> r.shuffle(0), source)


@given(kh_vectors(max_k=2, max_n=9, max_d=1), st.integers(1, 3))
def test_large_groups_keep_elements_out_of_optima(source, groups):
    target = assert_sound(r.pipeline(source, "partial-ds", groups=groups, pad_to=99), source).target
    assert target.n >= 99


@given(kovs(max_k=3), st.sampled_from([0, 40]))
def test_guards(source, pad_to):
    assert assert_sound(r.to_guarded_graph(pad_to), source).target.n >= pad_to


@given(covers() | graphs(), st.integers(0, 3))
def test_shuffle(source, seed):
    assert_sound(r.shuffle(seed), source)


@pytest.mark.parametrize("target", ["max-cover", "partial-ds"])
def test_the_printed_penalty(target):
    source = KHVectors(([[1], [0]], [[1]]), [(0, 1)])
    reduced = assert_sound(r.pipeline(source, target, groups=2, penalty="printed"), source)
    assert reduced.steps[-1].details["penalty"] == 100 * 2**2 * 3


def test_the_sizes_of_the_reference_instance():
    source = generate_source("kh-ov", k=4, h=3, n=30, d=32, seed=0).instance
    chain = r.pipeline(source, groups=2)
    reduced, predicted = chain(source), chain.predict(source.shape()).sizes
    sizes = reduced.target.shape().sizes
    assert reduced.steps[-1].details["penalty"] == 289
    assert 0.9 * predicted["elements"] < sizes["elements"] <= 12_000
    assert sizes["incidences"] == predicted["incidences"]
    assert set(reduced.target.set_sizes().tolist()) == {predicted["max_set_size"]}


@pytest.mark.parametrize(("n", "density", "pair"), [(5, 0.5, 1), (700, 0.99, 1)])
def test_the_pair_product_of_a_graph_is_found_at_any_size(n, density, pair):
    graph = generate_source("clique", k=2, n=n, density=density, seed=0).instance
    assert r.pipeline(graph)(graph).steps[-1].details["penalty"] == pair + 1


def test_the_pair_product_of_many_vectors_is_bounded_by_their_weight():
    source = generate_source("kh-ov", k=2, h=2, n=5000, d=16, density=0.25, seed=0).instance
    assert r.pipeline(source)(source).steps[-1].details["penalty"] == 4 + 1


def test_budgets_follow_the_theorems():
    assert r.cover_budget(3, 1000, 27, 10**6, 5) == r.Budget(15, 5)
    assert r.cover_budget(3, 1000, 10**6, 16, 5) == r.Budget(20, 5)
    assert r.cover_budget(2, 7, 10**6, 10**6, 5) == r.Budget(7, 5)
    assert r.degree_budget(3, 10**6, 100) == r.Budget(1000, 100)
    assert r.edge_budget(3, 10**5, 10**6) == r.Budget(1000, 100)
    assert r.edge_budget(2, 1000, 30) == r.Budget(30, 10)


def test_a_wrong_chain_says_what_is_missing():
    uneven = KHVectors(([[1], [0]], [[1]], [[1]]), [(0, 1)])
    for reduction, source, fix in [
        (r.to_cover(), uneven, r"regularize\(\)"),
        (r.regularize_r(1), uneven, r"balance\(\)"),
        (r.complement() >> r.regularize() >> r.to_cover(), uneven, r"complement\(\)"),
        (r.balance(), KOV(([[1]], [[1]])), "takes a KHVectors"),
    ]:
        with pytest.raises(InputError, match=fix):
            reduction(source)


def test_two_sets_of_one_part_do_not_map_back():
    source = KOV(([[1], [0]], [[1]]))
    with pytest.raises(WitnessError, match="one member from each part"):
        r.pipeline(source)(source).backward([0, 1])
