"""Draw the bits of a parity certificate, so that a given tuple violates just one constraint."""

from collections.abc import Sequence

import numpy as np

from hardcover.generators.certificates import Constraint
from hardcover.generators.parameters import Parameters
from hardcover.generators.randomness import Random
from hardcover.problems.base import Bits, Witness


def windows(k: int, width: int) -> list[tuple[int, ...]]:
    """Return the k cyclic windows of parts. Window i starts at part i, and is not sorted."""
    return [tuple((first + j) % k for j in range(width)) for first in range(k)]


def draw_constraints(
    family: Sequence[Sequence[int]], parameters: Parameters, witness: Witness, random: Random
) -> list[Constraint]:
    """Return one constraint for each tuple of parts in `family`. A planted twin violates none.

    A constraint's first part, if it lies in another constraint too, has as many zeros as ones (to
    within one). So about half of all tuples satisfy the constraint, however small the parts.
    """
    sizes = parameters.parts
    violated = random.below(len(family)) if parameters.mode == "near-miss" else None
    bits: list[dict[int, Bits]] = []
    for index, parts in enumerate(family):
        own = random.bits(len(parts))
        own[-1] ^= own.sum() % 2 != (index == violated)
        columns = {part: random.bits(sizes[part]) for part in parts}
        columns[parts[0]] = random.permutation(sizes[parts[0]]) % 2 == 1
        for part, bit in zip(parts, own, strict=True):
            columns[part] ^= columns[part][witness[part]] ^ bit
        bits.append(columns)
    for part in sorted({part for parts in family for part in parts}):
        holding = [index for index, parts in enumerate(family) if part in parts]
        sums = np.logical_xor.reduce([bits[index][part] for index in holding])
        free = max(holding, key=lambda index: family[index][0] != part)
        bits[free][part] ^= sums ^ sums[witness[part]]
    return [
        Constraint.from_arrays(sorted(columns), (columns[part] for part in sorted(columns)))
        for columns in bits
    ]
