"""Partial 2-Dominating Set in time O(nΔ + Δ⁴).

Some optimal pair lies among the Δ² + 2 vertices of highest degree. Their table starts at
T[x, x′] = |N[x]| + |N[x′]|, and loses 1 for each walk x, y, x′ in the graph with a loop at every
vertex. A sparse product takes those walks, one tile of the table at a time.
"""

from collections.abc import Callable

import numpy as np

from hardcover.problems import PartialDS
from hardcover.problems.base import Ints
from hardcover.solvers.paper.steps import blocks
from hardcover.solvers.paper.steps.incidence import Matrix, subfamily
from hardcover.solvers.paper.steps.stopping import largest_if_stopped
from hardcover.solvers.paper.steps.trimming import largest, measure
from hardcover.solvers.runtime.run import Run


def solve(instance: PartialDS, run: Run) -> None:
    """Fill the table of the candidates, and offer its largest entry."""
    sizes, _, to_keep = measure(instance)
    vertices = largest(sizes, to_keep)
    run.count("candidates", len(vertices))
    with largest_if_stopped(instance, run):
        run.check()
        family = subfamily(instance, vertices)
        run.check()
        closed = family.to_scipy()
        best_pair(vertices, sizes[vertices], lambda xs, ys: walks(closed[xs], closed[ys], run), run)


def best_pair(vertices: Ints, sizes: Ints, common: Callable[[Ints, Ints], Ints], run: Run) -> None:
    """Offer the best pair of `vertices`, whose closed neighbourhoods have descending `sizes`.

    `common` gives |N[x] ∩ N[x′]| for two runs of positions.
    """
    positions = np.arange(len(vertices))
    for xs in blocks.chunks(positions, 2 * blocks.SIDE):
        for ys in blocks.chunks(positions[xs[0] :], 2 * blocks.SIDE):
            run.check()
            if run.proved or int(sizes[xs[0]]) + int(sizes[ys[0]]) <= run.value:
                break
            run.count("pairs", len(xs) * len(ys))
            table = sizes[xs, None] - common(xs, ys) + sizes[ys]
            x, y = divmod(int(table.argmax()), len(ys))
            run.offer(int(table[x, y]), {int(vertices[xs[x]]), int(vertices[ys[y]])})


def walks(left: Matrix, right: Matrix, run: Run) -> Ints:
    """Return left·rightᵀ for sparse 0/1 matrices, in time linear in its size and its sum."""
    back = right.T.tocsr()
    counts = np.empty((left.shape[0], right.shape[0]), np.int64)
    for rows in blocks.slices(left @ np.diff(back.indptr).astype(np.int64)):
        run.check()
        counts[rows] = (left[rows] @ back).toarray()
    return counts
