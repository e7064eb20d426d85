"""The scopes of the parity family: which h parts each constraint names.

They depend on the sizes alone, so sizes and attacks can be counted without a seed.
"""

from functools import lru_cache

import numpy as np

from hardcover.generators.randomness import Random
from hardcover.problems.base import Ints, read_only


def constraint_count(k: int, h: int, n: int) -> int:
    """Return the fewest constraints m at which a near miss has at most one chance optimum.

    One constraint follows from the others, and any may be the violated one. So of the n^k tuples,
    a share of m / 2^(m − 1) are optimal by chance.
    """
    tuples: int = n**k
    m = tuples.bit_length()
    while 2 ** (m - 1) < m * tuples or m % _step(n):
        m += 1
    return m


@lru_cache(maxsize=256)
def scopes(k: int, h: int, n: int) -> Ints:
    """Return a row of h parts for each constraint.

    All parts lie in about equally many, and two parts share as few as a greedy choice allows.
    Then no few parts hold many constraints, which a search could start from.
    """
    m, step, random = constraint_count(k, h, n), _step(n), Random(0)
    owed = step * ((m * h // step + np.arange(k)) // k)
    shared = np.zeros((k, k), np.int64)
    rows = np.empty((m, h), np.int64)
    for index, row in enumerate(rows):
        cost = random.permutation(k) - k * owed
        last = 4 * k * m * h
        cost[owed == m - index] -= last
        cost[owed == 0] += last
        for place in range(h):
            row[place] = part = cost.argmin()
            cost += 2 * k * shared[part]
            cost[part] += 4 * last
        owed[row] -= 1
        shared[np.ix_(row, row)] += 1
    return read_only(np.sort(rows, axis=1))


def _step(n: int) -> int:
    """A part's bits must add up to a constant, and only an even number of odd weights does."""
    return 2 if n // 2 % 2 else 1
