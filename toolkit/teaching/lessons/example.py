"""A small cover instance for the second lesson.

The target of a reduction would teach little there: its penalty blocks put almost every three sets
in a hyperedge. So an instance is drawn until one comes up on which the triangle alone falls short.
"""

import random
from itertools import combinations

from hardcover.problems import MaxCover
from hardcover.solvers.paper import max_weight_triangle

_SETS, _K = 8, 5
# On five sets, these hyperedges cross every balanced cut.
_KNOT = (0, 1, 2), (0, 1, 3), (0, 2, 4), (0, 3, 4)


def example(seed: int) -> MaxCover:
    """Return 8 sets, with k = 5, whose optimum Algorithm 1 finds only by guessing a bundle."""
    # Only `random()` is promised to give the same numbers in every version of Python.
    draw = random.Random(seed).random

    def some(pool: list[int], count: int) -> list[int]:
        return sorted(pool, key=lambda _: draw())[:count]

    sets = list(range(_SETS))
    for _ in range(100):
        core = some(sets, _K)
        rest = [x for x in sets if x not in core]
        elements = [[core[i] for i in triple] for triple in _KNOT]
        elements += [[*some(rest, 2), *some(core, 1)]]
        elements += [some(sets, 2) for _ in range(4)]
        elements += [[x] for x in sets + core]
        cover = MaxCover.from_elements(sorted(map(sorted, elements)), _SETS, _K)
        if max_weight_triangle(cover).weight < max(map(cover.score, combinations(sets, _K))):
            return cover
    raise AssertionError("most draws need a guess")
