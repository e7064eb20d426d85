"""(k,h)-OV or minIP straight to Max k-Cover or Partial k-Dominating Set, with no gadget.

A vector holds the coordinates where its part is active and it is 0, and all vectors of a part hold
its block of p elements. One set from each part then covers all but the inner product:

    coverage = k·p + d − IP

A second set of a part adds only coordinates of that part that the others leave uncovered, and a
missing part costs its block. So p is one more than a bound on those coordinates. In the graph each
part is a clique too, so that only coordinates are left undominated.

Elements lie in many sets here, so this passes on the bound n^k, but none in f, s or Δ.

>>> source = KHVectors(([[1, 0], [1, 1]], [[0, 1]]), active=[(0, 1), (0, 1)])
>>> reduced = to_direct_cover()(source)
>>> str(reduced.value_map), reduced.target.score(reduced.forward([0, 0]))
('v ↦ 6 − v', 6)
"""

from hardcover.problems import InputError, KHVectors, PartialDS, Shape
from hardcover.problems.base import whole
from hardcover.reductions.cover import cover_instance
from hardcover.reductions.hypotheses import for_vectors
from hardcover.reductions.interface import MANUAL, Reduced, Reduction, expect
from hardcover.reductions.shared.constants import Constants
from hardcover.reductions.shared.gadget import negated
from hardcover.reductions.shared.incidence import incidence_graph, incidence_shape
from hardcover.reductions.shared.part_witnesses import one_from_each_part
from hardcover.reductions.shared.scopes import part_load, part_products, predicted_part_product
from hardcover.reductions.values import ValueMap

MINIMISED = ("kh-ov", "kh-minip")


def to_direct_cover(pad_to: int = 0) -> Reduction:
    """Any (k,h)-OV or minIP instance to MaxCover.

    Parameters
    ----------
    pad_to : int
        Empty sets are added until there are this many sets.

    Returns
    -------
    Reduction
        A step after which the inner product is the number of coordinates left uncovered.

    Raises
    ------
    InputError
        If `pad_to` is negative.
    """
    pad_to = whole(pad_to, "pad_to", 0, 2**63)

    def build(source: KHVectors) -> Reduced:
        p = _loss(minimised(source, "to-direct-cover")) + 1
        target = cover_instance(negated(source), 1, p, pad_to)
        value_map = ValueMap(-1, source.k * p + source.d)
        return one_from_each_part(source, target, value_map, {"groups": 1, "penalty": p})

    def predict(source: Shape) -> Shape:
        constants = predicted(source)
        return constants.shape(constants.loss + 1, pad_to)

    return Reduction(
        "to-direct-cover",
        build,
        predict,
        claim="A vector covers the coordinates where it is 0, and its part's block. Every optimum "
        "takes one set from each part, and misses just the coordinates where all of them are 1.",
        formula="coverage = k·p + d − IP",
        title="Cover each coordinate by a 0",
        role="direct",
        sources=MINIMISED,
        targets=("max-cover",),
        hypothesis=for_vectors,
    ).proved_in(MANUAL)


def to_direct_domination(pad_to: int = 0) -> Reduction:
    """Any (k,h)-OV or minIP instance to PartialDS.

    Parameters
    ----------
    pad_to : int
        Isolated vertices are added until there are this many vertices.

    Returns
    -------
    Reduction
        A step after which the inner product is the number of coordinates left undominated.

    Raises
    ------
    InputError
        If `pad_to` is negative.
    """
    pad_to = whole(pad_to, "pad_to", 0, 2**63)

    def build(source: KHVectors) -> Reduced:
        # A vertex that is no vector is worth 1: itself.
        p = max(_loss(minimised(source, "to-direct-domination")), 1) + 1
        n, edges = incidence_graph(cover_instance(negated(source), 1, p), source.parts)
        target = PartialDS(max(n, pad_to), edges, source.k)
        value_map = ValueMap(-1, sum(source.parts) + source.k * p + source.d)
        return one_from_each_part(source, target, value_map, {"groups": 1, "penalty": p})

    def predict(source: Shape) -> Shape:
        constants = predicted(source)
        return incidence_shape(constants.shape(max(constants.loss, 1) + 1), source.parts, pad_to)

    return Reduction(
        "to-direct-domination",
        build,
        predict,
        claim="A vector is joined to the coordinates where it is 0, to its part's block, and to "
        "the rest of its part. Every optimum takes one from each part, and misses just the "
        "coordinates where all of them are 1.",
        formula="dominated = vectors + k·p + d − IP",
        title="Dominate each coordinate by a 0",
        role="direct",
        sources=MINIMISED,
        targets=("partial-ds",),
        hypothesis=for_vectors,
    ).proved_in(MANUAL)


def minimised(source: KHVectors, step: str) -> KHVectors:
    """Refuse any source but (k,h)-OV and minIP."""
    if expect(source, KHVectors, step).sense == "max":
        raise InputError(f"the step '{step}' cannot take maxIP; put undo_complement() before it")
    return source


def predicted(source: Shape) -> Constants:
    """Bound the sizes of the sets, in which a vector's 0s take the place of its 1s."""
    parity, d = source.structure == "parity", source.sizes["coordinates"]
    zeros = part_load(source) // 2 if parity else part_load(source)
    loss = predicted_part_product(source)
    return Constants(source.parts, source.h, d, 1, loss, zeros, halved=parity)


def _loss(source: KHVectors) -> int:
    """Bound what a second set of a part adds: its own 0s, among the coordinates left uncovered."""
    zeros = (source.d - int(matrix.sum(axis=1).min()) for matrix in source.vectors)
    return max(map(min, zeros, part_products(source)))
