"""Plain enumeration of witnesses and optima. It shares no code with the solvers."""

import math
import random
from collections.abc import Iterable, Sequence
from itertools import combinations, product

import numpy as np

from hardcover.problems import Clique, InputError, Instance, MaxCover, PartialDS, PartiteClique
from hardcover.problems.base import Witness
from hardcover.problems.vectors import VectorInstance

# Budgets, in array entries touched. They count work, not time, so that a report repeats.
_WORK = 60_000_000
_OVERHEAD = 30_000
_SAMPLES = 200
_NODES = 400_000
_MATRIX = 200_000_000


def part_sizes(instance: Instance) -> Sequence[int] | None:
    """Return the choices for each entry of a witness, or None where a witness is a subset."""
    if isinstance(instance, Clique):
        return [instance.n] * instance.k
    if isinstance(instance, PartiteClique | VectorInstance):
        return instance.parts
    if isinstance(instance, MaxCover | PartialDS):
        return None
    raise InputError(
        f"cannot list the witnesses of a {type(instance).__name__}; use Hardcover's types"
    )


def affordable(*instances: Instance) -> int:
    """Return how many witnesses may be scored on these instances."""
    entries = sum(
        x.k * x.d if isinstance(x, VectorInstance) else 4 * x.shape().stored for x in instances
    )
    return max(_WORK // (entries + _OVERHEAD), 8)


def witnesses(instance: Instance, most: int) -> tuple[Iterable[Witness], int, bool]:
    """Return all witnesses, or a seeded sample if there are over `most`; how many; and which."""
    sizes, draw, samples = part_sizes(instance), random.Random(0), min(most, _SAMPLES)
    if sizes is not None:
        if math.prod(sizes) <= most:
            return product(*map(range, sizes)), math.prod(sizes), True
        return [tuple(map(draw.randrange, sizes)) for _ in range(samples)], samples, False
    assert isinstance(instance, MaxCover | PartialDS)
    n, k = instance.n, min(instance.k, instance.n)
    if math.comb(n, k) <= most:
        return combinations(range(n), k), math.comb(n, k), True
    return [tuple(sorted(draw.sample(range(n), k))) for _ in range(samples)], samples, False


def all_optima(instance: Instance) -> tuple[int, list[Witness]] | None:
    """Return the optimum and every witness that attains it, or None if that is too much work."""
    if isinstance(instance, MaxCover | PartialDS):
        return _best_subsets(instance.to_cover() if isinstance(instance, PartialDS) else instance)
    candidates, _, complete = witnesses(instance, 10 * affordable(instance))
    if not complete:
        return None
    scores = {witness: instance.score(witness) for witness in candidates}
    best = (max if instance.sense == "max" else min)(scores.values())
    return best, [witness for witness, score in scores.items() if score == best]


def _best_subsets(cover: MaxCover) -> tuple[int, list[Witness]] | None:
    """List subsets, largest sets first, and skip those whose sizes cannot add up to the best."""
    k, sizes = min(cover.k, cover.n), cover.set_sizes()
    order = np.argsort(-sizes, kind="stable").tolist()
    weights = sorted(set(cover.weights.tolist()))
    nodes = _NODES // (1 + len(weights) * (1 + len(cover.weights) // 3000))
    large = int((sizes >= sizes[order[k - 1]]).sum()) if k else 0
    if k > 64 or math.comb(large, k) > nodes or cover.n * len(cover.weights) > 8 * _MATRIX:
        return None
    matrix = np.zeros((cover.n, -(-len(cover.weights) // 8)), np.uint8)
    elements = np.repeat(np.arange(len(cover.weights)), cover.frequencies())
    np.bitwise_or.at(matrix, (cover.members, elements // 8), (128 >> elements % 8).astype(np.uint8))
    masks = [int.from_bytes(matrix[index]) for index in order]
    classes = [(w, int.from_bytes(np.packbits(cover.weights == w))) for w in weights]
    sums = [0, *np.cumsum(sizes[order]).tolist()]
    best, found = -1, list[Witness]()

    def extend(chosen: Witness, union: int, start: int) -> None:
        nonlocal best, found, nodes
        nodes -= 1
        value, left = sum(w * (union & mask).bit_count() for w, mask in classes), k - len(chosen)
        if left == 0:
            best, found = (value, []) if value > best else (best, found)
            found += [tuple(sorted(chosen))] * (value == best)
            return
        for i in range(start, cover.n - left + 1):
            if nodes < 0 or value + sums[i + left] - sums[i] < best:
                return
            extend((*chosen, order[i]), union | masks[i], i + 1)

    extend((), 0, 0)
    return (best, found) if nodes >= 0 else None
