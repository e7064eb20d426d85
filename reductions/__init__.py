"""Reductions, one module a lemma. docs/reductions.md is the guide.

Each function here returns a Reduction. Applied to an instance it gives a Reduced: the target, an
exact map of values, and maps of witnesses both ways.
"""

from collections.abc import Mapping
from types import MappingProxyType

from hardcover.reductions.budgets import Budget, cover_budget, degree_budget, edge_budget
from hardcover.reductions.chains import pipeline
from hardcover.reductions.clique_to_vectors import clique_to_vectors
from hardcover.reductions.cover import to_cover
from hardcover.reductions.domination import to_domination
from hardcover.reductions.gadget import rewrite
from hardcover.reductions.guards import to_guarded_graph
from hardcover.reductions.interface import Reduced, Reduction, ValueMap, compose
from hardcover.reductions.objectives import complement, kov_to_vectors, ov_to_minip
from hardcover.reductions.partite import to_partite
from hardcover.reductions.products import products
from hardcover.reductions.regularization import balance, regularize, regularize_r
from hardcover.reductions.shuffle import shuffle

REDUCTIONS: Mapping[str, str] = MappingProxyType(
    {
        "to-partite": "any graph or hypergraph to k-partite form",
        "clique-to-vectors": "clique or hyperclique to (k,h)-OV, q parts packed into one",
        "kov-to-vectors": "k-OV to (k,k)-OV",
        "ov-to-minip": "(k,h)-OV to (k,h)-minIP",
        "complement": "minIP to maxIP and back, h coordinates for one",
        "complement-paper": "the same by all other flip patterns, 2^h − 1 for one",
        "balance": "equally many coordinates on every h parts",
        "regularize": "constant r-wise products for all r < h, in one pass",
        "regularize-r": "the paper's gadget for one r; it runs from h − 1 down to 1",
        "to-cover": "regular minIP or maxIP to Max k-Cover",
        "to-domination": "regular minIP or maxIP to Partial k-Dominating Set",
        "to-guarded-graph": "k-OV to sparse Partial k-Dominating Set, for m·n^(k−2)",
        "shuffle": "new ids at random",
    }
)

__all__ = [
    "REDUCTIONS",
    "Budget",
    "Reduced",
    "Reduction",
    "ValueMap",
    "balance",
    "clique_to_vectors",
    "complement",
    "compose",
    "cover_budget",
    "degree_budget",
    "edge_budget",
    "kov_to_vectors",
    "ov_to_minip",
    "pipeline",
    "products",
    "regularize",
    "regularize_r",
    "rewrite",
    "shuffle",
    "to_cover",
    "to_domination",
    "to_guarded_graph",
    "to_partite",
]
