"""The changes that a click makes to a source: an edge added or removed, or an entry flipped."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hardcover.problems import InputError, Instance, MaxCover
from hardcover.teaching.chain.stages import first_stage, starts


def edited(instance: Instance, edit: Sequence[int]) -> Instance:
    """Toggle the edge with these vertices, or flip the entry in this row and column of a figure."""
    stage = first_stage(instance)
    own: Any = instance
    if stage.graph or (stage.sets and stage.sets.noun == "vertices"):
        if len(set(edit)) != len(edit) or len(edit) != own.edges.shape[1]:
            raise InputError(f"an edge has {own.edges.shape[1]} different vertices")
        edges = set(map(tuple, own.edges.tolist())) ^ {tuple(sorted(edit))}
        return replace(own, edges=sorted(edges))  # type: ignore[no-any-return]
    if stage.vectors:
        matrix = np.concatenate(stage.vectors.vectors)
        matrix[_entry(edit, *matrix.shape)] ^= True
        # One flipped entry voids any promise of regularity or structure.
        promises = {"regularity": (), "structure": ""} if stage.kh_vectors else {}
        vectors = tuple(np.split(matrix, starts(stage.parts)[1:-1]))
        return replace(own, vectors=vectors, **promises)  # type: ignore[no-any-return]
    if formula := stage.formula:
        row, column = _entry(edit, 2 * formula.variables, len(formula.clauses))
        literal = row // 2 + 1 if row % 2 else -(row // 2 + 1)
        clauses = list(formula.clauses)
        clauses[column] = tuple(sorted({*clauses[column]} ^ {literal}, key=abs))
        return replace(formula, clauses=tuple(clauses))
    if stage.sets:
        cover = stage.sets.to_cover()
        row, column = _entry(edit, cover.n, len(cover.weights))
        elements = [set(holders) for holders in cover.to_elements()]
        elements[column] ^= {row}
        return MaxCover.from_elements(elements, cover.n, cover.k, cover.weights.tolist())
    raise InputError(f"a {stage.problem} has no picture to change")


def _entry(edit: Sequence[int], rows: int, columns: int) -> tuple[int, int]:
    if len(edit) != 2 or not (0 <= edit[0] < rows and 0 <= edit[1] < columns):
        raise InputError(f"an entry is a row below {rows} and a column below {columns}")
    return edit[0], edit[1]
