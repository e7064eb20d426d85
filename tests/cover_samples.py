"""Cover instances on which search has work to do, and a quick brute force for them."""

from itertools import combinations

import numpy as np

from hardcover.generators import generate_source
from hardcover.problems import MaxCover, PartialDS
from hardcover.reductions import compose, pipeline, shuffle


def random_cover(seed, n=14, u=40, k=4, density=0.2, weights=(1,)):
    random = np.random.default_rng(seed)
    elements = [np.flatnonzero(row) for row in random.random((u, n)) < density]
    return MaxCover.from_elements(elements, n, k, random.choice(weights, u))


def varied_cover(seed):
    """Draw the sizes too: few or many words, sparse or dense, plain or huge weights."""
    random = np.random.default_rng([seed, 1])
    k = int(random.integers(2, 7))
    n = int(random.integers(k + 1, [0, 0, 75, 36, 22, 17, 15][k]))
    weights = [(1,), (1,), (1, 2, 3, 70), range(1, 1000), 2**40 + np.arange(5)][seed % 5]
    u, density = random.choice([12, 40, 200]), random.choice([0.05, 0.15, 0.3, 0.5])
    return random_cover(seed, n, u, k, density, weights)


def ring_graph(n, k):
    return PartialDS(n, [(v, (v + 1) % n) for v in range(n)], k)


def compiled(problem, *, target="max-cover", groups=1, seed=0, h=3, construction=None, **source):
    """Return a compiled instance and the optimum that its source certifies."""
    made = generate_source(problem, h=h, seed=seed, **source)
    chain = pipeline(made.instance, target, groups=groups, construction=construction)
    reduced = compose(chain, shuffle(seed))(made.instance)
    return reduced.target, reduced.target.score(reduced.forward(made.witness))


def all_values(cover):
    """Return every choice of k sets, and the weight that each covers."""
    matrix = cover.to_scipy().toarray().astype(bool)
    choices = np.array(list(combinations(range(cover.n), min(cover.k, cover.n))))
    return choices, matrix[choices].any(axis=1) @ cover.weights


def optimum(cover):
    return int(all_values(cover)[1].max())
