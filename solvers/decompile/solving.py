"""The solver `decompile`. It proves its structure on the instance, or declines."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from hardcover.problems import MaxCover
from hardcover.problems.base import Ints
from hardcover.solvers.cover import greedy
from hardcover.solvers.decompile.guessing import guess_parts
from hardcover.solvers.decompile.numpy_search import small_search
from hardcover.solvers.decompile.parts import Parts
from hardcover.solvers.decompile.proof import bound_on_others
from hardcover.solvers.decompile.recovery import recover
from hardcover.solvers.decompile.tables import MAX_ENTRIES, Tables
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.runtime import compiling
from hardcover.solvers.runtime.race import race
from hardcover.solvers.runtime.run import Run
from hardcover.solvers.solver import Declined

# Before the kernels are loaded, NumPy may search this many nodes.
NUMPY_NODES = 4000
_TUPLES_PER_ENTRY = 10


def solve(cover: MaxCover, run: Run) -> None:
    """Recover the tables and search them."""
    tables = _prepared(cover, run)
    search(tables, run)
    if not run.proved:
        raise _unproved(tables)


def probe(cover: MaxCover, run: Run) -> None:
    """Decline if that is clear without a long search."""
    if not 0 < cover.k < cover.n:
        return
    run.offer(0, ())
    tables = _prepared(cover, run)
    if tables.others and try_numpy(tables, run) and not run.proved:
        raise _unproved(tables)


def _prepared(cover: MaxCover, run: Run) -> Tables:
    """Decompile. The search finds nothing until it is nearly done, so greedy answers meanwhile."""
    greedy.choose(Core.of(cover), run, bounds=False)
    return decompiled(cover, run)


def decompiled(cover: MaxCover, run: Run, thrifty: bool = False) -> Tables:
    """Return the tables on the guess at the parts that leaves least to the other choices.

    If `thrifty`, decline tables that take longer to fill than trying all tuples on bitsets would.
    """
    run.activity = "decompiling"
    best: tuple[int, Parts] | None = None
    refusal = Declined(f"no heavy or disjoint elements mark out {cover.k} parts")
    for labels in guess_parts(cover, cover.k, run):
        try:
            _require_enough(cover, labels, run.value)
            parts = Parts.of(cover, labels)
            others = bound_on_others(cover, labels, parts, run)
        except Declined as reason:
            refusal = reason
            continue
        if best is None or others < best[0]:
            best = others, parts
        if others == 0:
            break
    if best is None:
        raise refusal
    tuples = math.prod(map(len, best[1].members))
    entries = min(tuples // _TUPLES_PER_ENTRY + 10**4, MAX_ENTRIES) if thrifty else MAX_ENTRIES
    tables = replace(recover(best[1], run, entries), others=best[0])
    if tables.offset < best[0]:
        raise _unproved(tables)
    run.count("parts", cover.k)
    run.count("tables", len(tables.tables))
    return tables


def _require_enough(cover: MaxCover, labels: Ints, known: int) -> None:
    """Reject a poor guess cheaply, such as the leaves of a network's hubs."""
    largest = np.zeros(cover.k + 1, np.int64)
    np.maximum.at(largest, labels, cover.set_sizes())
    if sum(largest[:-1].tolist()) < known:
        raise Declined("the greedy choice covers more than one set from each likely part can")


def search(tables: Tables, run: Run, parent: Run | None = None) -> None:
    """Search until no tuple is of any use. Waiting for the kernels is charged to `parent`."""
    run.tighten(tables.bound(run, 0))
    if not compiling.loaded():
        if try_numpy(tables, run):
            return
        if not compiling.wait_for_kernels(parent or run, small_search(tables, run), run):
            return
    from hardcover.solvers.decompile.forward_search import ForwardSearch

    engine = ForwardSearch(tables, run)
    race([engine], parent or run, until=lambda: engine.finished)


def try_numpy(tables: Tables, run: Run) -> bool:
    """Search for a moment without the kernels, and say whether that finished."""
    nodes = small_search(tables, run)
    for _ in islice(nodes, NUMPY_NODES):
        run.check()
    return next(nodes, True) is True


def _unproved(tables: Tables) -> Declined:
    return Declined(
        f"no choice of one set from each part covers {tables.others:,}, and the penalty blocks "
        "are too light to rule out that another choice does"
    )
