"""Take a cover instance or a graph apart: which rows can be chosen, and what each column is for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hardcover.problems.base import Bits, Ints
from hardcover.problems.cover import Covering
from hardcover.teaching.chain.stages import Stage

MOST_ROWS = 160
BLOCKS = ("penalty", "guards")


@dataclass(frozen=True)
class Anatomy:
    """`matrix` has a row for each of `ids`, and a column for each stored element or vertex.

    `kinds[column]` is the gadget that made a column, or "" for the source's own, or "own" for the
    vertex of a row. A penalty block, or the guards of a part, is one column with its size as its
    weight. The entries are read from the built instance; the step only says where to look.
    """

    ids: Sequence[int]
    parts: tuple[int, ...]
    matrix: Bits
    weights: Ints
    kinds: Sequence[str]
    groups: int = 1
    # For the regular construction, the coordinate that each element is a copy of.
    origins: Sequence[int] = ()

    def columns(self, *kinds: str) -> Ints:
        return np.flatnonzero([kind in kinds for kind in self.kinds])

    @property
    def blocks(self) -> Ints:
        return self.columns(*BLOCKS)

    @property
    def elements(self) -> Ints:
        """The columns that stem from coordinates."""
        return self.columns("", "complement", "regularization")

    def holders(self, column: int) -> list[int]:
        return [self.ids[row] for row in np.flatnonzero(self.matrix[:, column]).tolist()]

    def with_penalty(self, p: int) -> "Anatomy":
        """Resize the blocks. With 0 they are gone."""
        weights = self.weights.copy()
        weights[self.blocks] = p
        kept = np.flatnonzero(weights)
        kinds = [self.kinds[column] for column in kept.tolist()]
        return replace(self, matrix=self.matrix[:, kept], weights=weights[kept], kinds=kinds)


def incidence(instance: Covering, ids: Sequence[int]) -> tuple[Bits, Ints]:
    """Return the rows of the given sets or closed neighbourhoods, and the multiplicities."""
    cover = instance.to_cover()
    return cover.to_scipy()[list(ids)].astype(bool).toarray(), cover.weights


def anatomy_of(stage: Stage, before: Stage | None = None) -> Anatomy:
    """Take apart what a proved construction built from `before`, and any other as it comes."""
    sets, step = stage.sets, stage.step
    assert sets
    parts = tuple(map(len, step.parts)) if step else ()
    ids = [int(x) for part in step.parts for x in part] if step else []
    if not ids or len(ids) > MOST_ROWS or not all(0 <= x < sets.n for x in ids):
        ids, parts = list(range(min(sets.n, MOST_ROWS))), ()
    if step and before and parts == before.parts and stage.role in ("cover", "direct", "guards"):
        size = step.details.get("guards") or step.details.get("penalty", 0)
        anatomy = dissect(sets, before, stage.role, step.details.get("groups", 1), size)
        # A faulty step may build something else than it says.
        if len(anatomy.kinds) == len(anatomy.weights) == anatomy.matrix.shape[1]:
            return anatomy
    matrix, weights = incidence(sets, ids)
    return Anatomy(ids, parts, matrix, weights, [""] * len(weights))


def dissect(sets: Covering, vectors: Stage, role: str, groups: int, size: int) -> Anatomy:
    """Read a construction's layout: the rows' own vertices, elements, and blocks of this size."""
    parts, rows = vectors.parts, range(sum(vectors.parts))
    matrix, weights = incidence(sets, rows)
    graph = sets.noun == "vertices"
    count = sum(max(math.comb(groups, 2), 1) - math.comb(max(groups - n, 0), 2) for n in parts)
    count, copies = (count, size if graph else 1) if size else (0, 1)
    end = int(np.flatnonzero(matrix.any(axis=0)).max(initial=-1)) + 1 if size else len(weights)
    first = max(end - count * copies, 0)
    kept = [*range(first), *range(first, end, copies)]
    own = ["own"] * len(rows) if graph else []
    origins = _origins(vectors, groups) if role == "cover" and vectors.kh_vectors else []
    elements = [vectors.gadgets[y] for y in origins] or [""] * (first - len(own))
    blocks = ["guards" if role == "guards" else "penalty"] * count
    weights = np.concatenate([weights[:first], np.full(count, size)])
    return Anatomy(rows, parts, matrix[:, kept], weights, own + elements + blocks, groups, origins)


def _origins(stage: Stage, groups: int) -> list[int]:
    """Repeat each coordinate once for each choice of groups in which some vector has a 1."""
    source, origins = stage.kh_vectors, []
    assert source
    # For each part and coordinate, the number of groups that have no 1 there.
    empty = []
    for part in source.vectors:
        group = np.arange(len(part)) * groups // len(part)
        held = [part[group == g].any(axis=0) for g in np.unique(group)]
        empty.append(groups - np.sum(held, axis=0))
    for scope, columns in source.coordinates().items():
        for y in columns.tolist():
            count = int(groups**source.h) - math.prod(int(empty[i][y]) for i in scope)
            origins += [y] * count
    return origins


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
