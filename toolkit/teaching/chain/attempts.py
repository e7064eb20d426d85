"""The construction with some of its gadgets left out, and the choices that break it.

Each attempt is built by the real steps, and every choice of k of its sets is tried.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from hardcover.problems import InputError
from hardcover.problems.base import Ints
from hardcover.reductions import complement
from hardcover.reductions.cover import cover_instance
from hardcover.teaching.chain.anatomy import Anatomy, anatomy_of, dissect, merged
from hardcover.teaching.chain.stages import Stage, gadgets_after

_MOST_CHOICES, _MOST_WORK, _MOST_ELEMENTS = 50_000, 10**8, 50_000
# The gadget that a step belongs to, by its role.
_GADGETS = {"regularize": "regularization", "complement": "complement"}


@dataclass(frozen=True)
class Term:
    """The terms r = `low` … `high` of inclusion–exclusion on some columns, with their signs."""

    label: str
    columns: Ints
    low: int
    high: int

    @property
    def sign(self) -> int:
        return 1 if self.low % 2 else -1

    @property
    def head(self) -> str:
        """The label with its sign, to stand above the term's amount."""
        return (
            self.label
            if self.label in ("sizes", "coordinates")
            else f"{'+' if self.sign > 0 else '−'} {self.label}"
        )

    def value(self, anatomy: Anatomy, rows: Sequence[int]) -> int:
        times = anatomy.matrix[list(rows)][:, self.columns].sum(axis=0)
        weights = anatomy.weights[self.columns]
        return sum(
            int((-1) ** (r + 1)) * math.comb(t, r) * int(weights[times == t].sum())
            for t in range(1, len(rows) + 1)
            for r in range(self.low, self.high + 1)
        )


@dataclass(frozen=True)
class Rival:
    """The choice of largest value among those of one kind.

    `product` is its inner product in the source, or None if it takes two from one part.
    """

    rows: list[int]
    value: int
    product: int | None


@dataclass(frozen=True)
class Attempt:
    """`right` is optimal in the source, `worse` is not, and `crowded` takes two from one part."""

    anatomy: Anatomy
    terms: Sequence[Term]
    penalty: int
    right: Rival
    worse: Rival | None
    crowded: Rival | None

    @property
    def proper(self) -> Rival:
        """The best choice of one from each part. A tie goes to the one that breaks the attempt."""
        return self.worse if self.worse and self.worse.value >= self.right.value else self.right

    @property
    def winner(self) -> Rival:
        crowded = self.crowded
        return crowded if crowded and crowded.value >= self.proper.value else self.proper


class Workshop:
    """The end of a chain, from its plain vectors to its sets, with a switch for each gadget."""

    def __init__(self, stages: Sequence[Stage]) -> None:
        self.plain, *self.between, self.target = stages
        self.real = anatomy_of(self.target, stages[-2])
        roles = {stage.role for stage in self.between if stage.changes}
        self.gadgets = ["guards" if self.target.role == "guards" else "penalty"]
        self.gadgets += [gadget for role, gadget in _GADGETS.items() if role in roles]
        parts, vectors = self.plain.parts, self.plain.vectors
        assert vectors
        self.choices = np.array(list(combinations(range(sum(parts)), len(parts))))
        part = np.repeat(np.arange(len(parts)), parts)
        self.proper = (part[self.choices] == np.arange(len(parts))).all(axis=1)
        ones = np.concatenate(vectors.vectors)
        self.products = np.array([ones[rows].all(axis=0).sum() for rows in self.choices])
        scores = self.products[self.proper]
        optimum = scores.min() if vectors.sense == "min" else scores.max()
        self.right = self.proper & (self.products == optimum)

    @property
    def last(self) -> Stage:
        """The vectors that the chain turns into sets."""
        return self.between[-1] if self.between else self.plain

    def attempt(self, on: Sequence[str]) -> Attempt:
        """Build the sets with just these gadgets, and one group per part."""
        anatomy = self._sets(on)
        bare = self._values(anatomy.with_penalty(0))
        blocks = anatomy.matrix[:, anatomy.blocks][self.choices].any(axis=1).sum(axis=1)
        p = 0
        if self.gadgets[0] in on:
            # The chain's penalty is made for its own sets. Other sets may need a larger one.
            lost = (blocks.max() - blocks)[~self.proper]
            gain = bare[~self.proper] - bare[self.proper].max()
            p = int((gain // np.maximum(lost, 1)).max(initial=0)) + 1
            own = int(self.real.weights[self.real.blocks[0]])
            complete = self.real.groups == 1 and {*self.gadgets} <= {*on}
            p = own if complete else max(p, own)
        values = bare + p * blocks

        def best(among: Ints) -> Rival | None:
            if len(among) == 0:
                return None
            at = among[values[among].argmax()]
            product = int(self.products[at]) if self.proper[at] else None
            return Rival(self.choices[at].tolist(), int(values[at]), product)

        kinds = self.right, self.proper & ~self.right, ~self.proper
        right, worse, crowded = (best(np.flatnonzero(kind)) for kind in kinds)
        assert right
        anatomy = anatomy.with_penalty(p)
        return Attempt(anatomy, self.terms(anatomy), p, right, worse, crowded)

    def _sets(self, on: Sequence[str]) -> Anatomy:
        if self.target.role != "cover":
            return self.real
        stage = self.plain
        for later in self.between:
            assert later.step and later.step.reduction
            if _GADGETS.get(later.role) in on:
                try:
                    vectors = later.step.reduction(stage.instance).target
                except InputError:
                    # The short complement needs regular vectors. The general one takes any.
                    vectors = complement()(stage.instance).target
                built = replace(later, instance=vectors)
                stage = replace(built, gadgets=gadgets_after(stage, built))
        assert stage.kh_vectors
        return dissect(cover_instance(stage.kh_vectors, 1, 1), stage, "cover", 1, 1)

    def _values(self, anatomy: Anatomy) -> Ints:
        if anatomy.matrix.size == 0:
            return np.zeros(len(self.choices), np.int64)
        matrix, weights = merged(anatomy.matrix, anatomy.weights)
        pieces = np.array_split(self.choices, 1 + self.choices.size * len(weights) // 4_000_000)
        return np.concatenate([matrix[piece].any(axis=1) @ weights for piece in pieces])

    def terms(self, anatomy: Anatomy) -> list[Term]:
        """Return terms that add up to the value of any choice."""
        k, elements = len(anatomy.parts), anatomy.elements
        if self.target.role == "cover":
            h = min(self.plain.instance.shape().h, 4)
            terms = [
                Term(f"overlaps of {r}" if r > 1 else "sizes", elements, r, r) for r in range(1, h)
            ]
            terms.append(Term("overlaps" if h == 2 else f"overlaps of {h}+", elements, h, k))
        else:
            terms = [Term("coordinates", elements, 1, k)]
        if len(own := anatomy.columns("own")):
            terms.append(Term("vectors", own, 1, k))
        return [*terms, Term(self.gadgets[0], anatomy.blocks, 1, k)]


def workshop(stages: Sequence[Stage]) -> Workshop | None:
    """Return the workshop of a chain of proved steps, if all its choices can be tried."""
    end = next((s.index for s in stages if s.role in ("cover", "direct", "guards")), 0)
    if not end or not all(stage.proved for stage in stages[1 : end + 1]):
        return None
    start = end - 1
    while stages[end].role == "cover" and stages[start].role in _GADGETS:
        start -= 1
    real = anatomy_of(stages[end], stages[end - 1])
    if not len(real.blocks) or not _affordable(real.parts, len(real.weights)):
        return None
    return Workshop(stages[start : end + 1])


def _affordable(parts: Sequence[int], columns: int) -> bool:
    choices = math.comb(sum(parts), len(parts))
    distinct = min(columns, 2 ** sum(parts))
    return (
        choices <= _MOST_CHOICES
        and columns <= _MOST_ELEMENTS
        and choices * len(parts) * distinct <= _MOST_WORK
    )
