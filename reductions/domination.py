"""Regular minIP or maxIP to Partial k-Dominating Set.

The graph is the incidence graph of the cover instance: the sets come first, then every element.
An element of degree at most F dominates F + 1 vertices, and a set of a part not yet used brings
m·p new ones, so m·p ≥ F + k + 1 keeps elements out of every optimum. The k chosen sets dominate
themselves too, which adds k to the coverage.

>>> source = KHVectors(([[1, 0], [0, 1]], [[1, 0]]), active=[(0, 1), (0, 1)])
>>> reduced = to_domination()(source)
>>> str(reduced.value_map), reduced.target.score(reduced.forward([1, 0]))
('v ↦ 14 − v', 14)
"""

from dataclasses import replace

import numpy as np

from hardcover.problems import KHVectors, MaxCover, PartialDS, Shape
from hardcover.problems.base import offsets, spans, whole
from hardcover.reductions.cover import Constants, Penalty, check_options, cover_instance
from hardcover.reductions.hypotheses import for_vectors
from hardcover.reductions.interface import PAPER, Reduced, Reduction
from hardcover.reductions.objectives import OBJECTIVES
from hardcover.reductions.shared.part_witnesses import one_a_part
from hardcover.reductions.values import ValueMap


def to_domination(groups: int = 1, penalty: Penalty = "tight", pad_to: int = 0) -> Reduction:
    """Regular (k,h) vectors to PartialDS, with isolated vertices up to `pad_to` in all."""
    groups, pad_to = check_options(groups, penalty, pad_to)

    def build(source: KHVectors) -> Reduced:
        constants = Constants.measured(source, groups, "to-domination")
        cover = cover_instance(source, groups, p=1)
        p = _penalty(constants, penalty, int(cover.frequencies().max()))
        target = _incidence_graph(_with_penalty(cover, constants, p), pad_to)
        value_map = constants.value_map(p).then(ValueMap(1, source.k))
        return one_a_part(source, target, value_map, constants.details(p))

    def predict(source: Shape) -> Shape:
        constants = Constants.predicted(source, groups)
        cover = constants.shape(_penalty(constants, penalty, constants.max_frequency()))
        sizes = {
            "vertices": max(cover.sizes["sets"] + cover.sizes["elements"], pad_to),
            "edges": cover.sizes["incidences"],
            "max_degree": max(cover.sizes["max_set_size"], cover.sizes["max_frequency"]),
        }
        return Shape("partial-ds", source.k, sizes, stored=2 * sizes["edges"] + sizes["vertices"])

    return Reduction(
        "to-domination",
        build,
        predict,
        claim="Sets and elements both become vertices. The penalty blocks are so large that no "
        "optimum takes an element or two sets of one part, and each chosen set dominates itself.",
        formula="dominated = t + k + (−1)^(h+1)·IP",
        title="Sets and elements become vertices",
        role="cover",
        sources=OBJECTIVES,
        targets=("partial-ds",),
        hypothesis=for_vectors,
    ).proved_in(f"Lemma 4.9 of {PAPER}")


def _penalty(constants: Constants, kind: Penalty, max_frequency: int) -> int:
    k, s = constants.k, constants.s
    p = max(constants.penalty(kind), -(-(max_frequency + k + 1) // constants.m))
    if kind == "printed":
        # The lemma's Δ/s, where Δ is the size of a group.
        p = max(p, 100 * int(k**k) * constants.d * -(-max(constants.parts) // s**2))
    return p


def _with_penalty(cover: MaxCover, constants: Constants, p: int) -> MaxCover:
    """Resize the penalty blocks, which stand last; those of two empty groups were left out."""
    s = constants.s
    empty = [max(s - size, 0) for size in constants.parts]
    blocks = sum(max(s * (s - 1) // 2, 1) - e * (e - 1) // 2 for e in empty)
    weights = cover.weights.copy()
    weights[-blocks:] = whole(p, "the penalty", 1)
    return replace(cover, weights=weights)


def _incidence_graph(cover: MaxCover, pad_to: int) -> PartialDS:
    n = whole(cover.n + int(cover.weights.sum()), "the number of vertices")
    # Set by set, the edges need no further sort. NumPy sorts narrow integers in linear time.
    order = np.argsort(cover.members.astype(np.min_scalar_type(cover.n)), kind="stable")
    elements = np.repeat(np.arange(len(cover.weights), dtype=np.int32), cover.frequencies())[order]
    copies = cover.weights[elements]
    edges = np.empty((copies.sum(), 2), np.int32)
    edges[:, 0] = np.repeat(cover.members[order], copies)
    edges[:, 1] = spans((cover.n + offsets(cover.weights))[elements], copies)
    return PartialDS(max(n, pad_to), edges, cover.k)
