"""(k,2)-OV, minIP and maxIP by matrix products, in time n^(ω⌈k/3⌉)·poly(d).

Each coordinate concerns two parts, so the inner product of k vectors is a sum over their pairs,
and the best tuple is a weighted triangle. This is the running time that the paper's lower bounds
from the k-Clique Hypothesis match.
"""

import numpy as np

from hardcover.problems import KHVectors
from hardcover.problems.base import Ints
from hardcover.solvers.paper.steps import blocks
from hardcover.solvers.paper.steps.pairwise import Pairwise, cheapest_choice, quick_choice
from hardcover.solvers.paper.steps.stopping import if_stopped
from hardcover.solvers.runtime.run import Run


def solve(instance: KHVectors, run: Run) -> None:
    """Minimise the coordinates on which a pair is 1; for maxIP, those on which it is not."""
    coordinates = instance.coordinates()
    maximise = instance.sense == "max"

    def cost(i: int, j: int, xs: Ints, ys: Ints, run: Run) -> Ints:
        shared = coordinates.get((i, j), np.zeros(0, np.int64))
        products = np.zeros((len(xs), len(ys)), np.int64)
        # A run of coordinates is far shorter than 2^24, so float32 counts it exactly.
        for columns in blocks.chunks(shared, blocks.CELLS // blocks.SIDE):
            run.check()
            left = instance.vectors[i][np.ix_(xs, columns)].astype(np.float32)
            right = instance.vectors[j][np.ix_(ys, columns)].astype(np.float32)
            products += (left @ right.T).astype(np.int64)
        return len(shared) - products if maximise else products

    problem = Pairwise(instance.parts, cost, total=instance.d if maximise else None)
    with if_stopped(instance, lambda: quick_choice(problem), run):
        cheapest_choice(problem, run)
