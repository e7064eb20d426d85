"""Call every kernel once, the way the solvers do, so that numba loads or compiles it."""

import numpy as np

from hardcover.problems import MaxCover
from hardcover.solvers.decompile.forward_search import ForwardSearch
from hardcover.solvers.decompile.tables import Table, Tables
from hardcover.solvers.incidence.dominance import undominated
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.kernels import incidences, lagrange
from hardcover.solvers.minimum.remainder import Remainder
from hardcover.solvers.minimum.weighting_search import Weighting
from hardcover.solvers.runtime.run import Run
from hardcover.solvers.searches.bitset_search import BitsetSearch
from hardcover.solvers.searches.lagrangian_search import LagrangianSearch
from hardcover.solvers.searches.tabu_search import Swaps


def bitset_kernels() -> None:
    """Rehearse the kernels on bitsets. Each rehearsal is compiled by a process of its own."""
    core = _ring()
    cover, ids = core.cover, core.ids
    where, numbers = (cover.starts, cover.members), np.zeros(5, np.int64)
    incidences.merge(*where, ids.copy(), numbers, np.zeros(16, np.int32))
    incidences.gather(*where, ids, np.zeros(10, np.int32))
    incidences.tally(*where, ids, numbers, numbers)
    incidences.signatures(*where, ids, numbers)
    incidences.set_bits(*where, ids, ids, ids, np.zeros((1, 8), np.uint64))
    BitsetSearch(core, Run(), None).step(0)
    Swaps(core, Run(), bitsets=True).walk(1)


def row_kernels() -> None:
    """Rehearse the kernels on sparse rows."""
    core = _ring()
    search = LagrangianSearch(core, Run())
    # `advance` holds its own copies of these two, which Python also calls.
    root = search.root()
    lagrange.pop(root.rows, root.stack, 0)
    lagrange.tighten(root.rows, root.stack, root.node, 0, 1)
    search.step(0)
    undominated(core, Run())
    Swaps(core, Run(), bitsets=False).walk(1)


def table_kernels() -> None:
    """Rehearse forward checking, and the local search for minimum covers."""
    members, run = np.arange(2), Run()
    run.offer(0, ())
    table = Table((0, 1), (members, members), np.eye(2, dtype=np.uint8))
    ForwardSearch(Tables([members, members], [table], 1, -1), run).step(0)
    Weighting(Remainder(_ring()), [0, 2, 3], Run("min")).walk(1)


def _ring() -> Core:
    return Core.of(MaxCover.from_sets([[i, (i + 1) % 5] for i in range(5)], k=3))
