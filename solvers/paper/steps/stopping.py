"""A fair witness for a run that is stopped early.

These algorithms meet good solutions in no useful order. A quick guess is therefore offered at the
stop, and only then, so that a finished run owes its answer to the algorithm alone.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager

from hardcover.problems import Instance, MaxCover, PartialDS
from hardcover.solvers.paper.steps.trimming import largest
from hardcover.solvers.runtime.run import OutOfTime, Run


@contextmanager
def if_stopped(instance: Instance, guess: Callable[[], Iterable[int]], run: Run) -> Iterator[None]:
    """Offer `guess()` if the block ends at the time limit or on Ctrl-C."""
    try:
        yield
    except (OutOfTime, KeyboardInterrupt):
        witness = list(guess())
        run.offer(instance.score(witness), witness)
        raise


def largest_if_stopped(instance: MaxCover | PartialDS, run: Run) -> AbstractContextManager[None]:
    """Offer the k largest sets if the block is stopped."""
    return if_stopped(instance, lambda: largest(instance.set_sizes(), instance.k).tolist(), run)
