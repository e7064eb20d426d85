"""How many steps the known attacks need to find an optimum.

A step is one node of a compiled search, which is about 256 operations on machine words. The dial
turns these numbers into sizes, and so into bytes: they are computed in decimal arithmetic, which
every platform does alike, and changing one changes the instances of configs with `work`.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Context, Decimal, localcontext
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hardcover.generators.parity import full_rank
from hardcover.generators.scopes import scopes
from hardcover.problems.base import Ints

_WORDS_PER_STEP = 256
LIST_ENTRIES_PER_STEP = 8
_STARTS = 4
# Branching on bits, with propagation, was never measured below this power of forward checking.
_PROPAGATION = Decimal("0.8")
_ARITHMETIC = Context(prec=28)


class Level(NamedTuple):
    """A search after one more part is chosen.

    `inside` counts the constraints on chosen parts alone. `ahead` counts the other parts by their
    size and by the number of constraints that wait for them alone.
    """

    size: int
    inside: int
    ahead: Counter[tuple[int, int]]


@lru_cache(maxsize=4096)
def parity_work(k: int, h: int, n: int) -> dict[str, float]:
    """Return log₂ of each attack's steps on a planted instance; a near miss is no easier."""
    rows = scopes(k, h, n)
    rank = len(rows) - 1
    unknowns = full_rank(n, len(rows) * h // k)
    with localcontext(_ARITHMETIC):
        orders = [greedy_order(rows, k, start) for start in range(min(k, _STARTS))]
        tree = min(_tree(_levels(rows, order, n), Decimal("0.5")) for order in orders)
        steps = {
            "forward-checking": tree,
            "meet-in-the-middle": min(best_split(rows, order, n)[0] for order in orders),
            "linear-algebra": _guessing(k, n, rank, unknowns, 0, 0),
            "linear-algebra-enumeration": best_enumeration(k, n, rank, unknowns)[0],
            "linear-algebra-search": min(_bit_search(k, h, n, rank, unknowns), tree**_PROPAGATION),
        }
        return {name: _exponent(count) for name, count in steps.items()}


def dense_work(parts: Sequence[int], h: int, log_chance: float) -> dict[str, float]:
    """Estimate forward checking where all h-subsets of parts are constrained alike.

    `log_chance` is the logarithm of the chance that a tuple satisfies them all.
    """
    sizes, k = sorted(parts), len(parts)
    levels = [
        Level(size, math.comb(j, h), Counter((later, math.comb(j, h - 1)) for later in sizes[j:]))
        for j, size in enumerate(sizes, 1)
    ]
    with localcontext(_ARITHMETIC):
        chance = Decimal(max(log_chance, -1e6))
        optima = 1 + math.prod(sizes) * chance.exp()
        tree = _tree(levels, (chance / math.comb(k, h)).exp())
        return {"forward-checking": _exponent(max(tree / optima, Decimal(k)))}


def _exponent(steps: Decimal) -> float:
    return float(round(_log2(max(steps, Decimal(1))), 1))


def _log2(number: Decimal) -> Decimal:
    return number.ln() / Decimal(2).ln()


def greedy_order(rows: Ints, k: int, start: int) -> list[int]:
    """Order the parts so that constraints are completed early."""
    holds = _incidence(rows, k)
    order, chosen = [start], holds[:, start].copy()
    while len(order) < k:
        urgency = 3**chosen @ holds
        urgency[order] = -1
        order.append(int(urgency.argmax()))
        chosen += holds[:, order[-1]]
    return order


def _incidence(rows: Ints, k: int) -> Ints:
    holds = np.zeros((len(rows), k), np.int64)
    np.put_along_axis(holds, rows, 1, axis=1)
    return holds


def _levels(rows: Ints, order: Sequence[int], n: int) -> Iterator[Level]:
    # For each constraint, the depths at which its last two parts are chosen.
    before, last = np.sort(np.argsort(order)[rows], axis=1)[:, -2:].T
    for depth in range(len(order)):
        waiting = np.bincount(last[before <= depth], minlength=len(order))[depth + 1 :]
        yield Level(n, int((last <= depth).sum()), Counter((n, c) for c in waiting.tolist()))


def _tree(levels: Iterable[Level], chance: Decimal) -> Decimal:
    """Count the partial tuples that violate nothing, and leave each other part a member."""
    total, tuples = Decimal(0), 1
    for level in levels:
        tuples *= level.size
        nodes = tuples * chance**level.inside
        for (size, waiting), parts in level.ahead.items():
            nodes *= (1 - (1 - chance**waiting) ** size) ** parts
        total += max(nodes, Decimal(1))
    return total


def best_split(rows: Ints, order: Sequence[int], n: int) -> tuple[Decimal, int]:
    """Return the steps of meeting in the middle, and where it cuts the order.

    Each side lists the partial tuples that violate none of its own constraints, part by part.
    """

    def listed(side: Sequence[int]) -> list[Decimal]:
        totals = [Decimal(0)]
        for j, level in enumerate(_levels(rows, side, n), 1):
            totals.append(totals[-1] + Decimal(n) ** j / 2**level.inside)
        return totals

    left, right, k = listed(order), listed(order[::-1]), len(order)
    return min(((left[j] + right[k - j]) / LIST_ENTRIES_PER_STEP, j) for j in range(1, k))


def best_enumeration(k: int, n: int, rank: int, unknowns: int) -> tuple[Decimal, int, int]:
    """Return the steps of the best `_guessing` that enumerates, with its `missed` and `matched`."""
    options = []
    for missed in range(1, k // 2 + 1):
        bits = (math.comb(k // 2, missed) * n**missed).bit_length()
        for matched in range(max(bits - 2 * missed - 6, 0), min(bits, rank) + 1):
            options.append((_guessing(k, n, rank, unknowns, missed, matched), missed, matched))
    return min(options)


def guess_steps(k: int, n: int, rank: int, entries: int) -> Decimal:
    """Weigh one guess: an elimination, and so many list entries if it enumerates."""
    columns = k * n if entries else rank
    words = columns * rank // 2 * -(-rank // 64)
    return Decimal(words) / _WORDS_PER_STEP + Decimal(entries) / LIST_ENTRIES_PER_STEP


def _guessing(k: int, n: int, rank: int, unknowns: int, missed: int, matched: int) -> Decimal:
    """Keep as many members as the equations can solve for, and hope that the optimum is kept.

    With enumeration, `missed` members in each half of the parts may be among the others. They are
    found by meeting in the middle on `matched` equations, which then solve for no member.
    """
    if k * unknowns <= rank:
        return guess_steps(k, n, rank, 0)
    kept, more = divmod(k + rank - matched, k)
    share = Decimal(kept) ** (k - more) * Decimal(kept + 1) ** more / Decimal(n) ** k
    mean = kept + Decimal(more) / k
    entries = 0
    if missed:
        left, right = (math.comb(half, missed) * (n - mean) ** missed for half in _halves(k))
        share *= left * right / mean ** (2 * missed)
        entries = math.ceil(left + right + left * right / 2**matched)
    return guess_steps(k, n, rank, entries) / min(share, Decimal(1))


def _halves(k: int) -> tuple[int, int]:
    return k // 2, k - k // 2


def _bit_search(k: int, h: int, n: int, rank: int, unknowns: int) -> Decimal:
    """Branch on the bits of one constraint at a time, and keep the equations solved throughout.

    A bit halves its part, and of the h bits of a constraint one comes free, for the price of that
    equation. The search ends when the equations left can solve for the members left.
    """
    if k * unknowns <= rank:
        return Decimal(k)
    halvings = Decimal(0)
    for _ in range(8):
        members = 1 + Decimal(rank) / k - halvings / h
        halvings = max(_log2(n / members), Decimal(0))
    return k + 2 ** (1 + k * halvings * (h - 1) / h)
