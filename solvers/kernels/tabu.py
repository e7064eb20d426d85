"""Tabu search over swaps, once on bitsets and once on sparse rows.

Each step makes the best swap of a chosen set for another, even a bad one. A set that has just left
may not return for a few steps, and one that has just come may not leave, unless the swap beats the
incumbent. When a walk stalls, the next starts from its best choice with some sets redrawn.
"""

from typing import NamedTuple

import numpy as np

from hardcover.problems.base import Ints
from hardcover.solvers.kernels.arrays import Ids, Packed, SparseRows, Words
from hardcover.solvers.kernels.jit import helper, lean_kernel, popcount
from hardcover.solvers.kernels.overlaps import Sweep, add_term, sweep

# Entries of `state`. PEAK is the best value since the last restart, and STALLED the steps since.
VALUE, RECORD, PEAK, STALLED, STEPS, RESTARTS, RANDOM = range(7)
CHOSEN = 2**62
# A step looks at this many of the chosen sets, at most.
SLOTS = 12


class Walk(NamedTuple):
    """One thread's search. There must be a set beyond the chosen ones."""

    state: Ints
    chosen: Ints  # by slot
    record: Ints  # by slot: the choice whose value is RECORD
    target: Ints  # by slot: where a restart leads
    locked: Ints  # by slot: the step until which its set must stay
    banned: Ints  # by set: the step until which it must stay out, or CHOSEN


@helper
def _below(walk: Walk, stop: int) -> int:
    """Draw from a linear congruential generator, which is the same on every platform."""
    seed = np.uint64(walk.state[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1)
    walk.state[RANDOM] = np.int64(seed)
    return int(np.int64((seed >> np.uint64(32)) * np.uint64(stop) >> np.uint64(32)))


@helper
def _swapped(walk: Walk, slot: int, entering: int, value: int) -> bool:
    """Book a swap; say whether it is time to restart, and if so choose the target."""
    state, k, n = walk.state, len(walk.chosen), len(walk.banned)
    state[STEPS] += 1
    state[STALLED] += 1
    if slot >= 0:
        walk.banned[walk.chosen[slot]] = state[STEPS] + 1 + _below(walk, min(10, n - k))
        walk.locked[slot] = state[STEPS] + _below(walk, 2 + min(k // 4, 4))
        walk.chosen[slot], walk.banned[entering], state[VALUE] = entering, CHOSEN, value
    if state[VALUE] > state[PEAK]:
        state[PEAK], state[STALLED] = state[VALUE], 0
    if state[VALUE] >= state[RECORD]:
        state[RECORD] = state[VALUE]
        for i in range(k):
            walk.record[i] = walk.chosen[i]
    if state[STALLED] < 100 + 10 * k:
        return False
    state[RESTARTS] += 1
    state[PEAK] = state[STALLED] = 0
    for i in range(k):
        walk.banned[walk.chosen[i]] = 0
    for i in range(k):
        walk.target[i], walk.banned[walk.record[i]] = walk.record[i], CHOSEN
    for _ in range(2 + _below(walk, min(2 * k, 24))):
        slot, entering = _below(walk, k), _below(walk, n)
        if walk.banned[entering] != CHOSEN:
            walk.banned[walk.target[slot]] = 0
            walk.target[slot], walk.banned[entering] = entering, CHOSEN
    return True


@helper
def _allowed(walk: Walk, slot: int, entering: int, value: int) -> bool:
    if walk.banned[entering] == CHOSEN:
        return False
    free = max(walk.banned[entering], walk.locked[slot]) <= walk.state[STEPS]
    return bool(free or value > walk.state[RECORD])


@lean_kernel
def walk_bitsets(packed: Packed, walk: Walk, space: Sweep, marks: Words, steps: int) -> None:
    """Take some steps, or fewer if the record falls. `space.before` holds the sets' sizes."""
    k, n, record = len(walk.chosen), len(walk.banned), walk.state[RECORD]
    once, twice = marks[0], marks[1]
    for _ in range(steps):
        for word in range(len(once)):
            once[word] = twice[word] = 0
        for index in walk.chosen:
            for word in range(len(once)):
                twice[word] |= once[word] & packed.rows[index, word]
                once[word] |= packed.rows[index, word]
        best, best_slot, best_set, ties = -1, -1, -1, 0
        first = _below(walk, k)
        for turn in range(min(k, SLOTS)):
            slot = (first + turn) % k
            row, count, kept = packed.rows[walk.chosen[slot]], 0, 0
            for word in range(len(once)):
                others = twice[word] | (once[word] & ~row[word])
                kept += popcount(others) * packed.weights[word]
                count = add_term(packed, space, count, word, others)
            sweep(packed, space, count, 0, n, best)
            for index in range(n):
                value = kept + space.after[index]
                if value >= best and _allowed(walk, slot, index, value):
                    ties = ties + 1 if value == best else 1
                    if _below(walk, ties) == 0:
                        best, best_slot, best_set = value, slot, index
        if _swapped(walk, best_slot, best_set, best):
            for slot in range(k):
                walk.chosen[slot] = walk.target[slot]
            walk.state[VALUE] = 0
        if walk.state[RECORD] > record:
            return


class Tally(NamedTuple):
    """What the sparse search keeps up to date. Element e lies in `members[starts[e]:...]`."""

    starts: Ints
    members: Ids
    holders: Ints  # by element: how many chosen sets hold it
    gains: Ints  # by set: the weight of its uncovered elements
    extra: Ints  # by set; all 0 between steps
    touched: Ints  # the sets with an extra


@lean_kernel
def toggle(rows: SparseRows, tally: Tally, index: int, sign: int) -> int:
    """Add a set (sign 1) or remove it (sign -1); return the change in value."""
    change = 0
    for element in rows.elements[rows.starts[index] : rows.starts[index + 1]]:
        tally.holders[element] += sign
        if tally.holders[element] == (sign > 0):
            weight = sign * rows.weights[element]
            change += weight
            for other in tally.members[tally.starts[element] : tally.starts[element + 1]]:
                tally.gains[other] -= weight
    return change


@lean_kernel
def walk_rows(rows: SparseRows, walk: Walk, tally: Tally, steps: int) -> None:
    """Take some steps, or fewer if the record falls."""
    state, k, n, record = walk.state, len(walk.chosen), len(walk.banned), walk.state[RECORD]
    for _ in range(steps):
        # Among the sets that share nothing with the leaving one, the largest gain wins.
        leader, top, first = -1, -1, _below(walk, n)
        for turn in range(n):
            index = first + turn - (n if first + turn >= n else 0)
            if tally.gains[index] > top and walk.banned[index] <= state[STEPS]:
                leader, top = index, tally.gains[index]
        best, best_slot, best_set, ties = -1, -1, -1, 0
        for turn in range(min(k, SLOTS)):
            slot = turn if k <= SLOTS else _below(walk, k)
            leaving, kept = walk.chosen[slot], state[VALUE]
            tally.touched[0], count = leader, 1 if leader >= 0 else 0
            for element in rows.elements[rows.starts[leaving] : rows.starts[leaving + 1]]:
                if tally.holders[element] == 1:
                    kept -= rows.weights[element]
                    for other in tally.members[tally.starts[element] : tally.starts[element + 1]]:
                        tally.touched[count] = other
                        count += 1 if tally.extra[other] == 0 and other != leader else 0
                        tally.extra[other] += rows.weights[element]
            for index in tally.touched[:count]:
                value = kept + tally.gains[index] + tally.extra[index]
                tally.extra[index] = 0
                if value >= best and _allowed(walk, slot, index, value):
                    ties = ties + 1 if value == best else 1
                    if _below(walk, ties) == 0:
                        best, best_slot, best_set = value, slot, index
        if best_slot >= 0:
            toggle(rows, tally, walk.chosen[best_slot], -1)
            toggle(rows, tally, best_set, 1)
        if _swapped(walk, best_slot, best_set, best):
            for slot in range(k):
                if walk.chosen[slot] != walk.target[slot]:
                    state[VALUE] += toggle(rows, tally, walk.chosen[slot], -1)
                    state[VALUE] += toggle(rows, tally, walk.target[slot], 1)
                    walk.chosen[slot] = walk.target[slot]
        if state[RECORD] > record:
            return
