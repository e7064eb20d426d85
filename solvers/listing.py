"""Score every witness that an instance lists. This solves any problem, also a user's own."""

import copy

from hardcover.problems import Instance
from hardcover.problems.base import score_if_feasible
from hardcover.solvers.runtime.run import Run


def solve(instance: Instance, run: Run) -> None:
    """Keep the first best witness, and stop early only if it meets the instance's own bound."""
    total, seen = instance.count_witnesses(), 0
    try:
        for seen, witness in enumerate(instance.witnesses(), 1):
            value = score_if_feasible(instance, witness)
            if value is not None and run.beats(value, run.value):
                run.keep(value, snapshot(witness))
                if run.proved:
                    return
            run.done = seen / total if total else None
            run.check()
    finally:
        run.count("witnesses", seen)


def snapshot(witness: object) -> object:
    """Copy a witness that can change, since a generator may yield one list again and again."""
    return copy.copy(witness) if type(witness).__hash__ is None else witness
