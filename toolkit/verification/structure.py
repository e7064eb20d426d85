"""Check that every optimum of a cover or domination instance takes one id from each part."""

import random

import numpy as np

from hardcover.problems import MaxCover, PartialDS
from hardcover.problems.base import Ints, Witness
from hardcover.reductions import Reduced
from hardcover.verification import oracle
from hardcover.verification.results import Finding, require

_OVERLAP_WORK = 400_000_000


def one_a_part(step: Reduced, optimal: Witness | None) -> Finding:
    """List all optima; or run the exchange argument on the instance's own numbers; or sample."""
    target = step.target
    if not isinstance(target, MaxCover | PartialDS):
        return "skipped", "the target has no sets"
    part_of = np.full(target.n, -1)
    for part, ids in enumerate(step.parts):
        part_of[list(ids)] = part

    def is_spread(witness: Witness) -> bool:
        return sorted(part_of[list(witness)].tolist()) == list(range(len(step.parts)))

    if optima := oracle.all_optima(target):
        for witness in optima[1]:
            require(is_spread(witness), f"the optimum {witness} does not take one from each part")
        return "exhaustive", f"{len(optima[1]):,} optima"
    cover = target.to_cover() if isinstance(target, PartialDS) else target
    if len(step.parts) == target.k and (margin := _exchange_margin(cover, part_of)) > 0:
        return "certified", f"an exchange towards a missing part gains at least {margin}"
    if optimal is None:
        return "skipped", "too many subsets, and no optimum is known to compare with"
    best, draw = list(step.forward(optimal)), random.Random(0)
    value, count = target.score(best), min(oracle.affordable(target), 200)
    members = np.flatnonzero(part_of >= 0).tolist()
    for trial in range(count):
        other = draw.choice(members) if trial % 2 else draw.randrange(target.n)
        swapped = tuple(sorted({*best} - {draw.choice(best)} | {other}))
        worse = is_spread(swapped) or target.score(swapped) < value
        require(worse, f"{swapped} is as good as the optimum, and does not take one from each part")
    return "sampled", f"{count} neighbours of an optimum"


def _exchange_margin(cover: MaxCover, part_of: Ints) -> int:
    """Bound from below what a choice that misses a part gains by one exchange.

    It holds two sets of one part, or a set of none. Dropping that set loses at most what it does
    not share. Any set of the missing part then adds its size less k − 1 overlaps.
    """
    from scipy.sparse import csr_array

    members = np.flatnonzero(part_of >= 0)
    matrix = cover.to_scipy().astype(np.int64)
    own, sizes = matrix[members], cover.set_sizes()
    work = int(cover.frequencies()[own.indices].sum())
    if work > _OVERLAP_WORK or len(members) == 0:
        return 0
    weighted = csr_array((cover.weights[own.indices], own.indices, own.indptr), shape=own.shape)
    gain, loss = int(sizes.max()), int(sizes[part_of < 0].max(initial=0))
    step = max(10**7 // cover.n, 1)
    transposed = matrix.T.tocsr()
    for start in range(0, len(members), step):
        ids = members[start : start + step]
        overlaps = csr_array(weighted[start : start + step] @ transposed).toarray()
        same = part_of[ids, None] == part_of
        foreign = np.where(same, 0, overlaps).max(axis=1)
        gain = min(gain, int((sizes[ids] - (cover.k - 1) * foreign).min()))
        loss = max(loss, int(np.where(same, sizes[ids, None] - overlaps, 0).max()))
    return gain - loss
