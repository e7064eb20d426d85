"""Call every kernel once, the way the solvers do, so that numba loads or compiles it."""

import numpy as np

from hardcover.problems import MaxCover
from hardcover.solvers.auto.bitset_search import BitsetSearch
from hardcover.solvers.auto.lagrangian_search import LagrangianSearch
from hardcover.solvers.auto.tightening import undominated
from hardcover.solvers.core import Core
from hardcover.solvers.kernels import incidences
from hardcover.solvers.run import Run
from hardcover.solvers.swaps import Swaps


def rehearse() -> None:
    """Work on a ring of five sets, on the calling thread."""
    core = Core.of(MaxCover.from_sets([[i, (i + 1) % 5] for i in range(5)], k=3))
    cover, ids = core.cover, core.ids
    where, numbers = (cover.starts, cover.members), np.zeros(5, np.int64)
    incidences.merge(*where, ids.copy(), numbers, np.zeros(16, np.int32))
    incidences.gather(*where, ids, np.zeros(10, np.int32))
    incidences.tally(*where, ids, numbers, numbers)
    incidences.signatures(*where, ids, numbers)
    incidences.set_bits(*where, ids, ids, ids, np.zeros((1, 8), np.uint64))
    BitsetSearch(core, Run(), None).step(0)
    LagrangianSearch(core, Run()).step(0)
    undominated(core, Run())
    for bitsets in False, True:
        Swaps(core, Run(), bitsets=bitsets).walk(1)
