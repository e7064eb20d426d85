"""Presolve with the kernels: a better incumbent, dominated sets, and Lagrangian prices."""

from hardcover.solvers.cover.presolve import keep_only
from hardcover.solvers.incidence.dominance import undominated
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.runtime.run import Run
from hardcover.solvers.searches.lagrangian_search import LagrangianSearch
from hardcover.solvers.searches.tabu_search import Swaps


def tighten(core: Core, run: Run) -> Core:
    """Repeat the three steps while they remove a fifth of the sets."""
    run.activity = "presolving"
    while not run.proved:
        before = core.cover.n
        core = keep_only(core, LagrangianSearch(core, run).useful_sets(), run, "trimmed by prices")
        if not run.proved:
            core = keep_only(core, undominated(core, run), run, "dominated sets")
        value = run.value
        if not run.proved:
            _improve(core, run)
        if 5 * core.cover.n > 4 * before and run.value == value:
            break
    return core


def _improve(core: Core, run: Run) -> None:
    swaps = Swaps(core, run)
    batch = min(10**8 // (len(core.cover.members) + 30 * core.cover.n) + 1, 100)
    while swaps.steps - swaps.improved_at < 10 * batch and not run.proved:
        swaps.walk(batch)
        run.check()
