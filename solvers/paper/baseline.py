"""The baseline: one matrix product over half-size subsets, in time MM(n^⌈k/2⌉, u, n^⌊k/2⌋).

The paper multiplies the matrices of elements *missed* by S and by T. We multiply their
complements, which are sparse, and read |S ∪ T| = |S| + |T| − |S ∩ T| off the product.
"""

import numpy as np

from hardcover.problems import MaxCover, PartialDS
from hardcover.problems.base import Ints
from hardcover.solvers.paper.steps.blocks import subsets
from hardcover.solvers.paper.steps.residual import Residual
from hardcover.solvers.paper.steps.stopping import largest_if_stopped
from hardcover.solvers.paper.steps.trimming import Measures
from hardcover.solvers.runtime.run import Run


def solve(instance: MaxCover | PartialDS, run: Run, known: Measures | None = None) -> None:
    """Run the baseline on all sets, untrimmed."""
    with largest_if_stopped(instance, run):
        baseline(Residual.prepared(instance, run, known, trim=False), run)


def baseline(residual: Residual, run: Run) -> None:
    """Offer the optimum of the residual."""
    ranked, half = residual.ranked, residual.k // 2
    # Split a solution so that S holds its larger sets and T its smaller ones.
    for t in subsets(np.arange(half, len(ranked)), residual.k - half):
        for s in subsets(ranked[: t[:, :1].max(initial=0)], half):
            if residual.hopeless(run):
                return
            offer_best_union(residual, s, ranked[t], run)


def offer_best_union(residual: Residual, left: Ints, right: Ints, run: Run) -> None:
    """Offer the largest union of a left node and a right node: one block of the product."""
    run.check()
    run.count("matrix products")
    run.count("pairs", len(left) * len(right))
    values = residual.union_sizes(left, run)[:, None] + residual.union_sizes(right, run)
    values -= residual.overlaps(left, right, run)
    s, t = divmod(int(values.argmax()), len(right))
    residual.offer(run, values[s, t], left[s], right[t])
