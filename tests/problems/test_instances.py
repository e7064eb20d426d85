import pickle
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import (
    cliques,
    covers,
    graphs,
    kh_vectors,
    kovs,
    neighbourhoods,
    partite_cliques,
    witnesses,
)

from hardcover import KOV, Clique, InputError, KHVectors, MaxCover, PartialDS, PartiteClique
from hardcover.problems import WitnessError, cover


@given(covers(max_sets=6) | graphs(max_vertices=6))
def test_coverage_is_the_size_of_the_union(instance):
    sets = neighbourhoods(instance)
    for witness in witnesses(instance):
        assert instance.score(witness) == len(set().union(*(sets[i] for i in witness)))


@given(cliques() | partite_cliques())
def test_a_clique_score_counts_missing_edges(graph):
    edges = set(graph.to_edges())
    first = [0] * graph.k if isinstance(graph, Clique) else np.cumsum([0, *graph.parts[:-1]])
    for witness in witnesses(graph):
        chosen = sorted(np.add(first, witness).tolist())
        assert graph.score(witness) == sum(e not in edges for e in combinations(chosen, graph.h))


@given(kh_vectors())
def test_only_active_parts_enter_the_product(instance):
    parts = instance.to_lists()
    for witness in witnesses(instance):
        active = enumerate(instance.active.tolist())
        assert instance.score(witness) == sum(
            all(parts[i][witness[i]][y] for i in own) for y, own in active
        )


@given(covers() | graphs() | cliques() | partite_cliques() | kovs() | kh_vectors())
def test_instances_and_their_copies_are_frozen(instance):
    copy = pickle.loads(pickle.dumps(instance))
    assert copy == instance and hash(copy) == hash(instance)
    with pytest.raises(AttributeError):
        copy.k = 1
    for value in vars(copy).values():
        for array in value if isinstance(value, tuple) else [value]:
            assert not (isinstance(array, np.ndarray) and array.flags.writeable)


def test_the_callers_arrays_are_not_shared():
    rows, edges = np.ones((1, 2), bool), np.array([[0, 1]], np.int32)
    vectors, graph = KOV((rows, rows)), PartialDS(3, edges, 1)
    rows[:], edges[:] = False, 2
    assert (vectors.score([0, 0]), graph.score([0])) == (2, 2)


@given(covers())
def test_cover_conversions(instance):
    assert MaxCover.from_scipy(instance.to_scipy(), instance.k, instance.weights) == instance
    assert MaxCover.from_networkx(instance.to_networkx(), instance.k) == instance
    expanded = MaxCover.from_sets(instance.to_sets(), instance.k)
    assert (expanded.set_sizes() == instance.set_sizes()).all()


@given(graphs(), partite_cliques(max_h=2), kovs())
def test_graph_and_vector_conversions(graph, partite, vectors):
    assert PartialDS.from_networkx(graph.to_networkx(), graph.k) == graph
    assert PartialDS.from_scipy(graph.to_scipy(), graph.k) == graph
    assert neighbourhoods(graph.to_cover()) == neighbourhoods(graph)
    assert PartiteClique.from_networkx(partite.to_networkx()) == partite
    assert PartiteClique.from_scipy(partite.to_scipy(), partite.parts) == partite
    assert KOV(vectors.to_scipy()) == vectors == KOV(vectors.to_lists())


def test_named_nodes_keep_their_order_and_loops_go():
    graph = nx.MultiDiGraph([("b", "a"), ("a", "b"), ("c", "c")])
    assert PartialDS.from_networkx(graph, 1) == PartialDS(3, [(0, 1)], 1)


@pytest.mark.parametrize("colliding", [False, True])
@given(covers(max_sets=4))
def test_merging_keeps_every_score(colliding, instance):
    with pytest.MonkeyPatch.context() as patch:
        if colliding:
            patch.setattr(cover, "_scramble", np.zeros_like)
        merged = instance.merged()
    assert all(merged.score(w) == instance.score(w) for w in witnesses(instance))
    rows = [tuple(row) for row in np.split(merged.members, merged.starts[1:])[:-1]]
    assert colliding or len(set(rows)) == len(rows)


@pytest.mark.parametrize("witness", [[0, 1, 2], [0, 0], [3], [-1], [0.5]])
def test_infeasible_witnesses(witness):
    with pytest.raises(WitnessError):
        PartialDS(3, [], 2).score(witness)


@pytest.mark.parametrize(
    "make",
    [
        lambda: PartialDS(2, [(0, 2)], 1),
        lambda: PartialDS(2, [], -1),
        lambda: PartiteClique((2, 1), [(0, 1)]),
        lambda: KOV(([[1, 0]], [[1]])),
        lambda: KOV(([[2]], [[1]])),
        lambda: KHVectors(([[1]], [[1]]), [(0, 0)]),
        lambda: MaxCover.from_elements([[0]], 1, 1, [0]),
    ],
)
def test_malformed_instances(make):
    with pytest.raises(InputError):
        make()


@pytest.mark.parametrize("n", [2**15, 2**15 + 1, 2**16, 2**31 - 1])
def test_edges_keep_the_largest_ids_at_each_key_width(n):
    edges = [(n - 1, n - 2), (0, n - 1), (n - 2, n - 1), (n - 1, n - 1), (1, 0)]
    assert PartialDS(n, edges, 1).to_edges() == [(0, 1), (0, n - 1), (n - 2, n - 1)]
