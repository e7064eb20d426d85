"""Measure the r-wise products of a (k,h) instance."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from hardcover.problems import KHVectors
from hardcover.problems.base import Bits, Ints

_CHEAP = 1 << 28


def products(source: KHVectors, parts: Sequence[int]) -> Ints:
    """Return the product ⊙ of every choice of one vector from each given part: one axis a part.

    >>> products(KHVectors(([[1], [0]], [[1]]), active=[(0, 1)]), [0, 1]).tolist()
    [[1], [0]]
    """
    shared = source.shared(parts)
    *first, last = (source.vectors[part][:, shared] for part in parts)
    if not first:
        return np.asarray(last.sum(axis=1))
    *outer, inner = first
    table = np.empty([source.parts[part] for part in parts], np.int64)
    right = last.T.astype(np.float64)
    for rows in np.ndindex(*map(len, outer)):
        ones = np.all([matrix[row] for matrix, row in zip(outer, rows, strict=True)], axis=0)
        table[rows] = (inner & ones) @ right
    return table


def constant_product(source: KHVectors, r: int) -> int | None:
    """Return the product of any r vectors of different parts, or None if it varies."""
    seen: set[int] = set()
    for parts in combinations(range(source.k), r):
        table = products(source, parts)
        seen |= {int(table.min()), int(table.max())}
        if len(seen) > 1:
            return None
    return seen.pop()


def largest_pair_product(source: KHVectors) -> int:
    """For h = 2, return the largest product of two vectors, or a bound where that is too slow."""
    return max(
        (
            _largest(source.vectors[i].take(columns, 1), source.vectors[j].take(columns, 1))
            for (i, j), columns in source.coordinates().items()
        ),
        default=0,
    )


def _largest(a: Bits, b: Bits) -> int:
    live = a.any(axis=0) & b.any(axis=0)
    a, b = a.compress(live, axis=1), b.compress(live, axis=1)
    if len(a) * len(b) * max(a.shape[1], 16) <= _CHEAP:
        return int((a.astype(np.float64) @ b.T.astype(np.float64)).max())
    if int(a.sum(axis=0) @ b.sum(axis=0)) <= a.size + b.size:
        from scipy.sparse import csr_array

        table = csr_array(csr_array(a, dtype=np.int64) @ csr_array(b.T, dtype=np.int64))
        return int(table.data.max(initial=0))
    return int(min(a.sum(axis=1).max(), b.sum(axis=1).max()))
