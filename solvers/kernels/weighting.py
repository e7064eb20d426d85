"""Local search for a small cover, with element weights (after Gao, Yao, Weise and Li, 2015).

The walk holds one set fewer than its best cover. Each step drops the set that loses the least
weight, and adds the best set of a random uncovered element. Elements that stay uncovered gain
weight, which drives the walk out of local optima.
"""

from typing import NamedTuple

import numpy as np

from hardcover.problems.base import Ints
from hardcover.solvers.kernels.arrays import Ids, SparseRows
from hardcover.solvers.kernels.jit import helper, lean_kernel

# Entries of `state`. SIZE, MISSED and RECORD are the lengths of `chosen`, `missed` and `record`.
SIZE, MISSED, RECORD, STEPS, LAST, RANDOM = range(6)
# A step looks at this many of the chosen sets, at most.
SAMPLES = 64


class Walk(NamedTuple):
    """One thread's search. Element e lies in `members[starts[e]:starts[e + 1]]`."""

    starts: Ints
    members: Ids
    state: Ints
    chosen: Ints
    record: Ints
    scores: Ints  # by set: the weight that it alone covers if it is chosen, or else would add
    moved: Ints  # by set: the step at which it last came or went
    blocked: Ints  # by set: 1 if it has left and none of its elements has changed since
    weights: Ints  # this and the next three: by element
    counts: Ints  # how many chosen sets hold it
    sums: Ints  # the sum of their ids, which names the set if there is just one
    places: Ints  # where it stands in `missed`
    missed: Ints


@helper
def _below(walk: Walk, stop: int) -> int:
    """Draw from a linear congruential generator, which is the same on every platform."""
    seed = np.uint64(walk.state[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1)
    walk.state[RANDOM] = np.int64(seed)
    return int(np.int64((seed >> np.uint64(32)) * np.uint64(stop) >> np.uint64(32)))


@helper
def _credit(walk: Walk, element: int, amount: int) -> None:
    for at in range(walk.starts[element], walk.starts[element + 1]):
        walk.scores[walk.members[at]] += amount


@helper
def _toggle(rows: SparseRows, walk: Walk, index: int, sign: int) -> None:
    """Add a set (sign 1) or drop it (sign −1). Either way, its own score stays."""
    state, own = walk.state, walk.scores[index]
    for element in rows.elements[rows.starts[index] : rows.starts[index + 1]]:
        others = walk.counts[element] - (sign < 0)
        if others == 1:
            sole = walk.sums[element] - (index if sign < 0 else 0)
            walk.scores[sole] -= sign * walk.weights[element]
        elif others == 0:
            for at in range(walk.starts[element], walk.starts[element + 1]):
                walk.scores[walk.members[at]] -= sign * walk.weights[element]
                walk.blocked[walk.members[at]] = 0
            state[MISSED] -= sign
            if sign < 0:
                walk.missed[state[MISSED] - 1], walk.places[element] = element, state[MISSED] - 1
            else:
                last = walk.missed[state[MISSED]]
                walk.missed[walk.places[element]], walk.places[last] = last, walk.places[element]
        walk.counts[element] += sign
        walk.sums[element] += sign * index
    walk.scores[index], walk.moved[index], walk.blocked[index] = own, state[STEPS], sign < 0


@helper
def _drop(rows: SparseRows, walk: Walk) -> None:
    """Drop the set that loses least, the oldest of equals, but not the one that has just come."""
    size, place, lowest, oldest = walk.state[SIZE], 0, 2**62, 0
    for sample in range(min(size, SAMPLES)):
        at = sample if size <= SAMPLES else _below(walk, size)
        score, moved = walk.scores[walk.chosen[at]], walk.moved[walk.chosen[at]]
        if walk.chosen[at] != walk.state[LAST] and (score, moved) < (lowest, oldest):
            place, lowest, oldest = at, score, moved
    _toggle(rows, walk, walk.chosen[place], -1)
    walk.chosen[place], walk.state[SIZE] = walk.chosen[size - 1], size - 1


@helper
def _add(rows: SparseRows, walk: Walk) -> None:
    """Add the best set of a random uncovered element, the oldest of equals."""
    element = walk.missed[_below(walk, walk.state[MISSED])]
    best, highest, oldest = 0, -1, 0
    for at in range(walk.starts[element], walk.starts[element + 1]):
        index = int(walk.members[at])
        score = 0 if walk.blocked[index] else walk.scores[index]
        if (score, oldest) > (highest, walk.moved[index]):
            best, highest, oldest = index, score, walk.moved[index]
    _toggle(rows, walk, best, 1)
    walk.chosen[walk.state[SIZE]] = walk.state[LAST] = best
    walk.state[SIZE] += 1


@lean_kernel
def advance(rows: SparseRows, walk: Walk, steps: int) -> None:
    """Take so many steps, or stop at a cover of one set."""
    state = walk.state
    for _ in range(steps):
        state[STEPS] += 1
        covered = state[MISSED] == 0
        if covered:
            state[RECORD] = state[SIZE]
            for at in range(state[SIZE]):
                walk.record[at] = walk.chosen[at]
            if state[SIZE] == 1:
                return
        _drop(rows, walk)
        if not covered:
            _add(rows, walk)
            for at in range(state[MISSED]):
                walk.weights[walk.missed[at]] += 1
                _credit(walk, walk.missed[at], 1)
