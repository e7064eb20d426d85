"""Regular minIP (h even) or maxIP (h odd) to Max k-Cover.

Every vector becomes a set, and each part is cut into s groups. For every coordinate and every
choice of one group in each of its h active parts there is an element, held by the vectors of
those groups that are 1 there. For every two groups of a part (for the part itself, if s = 1)
there is a penalty block of p elements, held by all their vectors.

Two sets of one part share a block, which costs more than any exchange could, so every optimum
takes one set a part. Inclusion–exclusion then leaves only one term that is not constant:

    coverage = t + (−1)^(h+1)·IP,    t = k·m·p + Σ_{r<h} (−1)^(r+1)·C(k,r)·s^(h−r)·R_r,

where R_r is the regular r-wise product and a set meets m = max(s − 1, 1) blocks.

>>> source = KHVectors(([[1, 0], [0, 1]], [[1, 0]]), active=[(0, 1), (0, 1)])
>>> reduced = to_cover()(source)
>>> str(reduced.value_map), reduced.target.score(reduced.forward([1, 0]))
('v ↦ 6 − v', 6)
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, get_args

import numpy as np

from hardcover.problems import InputError, KHVectors, MaxCover, Shape
from hardcover.problems.base import Ints, offsets, spans, whole
from hardcover.problems.errors import suggest
from hardcover.reductions.hypotheses import for_vectors
from hardcover.reductions.interface import PAPER, Reduced, Reduction, expect
from hardcover.reductions.objectives import OBJECTIVES
from hardcover.reductions.shared.part_witnesses import one_a_part
from hardcover.reductions.shared.products import (
    broken_promise,
    constant_product,
    largest_pair_product,
)
from hardcover.reductions.values import ValueMap

Penalty = Literal["tight", "printed"]


def to_cover(groups: int = 1, penalty: Penalty = "tight", pad_to: int = 0) -> Reduction:
    """Regular (k,h) vectors to MaxCover. Empty sets are added until there are `pad_to` sets."""
    groups, pad_to = check_options(groups, penalty, pad_to)

    def build(source: KHVectors) -> Reduced:
        constants = Constants.measured(source, groups, "to-cover")
        p = constants.penalty(penalty)
        target = cover_instance(source, groups, p, pad_to)
        return one_a_part(source, target, constants.value_map(p), constants.details(p))

    def predict(source: Shape) -> Shape:
        constants = Constants.predicted(source, groups)
        return constants.shape(constants.penalty(penalty), pad_to)

    return Reduction(
        "to-cover",
        build,
        predict,
        claim="Vectors become sets. Two sets of one part share a penalty block, so every optimum "
        "takes one a part; then all terms of inclusion–exclusion but the last are constant.",
        formula="coverage = t + (−1)^(h+1)·IP",
        title="From vectors to Max k-Cover",
        role="cover",
        sources=OBJECTIVES,
        targets=("max-cover",),
        hypothesis=for_vectors,
    ).proved_in(f"Lemma 4.6 of {PAPER}")


def check_options(groups: int, penalty: str, pad_to: int) -> tuple[int, int]:
    """Validate the two targets' options. The numbers come back as ints, which cannot overflow."""
    if penalty not in get_args(Penalty):
        raise InputError(f"unknown penalty '{penalty}'; {suggest(penalty, get_args(Penalty))}")
    return whole(groups, "groups", 1, 2**63), whole(pad_to, "pad_to", 0, 2**63)


@dataclass(frozen=True)
class Constants:
    """The numbers of the construction, in the paper's symbols. `pair` is R₂, or its maximum."""

    parts: tuple[int, ...]
    h: int
    d: int
    s: int
    regular: tuple[int, ...]
    pair: int

    @classmethod
    def measured(cls, source: KHVectors, groups: int, step: str) -> "Constants":
        h = expect(source, KHVectors, step).h
        if (source.sense == "max") != (h % 2 == 1):
            wanted = "maxIP" if h % 2 else "OV or minIP"
            raise InputError(f"for h = {h}, '{step}' takes {wanted}; put complement() before it")
        regular, broken = [], broken_promise(source)
        for r, promised in enumerate(source.regularity, 1):
            if r == broken:
                raise InputError(
                    f"'{step}' needs a {r}-regular source, and not all of its {r}-wise products "
                    f"are {promised}, as its `regularity` says; put regularize() before it"
                )
            # Measuring takes n^r·d steps, which a promise saves.
            constant = constant_product(source, r) if promised is None else promised
            if constant is None:
                raise InputError(f"'{step}' needs a {r}-regular source; put regularize() before it")
            regular.append(constant)
        pair = regular[1] if h > 2 else largest_pair_product(source)
        return cls(source.parts, h, source.d, groups, tuple(regular), pair)

    @classmethod
    def predicted(cls, source: Shape, groups: int) -> "Constants":
        k, h = source.k, source.h
        regular = tuple(
            source.load * math.comb(k - r, h - r) if promised is None else promised
            for r, promised in enumerate(source.regularity, 1)
        )
        pair = regular[1] if h > 2 else source.product
        return cls(source.parts, h, source.sizes["coordinates"], groups, regular, pair)

    @property
    def k(self) -> int:
        return len(self.parts)

    @property
    def m(self) -> int:
        return max(self.s - 1, 1)

    def penalty(self, kind: Penalty) -> int:
        """Return p. The tight value just exceeds what a set shares with k − 1 of other parts."""
        k, copies = self.k, int(self.s ** (self.h - 2))
        tight = (k - 1) * self.pair * copies + 1
        return tight if kind == "tight" else max(tight, 100 * int(k**k) * self.d * copies)

    def value_map(self, p: int) -> ValueMap:
        t = self.k * self.m * p
        for r, product in enumerate(self.regular, 1):
            t += (-1) ** (r + 1) * math.comb(self.k, r) * self.s ** (self.h - r) * product
        return ValueMap(1 if self.h % 2 else -1, t)

    def max_frequency(self) -> int:
        """Bound the sets that hold one element: h groups, or two of one part."""
        largest = sorted((-(-size // self.s) for size in self.parts), reverse=True)
        return max(sum(largest[: self.h]), min(2 * largest[0], max(self.parts)))

    def shape(self, p: int, pad_to: int = 0) -> Shape:
        sets, blocks = sum(self.parts), self.k * max(math.comb(self.s, 2), 1)
        shared = self.s ** (self.h - 1) * self.regular[0]
        sizes = {
            "sets": max(sets, pad_to),
            "elements": self.s**self.h * self.d + blocks * p,
            "incidences": sets * (shared + self.m * p),
            "max_set_size": shared + self.m * p,
            "max_frequency": self.max_frequency(),
        }
        stored = max(sets * (shared + self.m), self.s**self.h * self.d + blocks, pad_to)
        return Shape("max-cover", self.k, sizes, stored=stored)

    def details(self, p: int) -> dict[str, object]:
        return {"groups": self.s, "penalty": p, "regularity": self.regular}


def cover_instance(source: KHVectors, groups: int, p: int, pad_to: int = 0) -> MaxCover:
    """Build the sets. Coordinate elements come first, and then each penalty block, stored once.

    Row a of a part of n vectors lies in group a·s // n. Elements that no set holds are left out.
    """
    pieces = [
        _coordinate_elements(source, subset, columns, groups)
        for subset, columns in source.coordinates().items()
    ]
    blocks = [block for block in _penalty_blocks(source.parts, groups) if len(block)]
    lengths = np.concatenate([*(lengths for lengths, _ in pieces), list(map(len, blocks))])
    members = np.concatenate([*(members for _, members in pieces), *blocks])
    weights = np.ones(len(lengths), np.int64)
    weights[-len(blocks) :] = whole(p, "the penalty", 1, 2**53)
    return MaxCover(max(sum(source.parts), pad_to), offsets(lengths), members, weights, source.k)


def _coordinate_elements(
    source: KHVectors, subset: Sequence[int], columns: Ints, s: int
) -> tuple[Ints, Ints]:
    """Return the frequencies and members of the elements (y, g₁, …, g_h) of one h-subset."""
    h, first = len(subset), offsets(source.parts)
    grid = (len(columns), *[s] * h, h)
    starts, lengths = np.empty(grid, np.int64), np.empty(grid, np.int64)
    pool: list[Ints] = []
    for place, part in enumerate(subset):
        n = source.parts[part]
        y, row = np.divmod(np.flatnonzero(source.vectors[part].take(columns, axis=1).T), n)
        # The holders of (y, group) are one run of the pool, which the elements then share.
        runs = np.bincount(y * s + row * s // n, minlength=len(columns) * s)
        axes = (len(columns), *(s if other == place else 1 for other in range(h)))
        lengths[..., place] = runs.reshape(axes)
        starts[..., place] = offsets(runs)[:-1].reshape(axes) + sum(map(len, pool))
        pool.append((row + first[part]).astype(np.int32))
    frequencies = lengths.sum(axis=-1).ravel()
    members = np.concatenate(pool)[spans(starts.ravel(), lengths.ravel())]
    return frequencies[frequencies > 0], members


def _penalty_blocks(parts: Sequence[int], s: int) -> Iterator[Ints]:
    for first, n in zip(offsets(parts).tolist(), parts, strict=False):
        ids = np.arange(first, first + n, dtype=np.int32)
        members = np.split(ids, -(-np.arange(1, s) * n // s))
        yield from members if s == 1 else map(np.concatenate, combinations(members, 2))
