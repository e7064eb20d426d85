"""Reductions, one module a lemma. docs/reductions.md is the guide.

Each function here returns a Reduction. Applied to an instance it gives a Reduced: the target, how
their values correspond, and maps of witnesses both ways.
"""

from collections.abc import Mapping
from types import MappingProxyType

from hardcover.reductions.budgets import Budget, cover_budget, degree_budget, edge_budget
from hardcover.reductions.chains import pipeline
from hardcover.reductions.clique_to_vectors import clique_to_vectors
from hardcover.reductions.cover import to_cover
from hardcover.reductions.direct import to_direct_cover, to_direct_domination
from hardcover.reductions.domination import to_domination
from hardcover.reductions.guards import to_guarded_graph
from hardcover.reductions.hypotheses import HYPOTHESES, Hypothesis
from hardcover.reductions.interface import Claims, Reduced, Reduction, compose
from hardcover.reductions.minimum_covers import to_dominating_set, to_set_cover
from hardcover.reductions.objectives import (
    complement,
    flip,
    kov_to_vectors,
    ov_to_minip,
    undo_complement,
)
from hardcover.reductions.partite import to_partite
from hardcover.reductions.regularization import balance, regularize, regularize_r
from hardcover.reductions.shared.gadget import rewrite
from hardcover.reductions.shared.products import products
from hardcover.reductions.shuffle import shuffle
from hardcover.reductions.split_and_list import split_and_list
from hardcover.reductions.values import Threshold, ValueMap

# One of each step, with its default options. The paper's gadget is listed once for all r.
STEPS: Mapping[str, Reduction] = MappingProxyType(
    {
        step.name.replace("-1", "-r"): step
        for step in (
            split_and_list(2),
            split_and_list(3, 2),
            to_partite(),
            clique_to_vectors(),
            kov_to_vectors(),
            ov_to_minip(),
            complement(),
            complement("paper"),
            flip(),
            undo_complement(),
            *regularize().steps,
            regularize_r(1),
            regularize(balanced=False),
            to_cover(),
            to_cover(balanced=False),
            to_domination(),
            to_domination(balanced=False),
            to_direct_cover(),
            to_direct_domination(),
            to_set_cover(),
            to_dominating_set(),
            to_guarded_graph(),
            shuffle(0),
        )
    }
)
REDUCTIONS: Mapping[str, str] = MappingProxyType({name: s.title for name, s in STEPS.items()})

__all__ = [
    "HYPOTHESES",
    "REDUCTIONS",
    "STEPS",
    "Budget",
    "Claims",
    "Hypothesis",
    "Reduced",
    "Reduction",
    "Threshold",
    "ValueMap",
    "balance",
    "clique_to_vectors",
    "complement",
    "compose",
    "cover_budget",
    "degree_budget",
    "edge_budget",
    "flip",
    "kov_to_vectors",
    "ov_to_minip",
    "pipeline",
    "products",
    "regularize",
    "regularize_r",
    "rewrite",
    "shuffle",
    "split_and_list",
    "to_cover",
    "to_direct_cover",
    "to_direct_domination",
    "to_dominating_set",
    "to_domination",
    "to_guarded_graph",
    "to_partite",
    "to_set_cover",
    "undo_complement",
]
