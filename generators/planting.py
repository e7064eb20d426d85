"""Plant h rows with no common 1 among rows of the same weight, and find the density to do it at.

Rows come in chunks of at most 32 coordinates. Within a chunk every row has the same weight, to
within one, so no vector is better than another on its face. The planted rows are drawn like the
others, and their common ones are then traded away without changing any weight. That is possible
up to a density of (h − 1)/h, where the rows' zeros just suffice to cover the chunk.
"""

import math
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import product

import numpy as np

from hardcover.generators.randomness import Random
from hardcover.problems.base import Bits

CHUNK = 32


def chunk_widths(count: int) -> list[int]:
    """Cut so many coordinates into chunks of nearly equal width."""
    chunks = -(-count // CHUNK)
    return [(count + i) // chunks for i in range(chunks)]


def decoy_rows(n: int, width: int, density: float, random: Random) -> Bits:
    """Return n rows whose weights are density·width, rounded at random."""
    return random.rows_of_weight((density * width + random.uniform(n)).astype(np.int64), width)


def planted_rows(h: int, width: int, density: float, random: Random) -> Bits:
    """Return h rows, each distributed like a decoy row, with no column of all ones."""
    mean = min(density, (h - 1) / h) * width
    # One shared offset rounds each weight fairly and keeps their sum within (h − 1)·width.
    ends = np.floor(np.arange(h + 1) * mean + random.uniform()).astype(np.int64)
    weights = random.shuffled(np.diff(np.minimum(ends, (h - 1) * width)))
    rows = random.rows_of_weight(weights, width)
    for column in np.flatnonzero(rows.all(axis=0)).tolist():
        if not _trade(rows, column, random):
            _swap(rows, column, random)
    return rows[:, random.permutation(width)]


def _trade(rows: Bits, column: int, random: Random) -> bool:
    """Turn one column of each pattern with an even number of zeros into those with an odd number.

    All products of fewer than h rows stay as they were, so pairs give nothing away either.
    """
    h, width = rows.shape
    if 2 ** (h - 1) > width:
        return False
    columns = [column]
    for pattern in product((False, True), repeat=h):
        if pattern.count(False) % 2 == 0 and not all(pattern):
            matching = np.flatnonzero(np.equal(rows.T, pattern).all(axis=1))
            if len(matching) == 0:
                return False
            columns.append(int(matching[random.below(len(matching))]))
    rows[0, columns] ^= True
    return True


def _swap(rows: Bits, column: int, random: Random) -> None:
    """Move a zero here from a column that has two."""
    spare = np.argwhere(~rows & ((~rows).sum(axis=0) > 1))
    row, other = spare[random.below(len(spare))]
    rows[row, column], rows[row, other] = False, True


def threshold(widths: Iterable[int], h: int, log_tuples: float) -> float:
    """Return the density at which one of e^log_tuples tuples of decoys is orthogonal on average."""
    return _threshold(tuple(sorted(Counter(widths).items())), h, round(log_tuples, 9))


@lru_cache(maxsize=1024)
def _threshold(chunks: tuple[tuple[int, int], ...], h: int, log_tuples: float) -> float:
    # In whole steps of 1/10,000, so that a platform's last digit cannot change an instance.
    low, high = 0, 10_000
    while low < high:
        middle = (low + high) // 2
        logs = (count * _log_orthogonal(width, h, middle) for width, count in chunks)
        low, high = (middle + 1, high) if log_tuples + sum(logs) > 0 else (low, middle)
    return low / 10_000


def _log_orthogonal(width: int, h: int, steps: int) -> float:
    """Return the log of the chance that h decoy rows have no common 1, by inclusion–exclusion."""
    weight, above = divmod(steps * width, 10_000)
    scale = 10_000 * math.factorial(width)
    total = 0
    for j in range(width + 1):
        ways = (10_000 - above) * math.perm(weight, j) + above * math.perm(weight + 1, j)
        total += (-1) ** j * math.comb(width, j) * (ways * math.factorial(width - j)) ** h
    return math.log(total) - h * math.log(scale) if total > 0 else -math.inf
