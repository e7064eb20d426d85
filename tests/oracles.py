"""Brute force on plain Python sets, and Hypothesis strategies, for all tests."""

from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st

from hardcover.problems import KOV, Clique, KHVectors, MaxCover, PartialDS, PartiteClique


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


def _matrices(draw, sizes, d):
    row = st.lists(st.integers(0, 1), min_size=d, max_size=d)
    return tuple(
        np.array(draw(st.lists(row, min_size=n, max_size=n)), int).reshape(n, d) for n in sizes
    )


@st.composite
def kovs(draw, max_k=4, max_n=3, max_d=4):
    sizes = draw(st.lists(st.integers(1, max_n), min_size=2, max_size=max_k))
    return KOV(_matrices(draw, sizes, draw(st.integers(0, max_d))))


@st.composite
def kh_vectors(draw, max_k=4, max_n=3, max_d=4, max_h=4, objectives=("ov", "minip", "maxip")):
    sizes = draw(st.lists(st.integers(1, max_n), min_size=2, max_size=max_k))
    h = draw(st.integers(2, min(len(sizes), max_h)))
    subsets = st.sampled_from(list(combinations(range(len(sizes)), h)))
    active = np.array(draw(st.lists(subsets, max_size=max_d)), int).reshape(-1, h)
    objective = draw(st.sampled_from(objectives))
    return KHVectors(_matrices(draw, sizes, len(active)), active, objective)


def _some(draw, items):
    """Mostly present, so that cliques and near misses both turn up."""
    return [item for item in items if draw(st.integers(0, 3))]


@st.composite
def cliques(draw, max_n=4, max_k=4, max_h=3):
    n, h = draw(st.integers(1, max_n)), draw(st.integers(2, max_h))
    return Clique(n, _some(draw, combinations(range(n), h)), draw(st.integers(h, max_k)), h)


@st.composite
def partite_cliques(draw, min_k=2, max_k=4, max_n=2, max_h=3):
    sizes = draw(st.lists(st.integers(1, max_n), min_size=min_k, max_size=max_k))
    h = draw(st.integers(2, min(len(sizes), max_h)))
    parts = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    cells = (cell for subset in combinations(parts, h) for cell in product(*subset))
    return PartiteClique(tuple(sizes), _some(draw, cells), h)
