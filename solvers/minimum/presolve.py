"""Shrink a minimum cover by three rules that keep its minimum, until none applies.

- A set that alone holds some element is forced.
- A set that lies in another is dropped.
- An element is dropped if every set that covers some other element covers it too.
"""

from collections.abc import Iterator

import numpy as np

from hardcover.problems import MaxCover, SetCover
from hardcover.problems.base import Ints
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.minimum import greedy
from hardcover.solvers.minimum.remainder import Remainder
from hardcover.solvers.runtime.run import Run

# The rules work on Python's sets, which take about 200 bytes an incidence.
MAX_INCIDENCES = 3_000_000
# Looking for supersets stops after this many steps for each incidence.
_EFFORT = 20

_Side = dict[int, set[int]]


def presolved(instance: SetCover, run: Run) -> Remainder:
    """Return what is left to cover. If that is nothing, the run is proved."""
    whole = Remainder.of(instance)
    # So that a time limit in here leaves a fair answer.
    greedy.choose(whole, run)
    cover = whole.core.cover
    if run.proved or not run.presolve or len(cover.members) > MAX_INCIDENCES:
        return whole
    run.activity = "presolving"
    holders = _side(cover.starts, cover.members, run)
    sets = _side(whole.core.sets.starts, whole.core.sets.elements, run)
    forced: list[int] = []
    effort = [_EFFORT * len(cover.members) + 10**6]
    changed_sets, changed_elements = set(sets), set(holders)
    while changed_sets or changed_elements:
        for element in _drain(changed_elements, holders, run):
            if len(holders[element]) == 1:
                forced += holders[element]
                covered = set(sets[forced[-1]])
            else:
                covered = _supersets(element, holders, sets, effort)
            for other in covered:
                changed_sets |= _remove(other, holders, sets)
        for index in _drain(changed_sets, sets, run):
            if not sets[index] or _supersets(index, sets, holders, effort):
                changed_elements |= _remove(index, sets, holders)
    run.count("presolve: sets forced", len(forced))
    run.count("presolve: sets dropped", cover.n - len(sets) - len(forced))
    run.count("presolve: elements dropped", len(cover.weights) - len(holders))
    place = {index: place for place, index in enumerate(sets)}
    rows = ([place[index] for index in row] for row in holders.values())
    core = Core(MaxCover.from_elements(rows, len(sets), len(sets)), np.array(list(sets), np.int64))
    rest = Remainder(core, tuple(forced))
    if not holders:
        rest.offer(run, [])
    rest.tighten(run, 1 if holders else 0)
    return rest


def _side(starts: Ints, items: Ints, run: Run) -> _Side:
    side, ends = {}, starts.tolist()
    for index in range(len(ends) - 1):
        run.check()
        side[index] = set(items[ends[index] : ends[index + 1]].tolist())
    return side


def _drain(changed: set[int], side: _Side, run: Run) -> Iterator[int]:
    """Empty `changed`, and yield those of its members that are still there, small ones first."""
    waiting = sorted(changed & side.keys(), key=lambda index: (len(side[index]), index))
    changed.clear()
    for index in waiting:
        run.check()
        if index in side:
            yield index


def _supersets(index: int, side: _Side, other_side: _Side, effort: list[int]) -> set[int]:
    """Return the others that have all the neighbours of this one; none once the effort is spent."""
    if effort[0] <= 0:
        return set()
    rows = sorted((other_side[item] for item in side[index]), key=len)
    effort[0] -= len(rows) + len(rows[0])
    return rows[0].intersection(*rows[1:]) - {index}


def _remove(index: int, side: _Side, other_side: _Side) -> set[int]:
    """Remove a set or an element, and return its neighbours."""
    for item in side[index]:
        other_side[item].remove(index)
    return side.pop(index)
