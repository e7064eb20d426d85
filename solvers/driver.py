"""Run a solver by name, stop it on time, and score its answer independently."""

import os
from collections.abc import Callable
from itertools import islice

import numpy as np

from hardcover.problems import CheckError, Clique, InputError, Instance, MaxCover, PartialDS
from hardcover.problems.base import Witness
from hardcover.problems.errors import suggest
from hardcover.solvers.registry import SOLVERS
from hardcover.solvers.runtime.run import OutOfTime, Progress, Run, Solution


def solvers_for(instance: Instance) -> list[str]:
    """Return the names of the solvers that can take the instance."""
    return [name for name, solver in SOLVERS.items() if solver.applies(instance)]


def solve(
    instance: Instance,
    solver: str = "auto",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Solution:
    """Solve an instance of any type.

    At the time limit or on Ctrl-C, the best witness so far comes back with a valid bound.
    `threads` defaults to the processors available.

    >>> solve(MaxCover.from_sets([[0, 1], [1, 2], [3, 4]], k=2)).value
    4
    """
    _validate(instance, solver, time_limit, threads)
    routine, prepared = SOLVERS[solver].load(instance)
    run = Run(
        instance.sense,
        time_limit=time_limit,
        threads=threads or processors(),
        seed=seed,
        progress=progress,
    )
    trivial = _start(instance, run, SOLVERS[solver].bounds_itself)
    finished = interrupted = False
    try:
        if not trivial:
            routine(prepared, run)
        finished = True
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        interrupted = True
    seconds = run.elapsed()
    if finished and SOLVERS[solver].exact:
        run.tighten(run.value)
    witness = _padded(instance, run.witness)
    value = instance.score(witness)
    sign = 1 if instance.sense == "max" else -1
    if not sign * run.value <= sign * value <= sign * run.bound:
        raise CheckError(
            f"solver {solver} claimed the value {run.value} and the bound {run.bound}, but its "
            f"witness scores {value}; this is a fault in Hardcover, please report it"
        )
    return Solution(
        value=value,
        witness=witness,
        optimal=value == run.bound,
        bound=run.bound,
        solver=solver,
        seconds=seconds,
        found_after=run.found_after,
        work=dict(run.work),
        notes=tuple(run.notes),
        interrupted=interrupted,
    )


def processors() -> int:
    """Return the number of processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _validate(instance: Instance, name: str, time_limit: float | None, threads: int | None) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"cannot solve a {type(instance).__name__}; give an instance, such as "
            "read(path).instance.with_k(k) or reduced.target"
        )
    if name not in SOLVERS:
        raise InputError(f"unknown solver '{name}'; {suggest(name, SOLVERS)}")
    if not SOLVERS[name].applies(instance):
        shape = instance.shape()
        needs = f" (it needs {SOLVERS[name].needs})" if SOLVERS[name].needs else ""
        raise InputError(
            f"solver '{name}' cannot take this {shape.problem} instance with k = {shape.k}{needs}; "
            f"choose from {', '.join(solvers_for(instance))}"
        )
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    if threads is not None and threads < 1:
        raise InputError(f"the number of threads must be at least 1, not {threads}")
    if isinstance(instance, Clique) and instance.n == 0 < instance.k:
        raise InputError("the graph has no vertices to choose from")


def _start(instance: Instance, run: Run, quick: bool) -> bool:
    """Give the run a feasible witness and a valid bound; say whether nothing is left to choose."""
    if isinstance(instance, MaxCover | PartialDS):
        run.offer(0, ())
        if quick and isinstance(instance, MaxCover) and 0 < instance.k < instance.n:
            run.tighten(int(instance.weights.sum()))
            return run.proved
        if isinstance(instance, MaxCover):
            sizes = instance.set_sizes()
            coverable = int(instance.weights[instance.frequencies() > 0].sum())
        else:
            sizes, coverable = instance.degrees() + 1, instance.n
        run.tighten(min(coverable, sum(np.sort(sizes)[::-1][: instance.k].tolist())))
        if instance.k >= instance.n:
            run.offer(coverable, range(instance.n))
        return run.proved
    shape = instance.shape()
    first = (0,) * shape.k
    run.offer(instance.score(first), first)
    run.tighten(shape.sizes["coordinates"] if instance.sense == "max" else 0)
    return run.proved


def _padded(instance: Instance, witness: Witness) -> Witness:
    """Fill a cover witness up to k distinct ids; nodes of a triangle, for one, may overlap."""
    if not isinstance(instance, MaxCover | PartialDS):
        return witness
    chosen = set(witness)
    spare = (item for item in range(instance.n) if item not in chosen)
    return tuple(sorted([*chosen, *islice(spare, max(instance.k - len(chosen), 0))]))
