"""Read the parity constraints back out of a compiled instance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hardcover import MaxCover
from hardcover.problems.base import Bits, Ints


@dataclass(frozen=True)
class Equations:
    """Constraint c holds if the bits `bits[c, j, member of scopes[c, j]]` have an even sum.

    `sets[part, member]` is an id in the instance.
    """

    sets: Ints
    scopes: Ints
    bits: Bits

    @classmethod
    def of(cls, cover: MaxCover) -> "Equations":
        holders = [
            tuple(sorted(element)) for element in np.split(cover.members, cover.starts[1:-1])
        ]
        n = min(map(len, holders))
        sets = np.array(sorted({element for element in holders if len(element) == n}))
        found = {}
        for element in holders:
            if len(element) > n:
                held = np.isin(sets, element)
                scope = np.flatnonzero(held.any(axis=1))
                # The element is lost when no part's bit is 1. Its constraint's other elements
                # differ by an even number of negations, which this normal form undoes.
                first = held[scope, :1]
                bits = held[scope] ^ first
                bits[0] ^= first.sum() % 2 == 0
                found[scope.tobytes(), bits.tobytes()] = scope, bits
        return cls(sets, *map(np.array, zip(*found.values(), strict=True)))

    @property
    def sizes(self) -> tuple[int, int, int]:
        """k, h and n."""
        return len(self.sets), self.scopes.shape[1], self.sets.shape[1]

    def violated(self, members: Sequence[int]) -> int:
        own = np.take_along_axis(self.bits, np.array(members)[self.scopes][..., None], axis=2)
        return int((own.sum(axis=(1, 2)) % 2).sum())

    def negated(self, constraint: int) -> "Equations":
        bits = self.bits.copy()
        bits[constraint, 0] ^= True
        return replace(self, bits=bits)

    def columns(self) -> list[list[int]]:
        """Give each member of each part its bits as one number. A solution's numbers XOR to 0."""
        k, _, n = self.sizes
        columns = [[0] * n for _ in range(k)]
        for constraint, place, member in np.argwhere(self.bits).tolist():
            columns[self.scopes[constraint, place]][member] |= 1 << constraint
        return columns
