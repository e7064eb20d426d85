"""This processor's popcount rate, and that of auto's inner loop alone, for solvers.py.

The unit is a 64-bit word that is masked, counted and added, from the L1 cache.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np

from hardcover.problems import MaxCover
from hardcover.solvers.incidence.bitsets import pack
from hardcover.solvers.kernels.arrays import Packed, isolated_copy
from hardcover.solvers.kernels.jit import popcount
from hardcover.solvers.kernels.overlaps import Sweep, add_term, sweep

SETS, WORDS = 32, 64


@numba.njit(nogil=True)
def _blocked(rows: np.ndarray, masks: np.ndarray, repeats: int) -> int:
    """Two rows against two masks at a time, vectorised as the compiler sees fit."""
    total = 0
    for _ in range(repeats):
        for i in range(0, len(rows), 2):
            first = second = third = fourth = 0
            for word in range(rows.shape[1]):
                first += popcount(rows[i, word] & masks[0, word])
                second += popcount(rows[i, word] & masks[1, word])
                third += popcount(rows[i + 1, word] & masks[0, word])
                fourth += popcount(rows[i + 1, word] & masks[1, word])
            total += max(first, second, third, fourth)
        masks[0, 0] += np.uint64(1)
    return total


@numba.njit
def _sweeps(packed: Packed, space: Sweep, repeats: int) -> None:
    count = 0
    for word in range(len(packed.weights)):
        count = add_term(packed, space, count, word, packed.rows[0, word])
    for floor in range(repeats):
        sweep(packed, space, count, 0, len(packed.rows), floor)


def _best_rate(loop: Callable[[int], None], words: int, repeats: int = 20_000) -> float:
    loop(1)
    seconds = []
    for _ in range(40):
        start = time.perf_counter()
        loop(repeats)
        seconds.append(time.perf_counter() - start)
    return words * repeats / min(seconds)


def machine_rate(threads: int = 1) -> float:
    """Return the words a second of a simple blocked loop."""
    words = np.random.default_rng(0).integers(2**63, size=(6, 512), dtype=np.uint64)
    copies = [(isolated_copy(words[:4]), isolated_copy(words[4:])) for _ in range(threads)]
    with ThreadPoolExecutor(threads) as pool:

        def loop(repeats: int) -> None:
            list(pool.map(lambda copy: _blocked(*copy, repeats), copies))

        return _best_rate(loop, threads * 2 * words[:4].size)


def kernel_rate() -> float:
    """Return the words a second of the search's loop, which also weighs each word."""
    holders = np.random.default_rng(0).random((64 * WORDS, SETS)) < 0.5
    packed = pack(MaxCover.from_elements(map(np.flatnonzero, holders), SETS, 2))
    space = Sweep.of(packed)
    return _best_rate(lambda repeats: _sweeps(packed, space, repeats), SETS * WORDS)
