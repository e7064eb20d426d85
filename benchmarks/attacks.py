"""Attack the planting with degree counts, a spectral method and local search.

    python benchmarks/attacks.py [counts] [local-search] [files]

The first two attack the source, which shows more than the regular instance compiled from it. Each
row has a control with the textbook planting, to show that the attack can succeed. Local search runs
on the compiled instance, and is measured in swaps, so that the machine does not matter.
`files` looks for the optimum of a parity instance in what its file shows on its face.
"""

import math
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np
from measuring import heading, row, run_parts
from numpy.typing import NDArray
from rival.equations import Equations

from hardcover import KHVectors, PartiteClique, build, generate_source, pipeline, plan, write
from hardcover.generators import Source
from hardcover.problems.base import Witness
from hardcover.reductions import clique_to_vectors, kov_to_vectors, products, shuffle
from hardcover.solvers.cover.presolve import prepare
from hardcover.solvers.runtime.run import Run
from hardcover.solvers.searches.tabu_search import Swaps

Scores = list[NDArray[np.float64]]

HARD = {"problem": "kh-ov", "k": 8, "h": 4, "n": 30, "d": 420, "density": 0.5}
PARITY = {"problem": "kh-ov", "planting": "parity", "k": 64, "h": 5, "n": 8}
COUNTED: list[dict[str, Any]] = [
    # Far from the threshold, a clique is large enough for the spectrum to show it.
    {"problem": "clique", "k": 24, "n": 6, "density": 0.5},
    {"problem": "clique", "k": 8, "n": 30},
    {"problem": "hyperclique", "k": 6, "n": 8},
    {"problem": "k-ov", "k": 3, "n": 30},
    {"problem": "kh-ov", "k": 6, "h": 3, "n": 30},
    {"problem": "kh-ov", "k": 6, "h": 3, "n": 30, "mode": "near-miss"},
    HARD,
    HARD | {"mode": "near-miss"},
]
SEARCHED: list[dict[str, Any]] = [
    {"problem": "kh-ov", "k": 6, "h": 3, "n": 30},
    {"problem": "kh-ov", "k": 8, "h": 2, "n": 30},
    {"problem": "kh-ov", "k": 8, "h": 3, "n": 30},
    HARD | {"d": 280, "density": None},
    HARD | {"density": None},
    HARD,
]


def textbook(point: dict[str, Any], seed: int) -> Source:
    """Draw independent entries at the same density, and make the first tuple perfect."""
    density = generate_source(**point, seed=seed).density
    options = point | {"mode": "random", "density": density}
    instance, draw = generate_source(**options, seed=seed).instance, np.random.default_rng(seed)
    witness = (0,) * point["k"]
    if isinstance(instance, PartiteClique):
        clique = list(combinations(range(0, sum(instance.parts), point["n"]), instance.h))
        return Source(replace(instance, edges=np.vstack([instance.edges, clique])), witness, 0)
    vectors = as_vectors(instance)
    matrices = [matrix.copy() for matrix in vectors.vectors]
    for y in np.flatnonzero(np.all([matrix[0] for matrix in matrices], axis=0)):
        matrices[draw.choice(vectors.active[y])][0, y] = False
    return Source(replace(vectors, vectors=tuple(matrices)), witness, 0)


def ours(point: dict[str, Any], seed: int) -> Source:
    return generate_source(**point, seed=seed)


def as_vectors(instance: Any) -> KHVectors:
    if not isinstance(instance, KHVectors):
        step = clique_to_vectors if isinstance(instance, PartiteClique) else kov_to_vectors
        instance = step()(instance).target
    return instance


def by_degree(vectors: KHVectors) -> Scores:
    """Prefer light vectors, which for a graph are the vertices of high degree."""
    return [-products(vectors, [part]).astype(float) for part in range(vectors.k)]


def by_spectrum(vectors: KHVectors) -> Scores:
    """Prefer the large entries of the lowest eigenvector of the centred pair products."""
    n, k = vectors.parts[0], vectors.k
    matrix = np.zeros((k, n, k, n))
    for i, j in combinations(range(k), 2):
        block = products(vectors, [i, j]).astype(float)
        block -= block.mean(axis=0)
        block -= block.mean(axis=1, keepdims=True)
        matrix[i, :, j], matrix[j, :, i] = block, block.T
    lowest = np.linalg.eigh(matrix.reshape(k * n, -1))[1][:, 0]
    return list((lowest * np.sign((lowest**3).sum())).reshape(k, n))


def rank(scores: NDArray[np.float64], own: float) -> float:
    return float((scores < own).mean() + (scores <= own).mean()) * 50


def member_ranks(attack: Callable[[KHVectors], Scores], v: KHVectors, witness: Witness) -> float:
    return fmean(rank(scores, scores[x]) for scores, x in zip(attack(v), witness, strict=True))


def pair_ranks(vectors: KHVectors, witness: Witness) -> float:
    """Rank the planted pairs by how little they overlap: the signal that a spectrum amplifies."""
    tables = {ij: -products(vectors, ij) for ij in combinations(range(vectors.k), 2)}
    return fmean(rank(table, table[witness[i], witness[j]]) for (i, j), table in tables.items())


ATTACKS: dict[str, Callable[[KHVectors, Witness], float]] = {
    "degree": partial(member_ranks, by_degree),
    "pair overlap": pair_ranks,
    "spectral": partial(member_ranks, by_spectrum),
}


def describe(point: dict[str, Any]) -> str:
    source = ours(point, 0)
    text = " ".join(f"{key}={point[key]}" for key in ("k", "h", "n") if key in point)
    text += f" d={source.instance.d}" if hasattr(source.instance, "d") else ""
    return f"{point['problem']} {text} density={source.density:.2f} {point.get('mode', '')}".strip()


def counts(seeds: int = 50) -> None:
    heading(
        "Percentile of the planted members, textbook → ours", "source", *ATTACKS, "largest error"
    )
    for point in COUNTED:
        ranks = np.zeros((len(ATTACKS), 2, seeds))
        for seed in range(seeds):
            for side, source in enumerate([textbook(point, seed), ours(point, seed)]):
                vectors, witness = as_vectors(source.instance), source.witness or ()
                ranks[:, side, seed] = [attack(vectors, witness) for attack in ATTACKS.values()]
        error = ranks.std(axis=2, ddof=1).max() / math.sqrt(seeds)
        row(
            describe(point),
            *(f"{a:.0f} → {b:.0f}" for a, b in ranks.mean(axis=2)),
            f"± {error:.0f}",
        )


def swaps_to_find(source: Source, seed: int, most: int) -> float:
    """Return the swaps of `local-search` until it meets the optimum, or infinity past `most`."""
    reduced = (pipeline(source.instance) >> shuffle(seed))(source.instance)
    optimum = reduced.value_map(source.optimum or 0)
    run = Run(seed=seed)
    run.offer(0, ())
    swaps = Swaps(prepare(reduced.target, run), run)
    while run.value < optimum and swaps.steps < most:
        swaps.walk(10 + swaps.steps // 100)
    return swaps.steps if run.value == optimum else math.inf


def local_search(seeds: int = 9, most: int = 100_000) -> None:
    columns = (f"{what}, {how}" for how in ("textbook", "ours") for what in ("found", "median"))
    heading(f"Local search, within {most:,} swaps", "source", *columns)
    for point in SEARCHED:
        cells = []
        for plant in textbook, ours:
            swaps = [swaps_to_find(plant(point, seed), seed, most) for seed in range(seeds)]
            middle = (
                "more" if math.isinf(median(swaps)) else f"{float(f'{median(swaps):.2g}'):,.0f}"
            )
            cells += [f"{sum(map(math.isfinite, swaps))} of {seeds}", middle]
        row(describe(point), *cells)


def file_features(path: Path) -> dict[str, NDArray[np.float64]]:
    """Give each set of a hitting-set file some numbers, from the text alone."""
    lines = [line.split() for line in path.read_text().splitlines() if line[0] not in "cp"]
    places = np.zeros((len(lines), max(int(x) for line in lines for x in line)))
    for number, line in enumerate(lines):
        places[number, np.array(line, int) - 1] = np.arange(1, len(line) + 1)
    holds = (places > 0).astype(float)
    overlaps = holds.T @ holds
    return {
        "id": np.arange(holds.shape[1], dtype=float),
        "first line": holds.argmax(axis=0).astype(float),
        "mean line": np.arange(len(lines)) @ holds / holds.sum(axis=0),
        "place in a line": places.sum(axis=0) / holds.sum(axis=0),
        "size": holds.sum(axis=0),
        "overlaps": np.square(overlaps).sum(axis=0),
        "pairs": overlaps,
    }


def files(seeds: int = 30) -> None:
    """Rank each optimal set within its part, and each pair of them among the pairs of two parts."""
    table: dict[str, list[str]] = {}
    for mode in "planted", "near-miss":
        config = {"count": seeds, "source": PARITY | {"mode": mode}}
        ranks: dict[str, list[float]] = {}
        for compiled in map(build, plan(config)):
            with tempfile.TemporaryDirectory() as folder:
                write(compiled.instance, path := Path(folder) / "instance.hgr")
                features = file_features(path)
            parts, best = Equations.of(compiled.instance).sets, np.array(compiled.witness)
            own = parts[np.isin(parts, best)]
            pairs = features.pop("pairs")
            for name, values in features.items():
                mean = fmean(map(rank, values[parts], values[own]))
                ranks.setdefault(name, []).append(mean)
            mean = fmean(
                rank(pairs[np.ix_(parts[i], parts[j])], pairs[own[i], own[j]])
                for i, j in combinations(range(len(parts)), 2)
            )
            ranks.setdefault("overlap of pairs", []).append(mean)
        for name, means in ranks.items():
            error = np.std(means, ddof=1) / math.sqrt(seeds)
            table.setdefault(name, []).append(f"{fmean(means):.1f} ± {error:.1f}")
    heading("Percentile of the optimal sets in a parity file", "by", "planted", "near miss")
    for name, cells in table.items():
        row(name, *cells)


if __name__ == "__main__":
    run_parts(__doc__, counts, local_search, files)
