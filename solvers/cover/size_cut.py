"""The presolve of `exhaustive` and the paper's solvers: drop the sets too small for any optimum.

Let L be the value of the greedy choice. An optimum covers at least L, and its other sets at most
the k − 1 largest sizes, so each of its sets has at least the difference. Every optimum stays. The
greedy choice itself is not offered: the answer is to be the algorithm's own.
"""

from hardcover.problems import MaxCover
from hardcover.solvers.cover import greedy
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.incidence.sets import top_sum
from hardcover.solvers.runtime.run import Run

# Merging elements is one long sort, which on more incidences would keep the clock waiting.
_MERGED_INCIDENCES = 2**21


def cut_by_size(cover: MaxCover, run: Run) -> Core:
    """Return the sets that are large enough, in their order, with identical elements merged.

    A run without presolve gets the instance as it is.
    """
    core = Core.of(cover)
    if not run.presolve:
        return core
    keep = core.sizes >= least_useful_size(core, run)
    if not keep.all() or len(cover.members) <= _MERGED_INCIDENCES:
        core = core.only(keep)
    run.count("presolve: sets dropped", cover.n - core.cover.n)
    run.count("presolve: elements merged", len(cover.weights) - len(core.cover.weights))
    return core


def least_useful_size(core: Core, run: Run) -> int:
    """Return the size below which a set lies in no optimum."""
    trial = Run(time_limit=run.remaining())
    greedy.choose(core, trial, bounds=False)
    return trial.value - top_sum(core.sizes, core.cover.k - 1)
