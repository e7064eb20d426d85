"""Take a cover instance or a graph apart: which rows can be chosen, and what each column is for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hardcover.problems import KOV, KHVectors, MaxCover, PartialDS
from hardcover.problems.base import Bits, Ints
from hardcover.teaching.chain.stages import Stage

_NONE = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Anatomy:
    """`matrix` has a row for each of `ids`, and a column for each stored element or vertex.

    The columns are `plain`, or lie in `blocks` (penalty blocks or guards), or are the rows' `own`
    vertices. All of it is read from the built instance; the step only says where to look.
    """

    kind: Literal["regular", "guards", "other"]
    ids: Sequence[int]
    parts: tuple[int, ...]
    matrix: Bits
    weights: Ints
    plain: Ints
    blocks: Sequence[Ints]
    own: Ints
    groups: int = 1

    def holders(self, column: int) -> list[int]:
        return [self.ids[row] for row in np.flatnonzero(self.matrix[:, column]).tolist()]


def incidence(instance: MaxCover | PartialDS, ids: Sequence[int]) -> tuple[Bits, Ints]:
    """Return the rows of the given sets or closed neighbourhoods, and the multiplicities."""
    cover = instance if isinstance(instance, MaxCover) else instance.to_cover()
    return cover.to_scipy()[list(ids)].astype(bool).toarray(), cover.weights


def anatomy_of(stage: Stage, most_rows: int = 160) -> Anatomy:
    """Recognise the two constructions by their constants, and take any other as it comes."""
    instance, step = stage.instance, stage.step
    assert isinstance(instance, MaxCover | PartialDS)
    parts = tuple(map(len, step.parts)) if step else ()
    ids = [int(x) for part in step.parts for x in part] if step else []
    if not ids or len(ids) > most_rows or not all(0 <= x < instance.n for x in ids):
        ids, parts = list(range(min(instance.n, most_rows))), ()
    matrix, weights = incidence(instance, ids)
    columns = np.flatnonzero(matrix.any(axis=0))
    if step and parts and ids == list(range(len(ids))):
        graph, details = isinstance(instance, PartialDS), step.details
        own, rest = np.split(columns, [len(ids) * graph])
        if isinstance(step.source, KHVectors) and {"groups", "penalty", "regularity"} <= {*details}:
            groups = details["groups"]
            count = sum(max(math.comb(groups, 2), 1) - _empty_pairs(n, groups) for n in parts)
            size = count * (details["penalty"] if graph else 1)
            if 0 < size <= len(rest):
                plain, blocks = rest[:-size], np.split(rest[-size:], count)
                return Anatomy("regular", ids, parts, matrix, weights, plain, blocks, own, groups)
        if isinstance(step.source, KOV) and graph and "guards" in details:
            first, size = len(ids) + step.source.d, len(parts) * details["guards"]
            if first + size <= instance.n:
                blocks = np.split(np.arange(first, first + size), len(parts))
                plain = np.arange(len(ids), first)
                return Anatomy("guards", ids, parts, matrix, weights, plain, blocks, own)
    return Anatomy("other", ids, parts, matrix, weights, np.arange(len(weights)), [], _NONE)


def _empty_pairs(size: int, groups: int) -> int:
    return math.comb(max(groups - size, 0), 2)


def packed(matrix: Bits, weights: Ints) -> dict[str, object]:
    """Return a weighted 0/1 matrix for the page: equal columns once, and rows in hexadecimal."""
    if matrix.size == 0:
        return {"rows": [""] * len(matrix), "weights": []}
    columns, totals = merged(matrix, weights)
    rows = [row.tobytes().hex() for row in np.packbits(columns, axis=1)]
    return {"rows": rows, "weights": totals.tolist()}


def merged(matrix: Bits, weights: Ints) -> tuple[Bits, Ints]:
    """Return the distinct columns, and the total weight of each."""
    keys = np.packbits(matrix, axis=0)
    _, first, which = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    totals = np.zeros(len(first), np.int64)
    np.add.at(totals, which.ravel(), weights)
    return matrix[:, first], totals
