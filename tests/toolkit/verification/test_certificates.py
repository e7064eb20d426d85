"""The arguments that prove a claim at any size, against brute force on small instances."""

from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

from hardcover import KHVectors, MaxCover, PartialDS
from hardcover.reductions import products
from hardcover.verification import identities, structure


def parted(rng, graph):
    """Three parts of two, two outsiders, random elements, and blocks that may be too small."""
    part_of = np.array([0, 0, 1, 1, 2, 2, -1, -1])
    density = np.where(part_of >= 0, rng.random(), rng.random() / 3)
    elements = [np.flatnonzero(rng.random(8) < density) for _ in range(rng.integers(9))]
    for part in range(3):
        elements += [np.flatnonzero(part_of == part)] * rng.integers(7)
    if not graph:
        return MaxCover.from_elements(elements, 8, 3), part_of
    edges = [(v, 8 + e) for e, holders in enumerate(elements) for v in holders]
    if rng.random() < 0.5:
        edges += [(0, 1), (2, 3), (4, 5)]
    cover = PartialDS(8 + len(elements), edges, 3).to_cover()
    return cover, np.append(part_of, [-1] * len(elements))


@pytest.mark.parametrize("graph", [False, True])
def test_one_from_each_part_is_certified_only_where_it_holds(graph):
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(400):
        cover, part_of = parted(rng, graph)
        masks = [sum(1 << x for x in items) for items in cover.to_sets()]
        best = {False: 0, True: 0}
        for a, b, c in combinations(range(cover.n), 3):
            spread = {part_of[a], part_of[b], part_of[c]} == {0, 1, 2}
            best[spread] = max(best[spread], (masks[a] | masks[b] | masks[c]).bit_count())
        for goal in 0, best[True]:
            proof = structure._proof(cover, part_of, goal)
            assert proof is None or best[True] > best[False]
            seen[proof.split()[1] if proof else best[True] > best[False]] += 1
    assert min(seen["choice"], seen["exchange"], seen[False]) >= 10


def weighted(score, point, parts):
    """Add up a score over all tuples of the given parts, the slow way."""
    total = 0
    for rows in product(*(range(len(point.weights[part])) for part in parts)):
        term = int(score(rows))
        for part, row in zip(parts, rows, strict=True):
            term *= int(point.weights[part][row])
        total += term
    return total


@pytest.mark.parametrize("seed", range(5))
def test_the_identities_add_up_all_tuples(seed):
    rng, sizes = np.random.default_rng(seed), (2, 3, 1, 2)
    active = [rng.choice(4, 3, replace=False) for _ in range(12)]
    vectors = KHVectors(tuple(rng.random((n, 12)) < 0.7 for n in sizes), active)
    elements = [np.flatnonzero(rng.random(9) < 0.3) for _ in range(10)]
    cover = MaxCover.from_elements(elements, 9, 4, rng.integers(1, 2**45, 10))
    ids = [[5, 0], [1, 7, 2], [8], [3, 4]]

    def missed(rows):
        return cover.universe_size() - cover.score(ids[i][row] for i, row in enumerate(rows))

    for point in identities.points(sizes):
        p = point.prime
        assert all(p % divisor for divisor in range(2, 2**16))
        assert (
            identities.inner_product(vectors, point) == weighted(vectors.score, point, range(4)) % p
        )
        assert identities.uncovered(cover, ids, point) == weighted(missed, point, range(4)) % p
        for r in 1, 2, 3:
            total = sum(
                weighted(products(vectors, parts).__getitem__, point, parts)
                * np.prod(point.factors[list(parts)].astype(object))
                for parts in combinations(range(4), r)
            )
            assert identities.r_wise_products(vectors, point)[r] == total % p
