"""The algorithm for an intermediate universe, s^(3/2) ≤ u ≤ s². It is exact for every u.

Heavy sets are guessed first, and Algorithm 1 runs on each regularized instance, which has
O(f·min(s, √u)) sets. The time is ((f√s)ᵏ + min(n, f√u)^(kω/3))·poly(s, f). The paper guesses the
bundles first, but a later heavy guess can unbalance the cut that they provide.
"""

from hardcover.problems import MaxCover, PartialDS
from hardcover.solvers.paper.hypercut import algorithm_1
from hardcover.solvers.paper.steps.regularization import regularize
from hardcover.solvers.paper.steps.residual import Residual
from hardcover.solvers.paper.steps.stopping import largest_if_stopped
from hardcover.solvers.paper.steps.trimming import Measures
from hardcover.solvers.runtime.run import Run


def solve(instance: MaxCover | PartialDS, run: Run, known: Measures | None = None) -> None:
    """Trim the candidates, regularize, and run Algorithm 1 at the leaves."""
    with largest_if_stopped(instance, run):
        regularize(Residual.prepared(instance, run, known), algorithm_1, run)
