"""Run a solver by name, stop it on time, and score its answer independently."""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import cast

from hardcover.problems import CheckError, CoverProblem, InputError, Instance
from hardcover.problems.base import Witness, score_if_feasible
from hardcover.problems.errors import suggest
from hardcover.solvers.listing import snapshot
from hardcover.solvers.registry import SOLVERS
from hardcover.solvers.runtime.run import OutOfTime, Progress, Run, Solution
from hardcover.solvers.runtime.run import processors as processors
from hardcover.solvers.solver import Declined, Infeasible


def solvers_for(instance: Instance) -> list[str]:
    """Name the solvers that can take an instance.

    `decompile` is named only where it finds its structure. `cp-sat` and `rc2` are left out: they
    need the extra `peers`, and run when they are asked for by name.

    Parameters
    ----------
    instance : Instance
        Any instance, also of a problem of your own.

    Returns
    -------
    list of str
        Names for `solve`. There are none for a problem that cannot list its witnesses.
    """
    return [
        name
        for name, solver in SOLVERS.items()
        if solver.applies(instance) and not solver.on_request and not solver.declines(instance)
    ]


def solve(
    instance: Instance,
    solver: str = "auto",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    presolve: bool = True,
) -> Solution:
    """Solve an instance of any type.

    At the time limit or on Ctrl-C, the best witness so far comes back with a valid bound.

    Parameters
    ----------
    instance : Instance
        What to solve. `auto` and `exhaustive` also take any problem that lists its witnesses.
    solver : str
        A name from `solvers_for(instance)`, or "cp-sat" or "rc2".
    time_limit : float, optional
        The most seconds to take. By default there is no limit.
    threads : int, optional
        The most threads to use. By default, one for each available processor.
    seed : int
        The seed of the solver's random choices.
    progress : callable, optional
        Is called with a `Progress` about five times a second.
    presolve : bool
        False runs `exhaustive` or one of the paper's algorithms on the instance as given.

    Returns
    -------
    Solution
        The witness, its value, a bound, and whether the two meet.

    Raises
    ------
    InputError
        If the solver is unknown, is not installed or cannot take the instance, if an argument is
        out of range, or if the instance has no witness.
    Declined
        If `decompile` cannot prove its structure on the instance. This is an InputError too.
    CheckError
        If the solver fails, or its claim disagrees with the instance's own score.

    Examples
    --------
    >>> from hardcover import MaxCover
    >>> solve(MaxCover.from_sets([[0, 1], [1, 2], [3, 4]], k=2)).value
    4
    """
    _validate(instance, solver, time_limit, threads, presolve)
    routine, prepared = SOLVERS[solver].load(instance)
    run = Run(
        instance.sense,
        time_limit=time_limit,
        threads=threads or processors(),
        seed=seed,
        progress=progress,
        presolve=presolve,
    )
    choice = instance if isinstance(instance, CoverProblem) else None
    if choice is None:
        _start(instance, run)
    else:
        _start_empty(choice, run, SOLVERS[solver].bounds_itself)
    finished = interrupted = False
    try:
        if not run.proved:
            routine(prepared, run)
        finished = True
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        interrupted = True
    except Declined as reason:
        raise Declined(f"solver '{solver}' declines this instance: {reason}; use auto") from None
    seconds = run.elapsed()
    if finished and SOLVERS[solver].exact:
        run.tighten(run.value)
    witness = run.witness if choice is None else _padded(choice, run.witness)
    value = instance.score(witness)
    if run.beats(run.value, value) or run.beats(value, run.bound):
        ours = type(instance).__module__.startswith("hardcover.")
        raise CheckError(
            f"solver {solver} claimed the value {run.value} and the bound {run.bound}, but its "
            f"witness scores {value}; "
            + (
                "this is a fault in Hardcover, please report it"
                if ours
                else f"check score() and trivial_bound() of {type(instance).__name__}"
            )
        )
    return Solution(
        value=value,
        witness=witness,
        optimal=bool(value == run.bound),
        bound=run.bound,
        solver=solver,
        seconds=seconds,
        found_after=run.found_after,
        work=dict(run.work),
        notes=tuple(run.notes),
        interrupted=interrupted,
    )


def _validate(
    instance: Instance, name: str, time_limit: float | None, threads: int | None, presolve: bool
) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"cannot solve a {type(instance).__name__}; give an instance, such as "
            "read(path).instance.with_k(k) or reduced.target"
        )
    if name not in SOLVERS:
        raise InputError(f"unknown solver '{name}'; {suggest(name, SOLVERS)}")
    solver = SOLVERS[name]
    if not solver.applies(instance):
        shape, others = instance.shape(), solvers_for(instance)
        with_k = f" with k = {shape.k}" if shape.has_k else ""
        needs = f" (it needs {solver.needs})" if solver.needs else ""
        fix = (
            f"choose from {', '.join(others)}" if others else "give its class a method witnesses()"
        )
        raise InputError(
            f"solver '{name}' cannot take this {shape.problem} instance{with_k}{needs}; {fix}"
        )
    solver.require(name)
    if solver.must_presolve and not presolve:
        raise InputError(
            f"solver '{name}' cannot run without its presolve; leave the presolve on, or choose "
            "exhaustive or one of the paper's algorithms"
        )
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    if threads is not None and threads < 1:
        raise InputError(f"the number of threads must be at least 1, not {threads}")


def _start(instance: Instance, run: Run) -> None:
    """Give the run the instance's first witness, and its own bound or an infinite one."""
    ranges = instance.witness_ranges()
    # Listing would first spell out every range, and a graph may have a million vertices.
    zeros = [(0,) * len(ranges)] if ranges and all(ranges) else []
    problem = instance.shape().problem
    for first in _candidates(instance, zeros):
        if (value := score_if_feasible(instance, first)) is not None:
            run.keep(value, snapshot(first))
            break
        if run.time_limit is not None and run.elapsed() > run.time_limit:
            raise InputError(f"no feasible witness of this {problem} was found in time; allow more")
    else:
        raise Infeasible(f"this {problem} instance has no witness to choose")
    bound = instance.trivial_bound()
    unknown = math.inf if instance.sense == "max" else -math.inf
    run.bound = cast(int, unknown) if bound is None else bound


def _candidates(instance: Instance, first: list[Witness]) -> Iterator[Witness]:
    yield from first
    yield from instance.witnesses()


def _start_empty(instance: CoverProblem, run: Run, quick: bool) -> None:
    """Start a choice of k from nothing, so that the answer is the solver's own."""
    run.offer(0, ())
    if quick and 0 < instance.k < instance.n:
        run.tighten(instance.universe_size())
        return
    run.tighten(instance.trivial_bound())
    if instance.k >= instance.n:
        run.offer(run.bound, range(instance.n))


def _padded(instance: CoverProblem, witness: Witness) -> Witness:
    """Fill a cover witness up to k distinct ids; nodes of a triangle, for one, may overlap."""
    chosen = set(witness)
    spare = (item for item in range(instance.n) if item not in chosen)
    return tuple(sorted([*chosen, *islice(spare, max(instance.k - len(chosen), 0))]))
