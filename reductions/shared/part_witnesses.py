"""Witness maps for targets whose first ids stand for the source's members, part after part."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from hardcover.problems import Instance, WitnessError
from hardcover.problems.base import Witness, offsets, tuple_witness
from hardcover.problems.vectors import VectorInstance
from hardcover.reductions.interface import Reduced
from hardcover.reductions.values import Threshold, ValueMap


def one_from_each_part(
    source: VectorInstance,
    target: Instance,
    value_map: ValueMap | Threshold,
    details: Mapping[str, Any],
) -> Reduced:
    """Return the result of a reduction in which every optimum takes one id from each part."""
    parts = tuple(range(*ends) for ends in pairwise(offsets(source.parts).tolist()))

    def forward(witness: Sequence[int]) -> Witness:
        rows = tuple_witness(witness, source.parts)
        return tuple(part[row] for part, row in zip(parts, rows, strict=True))

    def backward(witness: Sequence[int]) -> Witness:
        ids = sorted(map(int, witness))
        if len(ids) != len(parts) or any(x not in part for x, part in zip(ids, parts, strict=True)):
            raise WitnessError("the witness does not take exactly one member from each part")
        return tuple(x - part.start for x, part in zip(ids, parts, strict=True))

    return Reduced(source, target, value_map, forward, backward, parts, details)
