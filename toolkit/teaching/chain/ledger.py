"""The target's value term by term: inclusion–exclusion, and what the penalty blocks bring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from hardcover.problems import KHVectors, MaxCover, PartialDS
from hardcover.problems.base import Bits, Ints
from hardcover.teaching.chain.anatomy import Anatomy, merged, packed
from hardcover.teaching.chain.stages import Stage

_TERMS = {1: "sizes", 2: "overlaps of two", 3: "overlaps of three", 4: "overlaps of four"}
_MOST_WORK = 10**8


@dataclass(frozen=True)
class Line:
    """The sum of the signed terms r = `low` … `high` on some columns.

    `usual` is what the lemma promises for one choice a part: a number, or words.
    """

    label: str
    columns: Ints
    low: int
    high: int
    usual: int | str = ""
    penalty: bool = False

    def value(self, anatomy: Anatomy, ids: Sequence[int]) -> int:
        rows = [anatomy.ids.index(id) for id in ids]
        times = anatomy.matrix[rows][:, self.columns].sum(axis=0)
        weights = anatomy.weights[self.columns]
        return sum(
            (-1) ** (r + 1) * math.comb(t, r) * int(weights[times == t].sum())
            for t in range(1, len(ids) + 1)
            for r in range(self.low, self.high + 1)
        )


def ledger(stage: Stage, anatomy: Anatomy) -> list[Line]:
    """Return lines that add up to the value of any choice of rows."""
    instance, step, plain = stage.instance, stage.step, anatomy.plain
    assert isinstance(instance, MaxCover | PartialDS) and step
    k = instance.k
    if anatomy.kind == "other":
        return _terms(plain, k, [""] * min(k, 4), "")
    blocks = np.concatenate(anatomy.blocks)
    if anatomy.kind == "guards":
        return [
            Line("vectors", anatomy.own, 1, k, len(anatomy.own)),
            Line("coordinates", plain, 1, k, f"{len(plain)} − IP"),
            Line("guards", blocks, 1, k, len(blocks), penalty=True),
        ]
    assert isinstance(step.source, KHVectors)
    h, groups = step.source.h, anatomy.groups
    usual: list[int | str] = [
        (-1) ** (r + 1) * math.comb(k, r) * groups ** (h - r) * product
        for r, product in enumerate(step.details["regularity"], 1)
    ]
    lines = _terms(plain, k, [*usual, "+IP" if h % 2 else "−IP"], 0)
    full = k * max(groups - 1, 1) * step.details["penalty"]
    lines.append(Line("penalty elements", blocks, 1, k, full, penalty=True))
    if len(anatomy.own):
        lines.append(Line("the chosen vertices", anatomy.own, 1, k, k))
    return lines


def _terms(columns: Ints, k: int, usual: Sequence[int | str], beyond: int | str) -> list[Line]:
    lines = [
        Line(_TERMS.get(r, f"overlaps of {r}"), columns, r, r, value)
        for r, value in enumerate(usual, 1)
    ]
    if k > len(usual):
        lines.append(Line("overlaps of more", columns, len(usual) + 1, k, beyond))
    return lines


def ledger_data(stage: Stage, anatomy: Anatomy, lines: Sequence[Line]) -> dict[str, object]:
    """Return the lines for the page. Those on the same columns share one matrix."""
    blocks = {id(line.columns): line.columns for line in lines}
    return {
        "stage": stage.index,
        "ids": list(anatomy.ids),
        "blocks": [packed(anatomy.matrix[:, c], anatomy.weights[c]) for c in blocks.values()],
        "lines": [
            {"block": [*blocks].index(id(line.columns))}
            | {key: getattr(line, key) for key in ("label", "low", "high", "usual", "penalty")}
            for line in lines
        ],
    }


@dataclass(frozen=True)
class Landscape:
    """The value of every choice of k rows, and whether it takes one from each part."""

    choices: Ints
    values: Ints
    fair: Bits

    def best_unfair(self) -> list[int]:
        return [int(x) for x in self.choices[~self.fair][self.values[~self.fair].argmax()]]


def landscape(anatomy: Anatomy) -> Landscape | None:
    """Try all choices, unless they are too many or none can take two from one part."""
    n, k = len(anatomy.ids), len(anatomy.parts)
    if not 1 < k < n or math.comb(n, k) > 200_000:
        return None
    matrix, weights = merged(anatomy.matrix, anatomy.weights)
    if math.comb(n, k) * k * len(weights) > 4 * _MOST_WORK:
        return None
    choices = np.array(list(combinations(range(n), k)))
    pieces = np.array_split(choices, 1 + choices.size * len(weights) // 4_000_000)
    values = np.concatenate([matrix[piece].any(axis=1) @ weights for piece in pieces])
    fair = (np.repeat(np.arange(k), anatomy.parts)[choices] == np.arange(k)).all(axis=1)
    return Landscape(choices, values, fair)
