"""The peers' models of Max k-Cover. They run in a child process, which `serve` is the body of.

Both models have a variable for each set and one weighted clause for each class of identical
elements. An element of one set alone is a weight on that set's variable.
"""

import math
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from itertools import pairwise
from typing import Any

from hardcover.problems import MaxCover

# Up to this k, the sequential counter's n k clauses are few, and it propagates best.
_COUNTER_K = 32


@dataclass(frozen=True)
class News:
    """What a peer has found since it last spoke. `end` is "done", "memory" or an error."""

    witness: tuple[int, ...] | None = None
    bound: int | None = None
    end: str = ""


Tell = Callable[[News], None]


def _classes(cover: MaxCover) -> Iterator[tuple[list[int], int]]:
    """Yield the sets and the weight of each class of elements that can be covered."""
    merged = cover.merged()
    spans = pairwise(merged.starts.tolist())
    for (start, stop), weight in zip(spans, merged.weights.tolist(), strict=True):
        if stop > start:
            yield merged.members[start:stop].tolist(), weight


def cp_sat(cover: MaxCover, threads: int, tell: Tell) -> None:
    """Maximise the covered weight with CP-SAT, led by its fullest linear relaxation."""
    cp_model: Any = import_module("ortools.sat.python.cp_model")
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(cover.n)]
    model.add(cp_model.LinearExpr.sum(chosen) <= cover.k)
    terms, weights = [], []
    for sets, weight in _classes(cover):
        covered = chosen[sets[0]] if len(sets) == 1 else model.new_bool_var("")
        if len(sets) > 1:
            model.add_bool_or([~covered, *(chosen[index] for index in sets)])
        terms.append(covered)
        weights.append(weight)
    model.maximize(cp_model.LinearExpr.weighted_sum(terms, weights))

    def witness(state: Any) -> tuple[int, ...]:
        return tuple(index for index, taken in enumerate(chosen) if state.boolean_value(taken))

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            tell(News(witness(self)))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    # With few workers, none would put the clauses in the linear relaxation, and the bound stalls.
    solver.parameters.linearization_level = 2
    solver.parameters.extra_subsolvers.append("max_lp")
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    # The bound is a float, so it is rounded outwards.
    solver.best_bound_callback = lambda bound: tell(News(bound=math.ceil(bound)))
    status = solver.solve(model, Listener())
    if status != cp_model.OPTIMAL:
        raise RuntimeError(f"status {solver.status_name(status)}")
    best = witness(solver)
    tell(News(best, cover.score(best)))


def rc2(cover: MaxCover, _threads: int, tell: Tell) -> None:
    """Minimise the uncovered weight with stratified RC2, set as in the MaxSAT Evaluations."""
    from pysat.card import CardEnc, EncType
    from pysat.examples.rc2 import RC2Stratified
    from pysat.formula import WCNF

    formula = WCNF()
    encoding = EncType.seqcounter if cover.k <= _COUNTER_K else EncType.kmtotalizer
    formula.extend(CardEnc.atmost(list(range(1, cover.n + 1)), cover.k, encoding=encoding).clauses)
    for sets, weight in _classes(cover):
        formula.append([index + 1 for index in sets], weight=weight)
    total = sum(formula.wght)

    def witness(model: list[int]) -> tuple[int, ...]:
        return tuple(literal - 1 for literal in model if 0 < literal <= cover.n)

    class Telling(RC2Stratified):  # type: ignore[misc]
        def process_core(self) -> None:
            super().process_core()
            tell(News(bound=total - self.cost))

        def finish_level(self) -> None:
            tell(News(witness(self.oracle.get_model())))
            super().finish_level()

    with Telling(formula, solver="g3", adapt=True, exhaust=True, minz=True) as solver:
        # Expecting an interrupt makes the oracle release the GIL, which the watcher needs.
        model = solver.compute(expect_interrupt=True)
        tell(News(witness(model), total - solver.cost))


MODELS = {
    "cp-sat": ("ortools.sat.python.cp_model", cp_sat),
    "rc2": ("pysat.examples.rc2", rc2),
}


def serve(name: str) -> None:
    """Load a peer, say so, solve the job on standard input, and end when the parent does."""
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, signal.SIG_IGN)
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)

    def tell(news: News) -> None:
        with lock:
            pickle.dump(news, channel)
            channel.flush()

    def watch() -> None:
        os.read(0, 1)
        os._exit(0)

    try:
        library, model = MODELS[name]
        import_module(library)
        tell(News())
        cover, threads = pickle.load(sys.stdin.buffer)
        threading.Thread(target=watch, daemon=True).start()
        model(cover, threads, tell)
        tell(News(end="done"))
    except MemoryError:
        tell(News(end="memory"))
    except Exception as error:
        tell(News(end=f"{type(error).__name__}: {error}"))
