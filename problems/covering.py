"""What the covering problems share: a witness is a subset of n sets, or of n vertices."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from itertools import combinations
from random import Random
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from hardcover.problems.base import Instance, Ints, Sense, Witness, offsets, subset_witness
from hardcover.problems.errors import WitnessError

if TYPE_CHECKING:
    from hardcover.problems.cover import MaxCover


class Covering(Instance):
    """n sets over a universe. In a graph, the sets are the closed neighbourhoods."""

    n: int
    # What the n things are called: "sets" or "vertices".
    noun: ClassVar[str]

    @abstractmethod
    def with_k(self, k: int) -> CoverProblem:
        """Ask how much k of these sets or vertices can cover.

        Parameters
        ----------
        k : int
            How many may be chosen.

        Returns
        -------
        CoverProblem
            A MaxCover on the same sets, or a PartialDS on the same graph.
        """

    @abstractmethod
    def to_cover(self) -> MaxCover:
        """Convert to a set system. In a graph, set v is the closed neighbourhood of v.

        Returns
        -------
        MaxCover
            The sets, with the same ids and the same k. For a minimum cover, k is n.
        """

    @abstractmethod
    def set_sizes(self) -> Ints:
        """Count what each set or vertex covers alone.

        Returns
        -------
        numpy.ndarray
            n sizes, multiplicities included.
        """

    @abstractmethod
    def universe_size(self) -> int:
        """Count what there is to cover.

        Returns
        -------
        int
            The elements, multiplicities included, or the vertices.
        """

    @abstractmethod
    def renamed(self, new: Ints) -> Self:
        """Give the sets or vertices other ids.

        Parameters
        ----------
        new : numpy.ndarray
            A permutation: id i becomes `new[i]`.

        Returns
        -------
        Instance
            The same instance, whose stored order depends on the new ids alone.
        """


class CoverProblem(Covering):
    """The base of MaxCover and PartialDS: choose at most k of n, to cover as much as possible.

    Attributes
    ----------
    n : int
        The number of sets or vertices.
    k : int
        How many may be chosen.
    noun : str
        "sets" or "vertices".
    """

    k: int

    @property
    def sense(self) -> Sense:
        return "max"

    def witnesses(self) -> Iterable[Witness]:
        return combinations(range(self.n), min(self.k, self.n))

    def count_witnesses(self) -> int:
        return math.comb(self.n, min(self.k, self.n))

    def random_witness(self, random: Random) -> Witness:
        return tuple(sorted(random.sample(range(self.n), min(self.k, self.n))))

    def trivial_bound(self) -> int:
        largest = np.sort(self.set_sizes())[::-1][: self.k]
        return min(self.coverable(), sum(largest.tolist()))

    def coverable(self) -> int:
        """Count what all sets together cover.

        Returns
        -------
        int
            The elements that some set holds, multiplicities included, or the vertices.
        """
        return self.universe_size()

    def max_frequency(self) -> int:
        """Find the most sets that hold one element.

        Returns
        -------
        int
            f, which in a graph is the size of the largest closed neighbourhood.
        """
        return int(self.set_sizes().max(initial=0))


class MinimumCover(Covering):
    """The base of SetCover and DominatingSet: cover everything with as few as possible.

    A witness is any number of distinct ids that leave nothing uncovered, and scores its size.

    Attributes
    ----------
    n : int
        The number of sets or vertices.
    noun : str
        "sets" or "vertices".
    """

    @property
    def sense(self) -> Sense:
        return "min"

    def score(self, witness: Iterable[int]) -> int:
        ids = subset_witness(witness, self.n, None, self.noun)
        if missed := self.uncovered(ids):
            raise WitnessError(
                f"the witness leaves {missed:,} of {self.universe_size():,} uncovered"
            )
        return len(ids)

    def uncovered(self, chosen: Iterable[int]) -> int:
        """Count what a choice misses.

        Parameters
        ----------
        chosen : iterable of int
            Distinct ids of sets or vertices.

        Returns
        -------
        int
            The elements, or vertices, that none of them covers.

        Raises
        ------
        WitnessError
            If an id is repeated or does not exist.
        """
        return self.universe_size() - self.with_k(self.n).score(chosen)

    def to_cover(self) -> MaxCover:
        return self.with_k(self.n).to_cover()

    def set_sizes(self) -> Ints:
        return self.with_k(self.n).set_sizes()

    def witnesses(self) -> Iterator[Witness]:
        yield tuple(range(self.n))
        # Dropping sets from a cover, lowest first, reaches each cover once and no dead end.
        sets = [np.array(items, np.int64) for items in self.to_cover().to_sets()]
        holders = self.to_cover().frequencies().copy()
        dropped: list[int] = []
        candidate = 0
        while dropped or candidate < self.n:
            if candidate == self.n:
                candidate = dropped.pop()
                holders[sets[candidate]] += 1
            elif (holders[sets[candidate]] > 1).all():
                holders[sets[candidate]] -= 1
                dropped.append(candidate)
                yield tuple(sorted(set(range(self.n)).difference(dropped)))
            candidate += 1

    def random_witness(self, random: Random) -> Witness:
        cover = self.to_cover()
        covered, chosen = np.zeros(self.universe_size(), bool), []
        sets = cover.to_sets()
        for index in random.sample(range(self.n), self.n):
            if not covered[sets[index]].all():
                covered[sets[index]] = True
                chosen.append(index)
        return tuple(sorted(chosen))

    def trivial_bound(self) -> int:
        reach = offsets(np.sort(self.set_sizes())[::-1])
        return int(np.searchsorted(reach, self.universe_size()))
