"""Find the sets that lie in another, with a compiled kernel."""

import numpy as np

from hardcover.problems.base import Bits
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.kernels.dominance import mark_dominated
from hardcover.solvers.runtime.run import Run


def undominated(core: Core, run: Run) -> Bits:
    """Say which sets lie in no other, as far as a bounded effort shows."""
    cover, rows = core.cover, core.rows
    dominated, reached = np.zeros(cover.n, bool), 0
    for _ in range(1 + len(cover.members) // 200_000):
        members = cover.members.view(np.uint32)
        reached = mark_dominated(rows, cover.starts, members, dominated, reached, 2 * 10**7)
        run.check()
    return ~dominated
