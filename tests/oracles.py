"""Brute force on plain Python sets, and Hypothesis strategies, for all tests."""

from itertools import combinations, product

from hypothesis import strategies as st

from hardcover.problems import Clique, MaxCover, PartialDS


def neighbourhoods(instance):
    """Return the sets of a cover or domination instance as Python sets."""
    if isinstance(instance, MaxCover):
        return [set(items) for items in instance.to_sets()]
    graph = instance.to_networkx()
    return [{v, *graph[v]} for v in graph]


def witnesses(instance):
    if isinstance(instance, MaxCover | PartialDS):
        return combinations(range(instance.n), min(instance.k, instance.n))
    parts = [instance.n] * instance.k if isinstance(instance, Clique) else instance.parts
    return product(*map(range, parts))


def brute_force(instance):
    if isinstance(instance, MaxCover | PartialDS):
        sets = neighbourhoods(instance)
        return max(len(set().union(*(sets[i] for i in w))) for w in witnesses(instance))
    return (max if instance.sense == "max" else min)(map(instance.score, witnesses(instance)))


@st.composite
def covers(draw, max_sets=9, max_elements=14, max_k=5):
    n = draw(st.integers(1, max_sets))
    elements = draw(st.lists(st.sets(st.integers(0, n - 1)), max_size=max_elements))
    weights = [draw(st.sampled_from([1, 1, 1, 2, 3, 70])) for _ in elements]
    return MaxCover.from_elements(elements, n, draw(st.integers(0, max_k)), weights)


@st.composite
def graphs(draw, max_vertices=10, min_k=0, max_k=4):
    n = draw(st.integers(1, max_vertices))
    vertex = st.integers(0, n - 1)
    edges = draw(st.lists(st.tuples(vertex, vertex), max_size=2 * n))
    return PartialDS(n, edges, draw(st.integers(min_k, max_k)))
