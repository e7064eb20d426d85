"""Changes of objective: k-OV to (k,k)-OV, OV to minIP, and minIP to maxIP and back.

The last replaces each coordinate's product x₁⋯x_h by 1 − x₁⋯x_h. The paper's form sums the
2^h − 1 other flip patterns. The compact form telescopes: coordinate j is 1 when entry j is the
first 0, which takes h coordinates.

>>> source = KHVectors(([[1, 1]], [[1, 0]]), active=[(0, 1), (0, 1)], objective="minip")
>>> reduced = complement()(source)
>>> reduced.target.objective, reduced.target.d, str(reduced.value_map)
('maxip', 4, 'v ↦ 2 − v')
"""

from dataclasses import replace
from functools import partial
from typing import Literal, get_args

import numpy as np

from hardcover.problems import KOV, InputError, KHVectors, Shape
from hardcover.problems.errors import suggest
from hardcover.problems.vectors import vector_shape
from hardcover.reductions.hypotheses import for_vectors
from hardcover.reductions.interface import MANUAL, PAPER, Reduced, Reduction, expect
from hardcover.reductions.shared.gadget import flipped, grown, rewrite
from hardcover.reductions.values import ValueMap

Gadgets = Literal["compact", "paper"]
OBJECTIVES = ("kh-minip", "kh-maxip")


def kov_to_vectors() -> Reduction:
    """k-OV to (k,k)-OV: every part is active on every coordinate.

    Returns
    -------
    Reduction
        A step that keeps values and witnesses.
    """

    def build(source: KOV) -> Reduced:
        active = np.tile(np.arange(expect(source, KOV, "kov-to-vectors").k), (source.d, 1))
        return Reduced(source, KHVectors(source.vectors, active))

    def predict(source: Shape) -> Shape:
        d = source.sizes["coordinates"]
        return vector_shape("kh-ov", source.parts, source.k, d, d)

    return Reduction(
        "kov-to-vectors",
        build,
        predict,
        claim="k-OV is (k,h)-OV with h = k: all parts are active on every coordinate.",
        formula="IP′ = IP",
        title="Make every part active",
        role="rename",
        sources=("k-ov",),
        targets=("kh-ov",),
        hypothesis=for_vectors,
    ).proved_in(MANUAL)


def ov_to_minip() -> Reduction:
    """(k,h)-OV to (k,h)-minIP: the vectors stay, and the question widens.

    Returns
    -------
    Reduction
        A step that keeps values and witnesses.
    """

    def build(source: KHVectors) -> Reduced:
        if expect(source, KHVectors, "ov-to-minip").objective == "maxip":
            raise InputError("the step 'ov-to-minip' cannot take maxIP; use complement()")
        return Reduced(source, replace(source, objective="minip"))

    def predict(source: Shape) -> Shape:
        return replace(source, problem="kh-minip")

    return Reduction(
        "ov-to-minip",
        build,
        predict,
        claim="An orthogonal tuple exists exactly when the smallest inner product is 0.",
        formula="IP′ = IP",
        title="Ask for the smallest inner product",
        role="rename",
        sources=("kh-ov",),
        targets=("kh-minip",),
        hypothesis=for_vectors,
    ).proved_in(MANUAL)


def complement(gadgets: Gadgets = "compact") -> Reduction:
    """minIP (or OV) to maxIP, and maxIP to minIP, by IP′ = d − IP.

    Parameters
    ----------
    gadgets : {"compact", "paper"}
        Whether a coordinate becomes h coordinates, or the paper's 2^h − 1.

    Returns
    -------
    Reduction
        A step that keeps witnesses.

    Raises
    ------
    InputError
        If `gadgets` is neither.
    """
    compact = is_compact(gadgets)
    return Reduction(
        "complement" if compact else "complement-paper",
        partial(_build, compact=compact),
        partial(_predict, compact=compact),
        claim="Each coordinate gives way to several, of which exactly one counts when the old one "
        "did not. The smallest inner product becomes the largest, and the reverse.",
        formula="IP′ = d − IP",
        title="Turn smallest into largest" + ("" if compact else ", as in the paper"),
        role="complement",
        sources=OBJECTIVES,
        targets=OBJECTIVES,
        hypothesis=for_vectors,
    ).proved_in(MANUAL if compact else f"Lemma 4.5 of {PAPER}")


def is_compact(gadgets: str) -> bool:
    """Validate a choice of gadgets."""
    if gadgets not in get_args(Gadgets):
        raise InputError(f"unknown gadgets '{gadgets}'; {suggest(gadgets, get_args(Gadgets))}")
    return gadgets == "compact"


def _build(source: KHVectors, compact: bool) -> Reduced:
    h = expect(source, KHVectors, "complement").h
    if compact:
        recipes = ["x" * j + "~" + "1" * (h - j - 1) for j in range(h)]
    else:
        recipes = list(flipped(range(h), h))
    target = rewrite(source, recipes, "minip" if source.objective == "maxip" else "maxip")
    return Reduced(source, target, ValueMap(-1, source.d), details={"recipes": tuple(recipes)})


def _predict(source: Shape, compact: bool) -> Shape:
    shape = grown(source, source.h if compact else 2**source.h - 1)
    problem = "kh-minip" if source.problem == "kh-maxip" else "kh-maxip"
    return replace(shape, problem=problem, product=source.load)
