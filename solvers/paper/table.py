"""The solvers of this package, by name."""

from hardcover.problems import Clique, KHVectors, MaxCover, PartialDS, PartiteClique
from hardcover.solvers.solver import Solver


def _for_covers(summary: str, module: str) -> Solver:
    # Graphs come unconverted: they are trimmed by a tighter count, before any set is built.
    return Solver(summary, dict.fromkeys((MaxCover, PartialDS), f"paper.{module}:solve"))


def _for_pairs(summary: str, module: str) -> Solver:
    return Solver(
        summary,
        {PartialDS: f"paper.{module}:solve"},
        needs="a graph and k = 2",
        accepts=lambda graph: graph.k == 2,
    )


PAPER_SOLVERS: dict[str, Solver] = {
    "baseline": _for_covers("one matrix product over half-size subsets, in blocks", "baseline"),
    "hypercut": _for_covers("Algorithm 1: guess a bundle, then a max-weight triangle", "hypercut"),
    "intermediate-universe": _for_covers(
        "guesses heavy sets, regularizes, then runs Algorithm 1", "intermediate_universe"
    ),
    "small-universe": _for_covers(
        "guesses hyperedges, then runs regularize-and-solve", "small_universe"
    ),
    "paper": _for_covers("the main theorem's choice, by the regime of (n, u, s, f)", "regime"),
    "sparse": Solver(
        "independent solutions by recursion, those with an edge by a matrix product",
        {PartialDS: "paper.sparse:solve"},
        needs="a graph",
    ),
    "pair-table": _for_pairs("a table over the Δ² + 2 vertices of highest degree", "pair_table"),
    "sparse-pair": _for_pairs("heavy pairs by a product, light ones by counting", "sparse_pair"),
    "triangle": Solver(
        "k-clique as a triangle of smaller cliques, by matrix products",
        {Clique: "paper.clique:solve", PartiteClique: "paper.clique:solve_partite"},
        needs="a clique problem with h = 2",
        accepts=lambda graph: graph.h == 2,
    ),
    "matrix-product": Solver(
        "(k,2)-OV, minIP and maxIP as a weighted triangle, by matrix products",
        {KHVectors: "paper.inner_product:solve"},
        needs="(k,h)-vectors with h = 2",
        accepts=lambda vectors: vectors.h == 2,
    ),
}

# The work counters that show that an algorithm's own steps ran. A right value alone does not: a
# run can end after a few heavy guesses, or on a bound.
_REGULARIZING = "heavy guesses", "regularized leaves", "triangle calls"
CORE_STEPS: dict[str, tuple[str, ...]] = {
    "baseline": ("matrix products",),
    "hypercut": ("triangle calls", "bundles"),
    "intermediate-universe": (*_REGULARIZING, "bundles"),
    "small-universe": (*_REGULARIZING, "hyperedges"),
    "paper": (
        "chose baseline",
        "chose hypercut",
        "chose intermediate-universe",
        "chose small-universe",
    ),
    "sparse": ("heavy guesses", "base cases", "edges"),
    "pair-table": ("pairs",),
    "sparse-pair": ("light exits", "light scans", "heavy vertices"),
    "triangle": ("triangle calls", "weighted passes"),
    "matrix-product": ("triangle calls",),
}
