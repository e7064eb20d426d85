"""The classic attacks on regular syndrome decoding. Each returns its weighed steps."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, product, zip_longest
from operator import xor

import numpy as np
from numpy.typing import NDArray

from hardcover.generators import work
from rival.equations import Equations


class Basis:
    """Gaussian elimination on the low `width` bits of numbers. Higher bits are carried along."""

    def __init__(self, width: int) -> None:
        self.mask = (1 << width) - 1
        self.rows: list[tuple[int, int]] = []

    def reduced(self, row: int) -> int:
        for pivot, other in self.rows:
            if row & pivot:
                row ^= other
        return row

    def add(self, row: int) -> bool:
        row = self.reduced(row)
        if row & self.mask:
            self.rows.append((row & -row, row))
        return bool(row & self.mask)


def contradictory(equations: Equations) -> bool:
    """Say whether elimination alone shows that no tuple satisfies all constraints."""
    basis, total = Basis(len(equations.scopes)), 0
    for first, *others in equations.columns():
        total ^= first
        for column in others:
            basis.add(column ^ first)
    return basis.reduced(total) != 0


def guess(equations: Equations, seed: int, missed: int = 0, matched: int = 0) -> float:
    """Solve for some members of each part, and enumerate `missed` others in each half."""
    (k, _, n), m = equations.sizes, len(equations.scopes)
    # Above its m bits, a column carries one bit that names it.
    parts = [
        [column | 1 << (m + part * n + member) for member, column in enumerate(own)]
        for part, own in enumerate(equations.columns())
    ]
    draw, steps = random.Random(seed), 0.0
    while True:
        shuffled = [draw.sample(own, n) for own in draw.sample(parts, k)]
        changes = [[(i, own[0] ^ column) for column in own[1:]] for i, own in enumerate(shuffled)]
        basis, others = Basis(m), [[] for _ in parts]
        for layer in zip_longest(*changes):
            for i, change in layer:
                if len(basis.rows) == m - 1 - matched or not basis.add(change):
                    others[i].append(change)
        target = basis.reduced(reduce(xor, (own[0] for own in shuffled)))
        others = [list(map(basis.reduced, own)) if missed else [] for own in others]

        left, right = list(_sums(others[: k // 2], missed)), list(_sums(others[k // 2 :], missed))
        table = defaultdict(list)
        for row in left:
            table[(row ^ target) & basis.mask].append(row ^ target)
        sums = [row ^ other for row in right for other in table[row & basis.mask]]
        entries = len(left) + len(right) + len(sums) if missed else 0
        steps += float(work.guess_steps(k, n, m - 1, entries))
        # Each part has an odd number of members in a sum, so k members are one from each.
        if any(row.bit_count() == k for row in sums):
            return steps


def _sums(parts: Sequence[Sequence[int]], count: int) -> Iterator[int]:
    for chosen in combinations(parts, count):
        for rows in product(*chosen):
            yield reduce(xor, rows, 0)


def meet_in_the_middle(equations: Equations) -> float:
    """List both sides of the best cut, and match them. This takes at most 64 constraints."""
    (k, _, n), columns = equations.sizes, np.array(equations.columns(), np.uint64)
    orders = [work.greedy_order(equations.scopes, k, start) for start in range(k)]
    (_, cut), order = min((work.best_split(equations.scopes, own, n), own) for own in orders)
    entries = 0

    def listed(side: list[int]) -> NDArray[np.uint64]:
        nonlocal entries
        sums = np.zeros(1, np.uint64)
        for depth, part in enumerate(side, 1):
            inside = np.flatnonzero(np.isin(equations.scopes, side[:depth]).all(axis=1))
            sums = (sums[:, None] ^ columns[part]).ravel()
            sums = sums[sums & np.uint64(sum(1 << c for c in inside.tolist())) == 0]
            entries += len(sums)
        return sums

    if not np.isin(listed(order[:cut]), listed(order[cut:][::-1])).any():
        raise SystemExit("meeting in the middle missed the planted tuple")
    return entries / work.LIST_ENTRIES_PER_STEP
