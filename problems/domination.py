"""Partial k-Dominating Set: choose k vertices whose closed neighbourhoods cover most."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hardcover.problems.base import MAX_ID, Sense, offsets, subset_witness
from hardcover.problems.cover import MaxCover
from hardcover.problems.graphs import GraphInstance
from hardcover.problems.shape import Shape


@dataclass(frozen=True, eq=False, repr=False)
class PartialDS(GraphInstance):
    """A graph and k. A witness is at most k distinct vertices; each dominates itself too.

    >>> PartialDS(4, [(0, 1), (1, 2)], k=2).score([1, 3])
    4
    """

    def __post_init__(self) -> None:
        self._normalise(2)

    @property
    def sense(self) -> Sense:
        return "max"

    def score(self, witness: Iterable[int]) -> int:
        chosen = np.zeros(self.n, bool)
        chosen[list(subset_witness(witness, self.n, self.k, "vertices"))] = True
        dominated = chosen.copy()
        u, v = self.edges.T
        dominated[v[chosen[u]]] = True
        dominated[u[chosen[v]]] = True
        return int(dominated.sum())

    def shape(self) -> Shape:
        return Shape("partial-ds", self.k, self._sizes(), stored=self.edges.size + self.n)

    def to_cover(self) -> MaxCover:
        """Return the same problem as Max k-Cover: set v is the closed neighbourhood N[v]."""
        u, v = self.edges.T.astype(np.int64)
        own = np.arange(self.n, dtype=np.int64)
        keys = np.concatenate([u << 32 | v, v << 32 | u, own << 32 | own])
        keys.sort()
        keys &= MAX_ID
        return MaxCover(self.n, offsets(self.degrees() + 1), keys, np.ones_like(own), self.k)
