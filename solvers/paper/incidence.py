"""The 0/1 matrix of sets by elements, and exact products on its rows.

The matrix is a NumPy array when small or full, and a SciPy CSR array otherwise. Products run in
floating point, on sums of whole non-negative weights, and so are exact: in float32 up to a total
of 2^24, and in float64 up to the 2^53 that an instance allows.

A *node* is a row of set numbers, and stands for the union of those sets.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hardcover.problems import MaxCover, PartialDS
from hardcover.problems.base import Bits, Ints, offsets
from hardcover.solvers.paper import blocks
from hardcover.solvers.run import Run

Matrix = Any
Floats = NDArray[np.floating[Any]]

DENSE_CELLS = 2**21


def subfamily(instance: MaxCover | PartialDS, sets: Ints) -> MaxCover:
    """Return the given sets, renumbered in the given order, on the elements that they hold."""
    kept = np.zeros(instance.n, bool)
    kept[sets] = True
    if isinstance(instance, PartialDS):
        ends = instance.edges.ravel()
        hits = np.flatnonzero(kept[ends])
        holders = np.concatenate([sets, ends[hits]])
        elements = np.concatenate([sets, ends[hits ^ 1]]).astype(np.int64)
    else:
        hits = np.flatnonzero(kept[instance.members])
        holders = instance.members[hits]
        elements = np.searchsorted(instance.starts, hits, side="right") - 1
    number = np.zeros(instance.n, np.int32)
    number[sets] = np.arange(len(sets))
    keys = np.sort(elements << 32 | number[holders])
    held, counts = np.unique(keys >> 32, return_counts=True)
    weights = instance.weights[held] if isinstance(instance, MaxCover) else np.ones_like(held)
    return MaxCover(len(sets), offsets(counts), keys & (2**32 - 1), weights, instance.k)


def incidence(cover: MaxCover) -> tuple[Matrix, Floats]:
    """Return the matrix and the multiplicities, in the narrowest float type that is exact."""
    dtype = np.float32 if max(int(cover.weights.sum()), cover.n) <= 2**24 else np.float64
    shape = cover.n, len(cover.weights)
    if not _fits(shape, len(cover.members)):
        return cover.to_scipy().astype(dtype), cover.weights.astype(dtype)
    matrix = np.zeros(shape, dtype)
    matrix[cover.members, np.repeat(np.arange(shape[1]), cover.frequencies())] = 1
    return matrix, cover.weights.astype(dtype)


def submatrix(matrix: Matrix, rows: Ints, weights: Floats) -> tuple[Matrix, Floats]:
    """Keep the given rows, and the elements of positive weight that they hold."""
    matrix = matrix[rows]
    columns = np.flatnonzero(_held(matrix) & (weights > 0))
    matrix = matrix[:, columns]
    if not isinstance(matrix, np.ndarray) and _fits(matrix.shape, matrix.nnz):
        matrix = matrix.toarray()
    return matrix, weights[columns]


def dense(matrix: Matrix) -> NDArray[Any]:
    """Return the matrix as a NumPy array."""
    return matrix if isinstance(matrix, np.ndarray) else np.asarray(matrix.toarray())


def unions(matrix: Matrix, nodes: Ints) -> Bits:
    """Mark the elements of each node, one row a node."""
    marked = np.zeros((len(nodes), matrix.shape[1]), bool)
    for sets in nodes.T:
        marked |= dense(matrix[sets]).astype(bool, copy=False)
    return marked


def union_sizes(matrix: Matrix, weights: Floats, nodes: Ints, run: Run) -> Ints:
    """Return the total weight of the elements in each node."""
    rows, local = _rows_of(matrix, nodes)
    if nodes.shape[1] == 1:
        return np.asarray((rows @ weights)[local[:, 0]], np.int64)
    total = np.zeros(len(nodes), weights.dtype)
    for columns, (marked,) in _panels([(rows, local)], weights, run):
        total += marked.astype(weights.dtype) @ weights[columns]
    return total.astype(np.int64)


def overlaps(matrix: Matrix, weights: Floats, left: Ints, right: Ints, run: Run) -> Ints:
    """Return the weight of the elements common to each left node and each right node."""
    total = np.zeros((len(left), len(right)), weights.dtype)
    if left.size and right.size:
        sides = [_rows_of(matrix, left), _rows_of(matrix, right)]
        for columns, (a, b) in _panels(sides, weights, run):
            total += (a * weights[columns]) @ b.astype(weights.dtype).T
    return total.astype(np.int64)


def _panels(
    sides: list[tuple[Matrix, Ints]], weights: Floats, run: Run
) -> Iterator[tuple[Ints, list[Bits]]]:
    """Yield runs of the elements that all sides touch, with each side's nodes marked on them."""
    shared = np.flatnonzero(np.all([weights > 0, *(_held(rows) for rows, _ in sides)], axis=0))
    by_column = [rows != 0 if isinstance(rows, np.ndarray) else rows.tocsc() for rows, _ in sides]
    for columns in blocks.chunks(shared, blocks.CELLS // max(1, *(n.size for _, n in sides))):
        run.check()
        panels = [np.ascontiguousarray(dense(rows[:, columns]), bool) for rows in by_column]
        yield columns, [unions(p, nodes) for p, (_, nodes) in zip(panels, sides, strict=True)]


def _rows_of(matrix: Matrix, nodes: Ints) -> tuple[Matrix, Ints]:
    """Return the rows that the nodes name, and the nodes renumbered to match."""
    sets, local = np.unique(nodes, return_inverse=True)
    return matrix[sets], local.reshape(nodes.shape)


def _held(rows: Matrix) -> Bits:
    return np.asarray(np.ones(rows.shape[0], rows.dtype) @ rows > 0)


def _fits(shape: tuple[int, int], ones: int) -> bool:
    return shape[0] * shape[1] <= DENSE_CELLS * (4 if 8 * ones >= DENSE_CELLS * 4 else 1)
