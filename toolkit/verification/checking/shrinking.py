"""Make a counterexample as small as the changes that its problem lists can."""

from collections.abc import Callable, Iterator
from itertools import islice

from hardcover.problems import Instance
from hardcover.verification.work import Budget

# What it costs to list one smaller instance.
_LISTING = 60_000


def shrink(instance: Instance, fails: Callable[[Instance], bool], budget: Budget) -> Instance:
    """Return an instance that still fails, and has no smaller neighbour that does.

    `fails` draws on the budget too. When that is spent, the smallest instance so far is returned.
    """

    def neighbours(of: Instance, start: int) -> Iterator[Instance]:
        budget.left -= start * _LISTING
        try:
            yield from islice(of.smaller(), start, None)
        except Exception:
            return  # A fault in a user's `smaller` must not cost them the counterexample.

    start = 0
    while budget.left > 0:
        for place, smaller in enumerate(neighbours(instance, start), start):
            if budget.left <= 0:
                return instance
            if fails(smaller):
                instance, start = smaller, place
                break
        else:
            if start == 0:
                return instance
            start = 0
            continue
        # What worked once often works again, so repeat the change 2, 4, 8, … times at a stroke.
        repeats = 2
        while budget.left > 0:
            further: Instance | None = instance
            for _ in range(repeats):
                budget.left -= _LISTING
                further = None if further is None else next(neighbours(further, start), None)
            if further is None or not fails(further):
                break
            instance, repeats = further, 2 * repeats
    return instance
