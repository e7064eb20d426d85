"""For the tests of your own reductions: an assertion, and strategies, which need Hypothesis."""

from hardcover.testing.assertion import assert_reduction
from hardcover.testing.strategies import (
    cliques,
    cnfs,
    dominating_sets,
    kh_vectors,
    kovs,
    max_covers,
    partial_dominating_sets,
    partite_cliques,
    set_covers,
)

__all__ = [
    "assert_reduction",
    "cliques",
    "cnfs",
    "dominating_sets",
    "kh_vectors",
    "kovs",
    "max_covers",
    "partial_dominating_sets",
    "partite_cliques",
    "set_covers",
]
