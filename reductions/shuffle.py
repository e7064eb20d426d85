"""Rename the sets or vertices at random, so that an id says nothing about its part.

The elements of a cover are merged and put in an order that depends only on the new ids.

>>> reduced = shuffle(seed=1)(MaxCover.from_sets([[0], [1, 2], [2]], k=1))
>>> reduced.target.score(reduced.forward([1]))
2
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hardcover.problems import MaxCover, PartialDS
from hardcover.problems.base import Ints, subset_witness, whole
from hardcover.reductions.interface import Reduced, Reduction, WitnessMap, expect


def shuffle(seed: int) -> Reduction:
    """MaxCover or PartialDS to the same under a seeded permutation of its ids."""
    whole(seed, "the seed", 0, 2**256)

    def build(source: MaxCover | PartialDS) -> Reduced:
        n = (source if isinstance(source, PartialDS) else expect(source, MaxCover, "shuffle")).n
        # NumPy keeps a bit generator's raw stream stable, but not that of Generator.permutation.
        old = np.argsort(np.random.PCG64(seed).random_raw(n), kind="stable")
        new = np.empty(n, np.int32)
        new[old] = np.arange(n)
        target: MaxCover | PartialDS
        if isinstance(source, MaxCover):
            target = replace(source, members=new[source.members]).merged()
        else:
            target = replace(source, edges=new[source.edges])
        forward, backward = _renaming(new, source.k), _renaming(old, source.k)
        return Reduced(source, target, forward=forward, backward=backward)

    claim = "The sets or vertices get new ids at random. Nothing else changes."
    return Reduction("shuffle", build, lambda shape: shape, claim, "value′ = value")


def _renaming(names: Ints, k: int) -> WitnessMap:
    def rename(witness: Sequence[int]) -> tuple[int, ...]:
        return tuple(sorted(int(names[x]) for x in subset_witness(witness, len(names), k, "ids")))

    return rename
