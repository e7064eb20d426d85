"""The plain search and HiGHS on the textbook model, for solvers.py.

Both run in a worker process, which is killed when it overruns.
"""

import importlib.util
import multiprocessing
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import sparse

from hardcover.problems import MaxCover

Proof = tuple[int, float] | None

# Seconds for what a rival's clock leaves out: receiving the instance and laying it out.
GRACE = 1.0
_plain = None


class Rivals:
    """`run` returns (optimum, seconds), or None if there was no proof within the limit."""

    def __init__(self, plain_path: Path | None) -> None:
        self.plain_path, self._pool = plain_path, None

    def run(self, rival: Callable[..., Proof], cover: MaxCover, limit: float) -> Proof:
        if self._pool is None:
            self._pool = multiprocessing.get_context("spawn").Pool(1)
            self._pool.apply(_load, (self.plain_path,))
        try:
            result = self._pool.apply_async(rival, (cover, limit)).get(limit + GRACE)
        except multiprocessing.TimeoutError:
            self.close()
            return None
        return result if result and result[1] <= limit else None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.terminate()
            self._pool.join()
            self._pool = None


def _load(plain_path: Path | None) -> None:
    """Import and compile before any clock runs."""
    global _plain
    importlib.import_module("highspy")
    if plain_path:
        spec = importlib.util.spec_from_file_location("plain_search", plain_path)
        # Numba finds a recursive function through its module's name.
        _plain = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(_plain)
        _plain.solve(np.eye(3, dtype=bool), 2)


def _matrix(cover: MaxCover) -> sparse.csc_array:
    """Sets by elements, with one column for each element of the file."""
    columns = np.repeat(np.arange(len(cover.weights)), cover.weights)
    return cover.to_scipy().astype(bool).tocsc()[:, columns]


def plain(cover: MaxCover, _limit: float) -> Proof:
    return _plain.solve(_matrix(cover).toarray(order="C"), cover.k)


def highs(cover: MaxCover, limit: float) -> Proof:
    """Maximise the sum of y, where y <= Aᵀx, 0 <= y <= 1, and x is binary and sums to k at most."""
    import highspy

    matrix = _matrix(cover).astype(float)
    n, u = matrix.shape
    blocks = [[-matrix.T, sparse.eye_array(u)], [np.ones((1, n)), None]]
    rows = sparse.block_array(blocks, format="csr")
    model, columns = highspy.Highs(), np.arange(n + u, dtype=np.int32)
    options = {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": float(limit), "threads": 1}
    for name, value in options.items():
        model.setOptionValue(name, value)
    model.addVars(n + u, np.zeros(n + u), np.ones(n + u))
    model.changeColsCost(u, columns[n:], -np.ones(u))
    model.changeColsIntegrality(n, columns[:n], np.ones(n, np.uint8))
    low, high = np.full(u + 1, -np.inf), np.append(np.zeros(u), cover.k)
    model.addRows(u + 1, low, high, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return round(-model.getObjectiveValue()), seconds
