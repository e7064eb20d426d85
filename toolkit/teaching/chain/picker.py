"""What the page needs to follow a student's choice through the chain.

Hardcover's own steps map each member on its own, so the page gets the matrices and scores any
choice, two from one part included. A researcher's witness maps are arbitrary Python, so there
every source witness is mapped and scored beforehand, and the page looks it up.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from hardcover.problems import KOV, Clique, InputError, KHVectors, MaxCover, PartialDS
from hardcover.problems import PartiteClique as Partite
from hardcover.teaching.chain.anatomy import incidence, packed
from hardcover.teaching.chain.stages import Stage, held, keeps_members, part_name, starts

MOST_WITNESSES = 4096
_SCORED = (Clique, Partite, KOV, KHVectors, MaxCover, PartialDS)


@dataclass(frozen=True)
class Trace:
    """A source witness followed through the chain, as far as the maps give valid witnesses."""

    ids: list[list[int]]
    values: list[int]
    fault: str = ""

    @property
    def chosen(self) -> dict[str, list[int]]:
        """The layers that figures test; "fair" says that the choice takes one a part."""
        return {"fair": [0]} | {str(index): ids for index, ids in enumerate(self.ids)}


def trace(stages: Sequence[Stage], witness: Sequence[int]) -> Trace:
    ids: list[list[int]] = []
    values: list[int] = []
    for stage in stages:
        try:
            witness = stage.step.forward(witness) if stage.step else witness
            values.append(int(stage.instance.score(witness)))
        except InputError as error:
            return Trace(ids, values, str(error))
        ids.append(stage.flat(witness))
    return Trace(ids, values)


def picker_data(stages: Sequence[Stage], best: Sequence[int]) -> dict[str, Any]:
    """Return the picker's data, or {} where a table of all witnesses would be too long."""
    source = stages[0]
    direct = source.parts and all(
        type(stage.instance) in _SCORED and (not stage.step or keeps_members(stage.step))
        for stage in stages
    )
    home = [stage for stage in stages if stage.parts][-1] if direct else source
    sizes = home.parts or (getattr(source.instance, "n", 0),)
    data = _by_members(stages, home) if direct else _by_table(stages)
    if not data:
        return {}
    plain = isinstance(home.instance, Clique) or not home.parts
    for stage in stages[1 : home.index + 1]:
        assert stage.step
        best = stage.step.forward(best)
    return data | {
        "k": home.instance.shape().k,
        "subset": not home.parts,
        "parts": [
            {
                "name": part_name(part) if home.parts else "",
                "members": [home.name(row + first * (not plain)) for row in range(size)],
            }
            for part, (first, size) in enumerate(zip(starts(sizes), sizes, strict=False))
        ],
        "best": _members(home, best),
        "stages": [
            {
                "name": stage.step.name if stage.step else "source",
                "measure": stage.measure,
                "map": [stage.step.value_map.scale, stage.step.value_map.offset]
                if stage.step
                else None,
            }
            for stage in stages
        ],
    }


def _members(home: Stage, witness: Sequence[int]) -> list[int]:
    if not home.parts:
        return sorted(map(int, witness))
    return [int(first + row) for first, row in zip(starts(home.parts), witness, strict=False)]


def _by_members(stages: Sequence[Stage], home: Stage) -> dict[str, Any]:
    """`ids[stage][member]` are the stage's ids that a member of `home` stands for."""
    ids = {home.index: [[member] for member in range(sum(home.parts))]}
    if isinstance(home.instance, Clique):
        ids[home.index] = [[member % home.instance.n] for member in range(sum(home.parts))]
    for stage in stages[home.index : 0 : -1]:
        assert stage.step
        inner = [held(stage.step, i, row) for i, n in enumerate(stage.parts) for row in range(n)]
        ids[stage.index - 1] = [[x for id in own for x in inner[id]] for own in ids[stage.index]]
    for stage in stages[home.index + 1 :]:
        assert stage.step
        if stage.index == home.index + 1:
            ids[stage.index] = [[int(x)] for part in stage.step.parts for x in part]
        else:
            ids[stage.index] = [[*stage.step.forward(own)] for own in ids[stage.index - 1]]
    ordered = [ids[stage.index] for stage in stages]
    return {"ids": ordered, "scorers": list(map(_scorer, stages, ordered))}


def _scorer(stage: Stage, ids: list[list[int]]) -> dict[str, Any]:
    instance = stage.instance
    if isinstance(instance, Clique | Partite):
        return {"kind": "edges", "h": instance.h, "edges": instance.edges.tolist()}
    if isinstance(instance, KOV | KHVectors):
        matrix = np.concatenate(instance.vectors)
        rows = np.array([matrix[own].all(axis=0) for own in ids])
        return {"kind": "all", **packed(rows, np.ones(instance.d, np.int64))}
    assert isinstance(instance, MaxCover | PartialDS)
    return {"kind": "any", **packed(*incidence(instance, [own[0] for own in ids]))}


def _by_table(stages: Sequence[Stage]) -> dict[str, Any]:
    source, table = stages[0], {}
    for witness in _witnesses(source):
        found = trace(stages, witness)
        table[" ".join(map(str, _members(source, witness)))] = found.ids, found.values
    if not table:
        return {}
    plain = isinstance(source.instance, Clique) or not source.parts
    sizes = source.parts or (getattr(source.instance, "n", 0),)
    own = [[row] for n in sizes for row in range(n)] if plain else [[x] for x in range(sum(sizes))]
    return {"table": table, "ids": [own]}


def _witnesses(source: Stage) -> Iterator[tuple[int, ...]]:
    instance = source.instance
    if source.parts and math.prod(source.parts) <= MOST_WITNESSES:
        yield from product(*map(range, source.parts))
    elif isinstance(instance, MaxCover | PartialDS):
        k = min(instance.k, instance.n)
        if k and math.comb(instance.n, k) <= MOST_WITNESSES:
            yield from combinations(range(instance.n), k)
