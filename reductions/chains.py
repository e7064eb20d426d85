"""The chain of steps from any source to either target."""

from hardcover.problems import InputError, Instance, Shape
from hardcover.problems.errors import suggest
from hardcover.reductions.clique_to_vectors import clique_to_vectors
from hardcover.reductions.cover import Penalty, to_cover
from hardcover.reductions.domination import to_domination
from hardcover.reductions.interface import Reduction, compose
from hardcover.reductions.objectives import (
    Gadgets,
    complement,
    is_compact,
    kov_to_vectors,
    ov_to_minip,
)
from hardcover.reductions.partite import to_partite
from hardcover.reductions.regularization import regularize, staged

_TARGETS = {"max-cover": to_cover, "partial-ds": to_domination}
_SOURCES = (*to_partite().sources, *to_partite().targets, "k-ov", "kh-ov", "kh-minip", "kh-maxip")


def pipeline(
    source: Instance | Shape,
    target: str = "max-cover",
    *,
    groups: int = 1,
    gadgets: Gadgets = "compact",
    penalty: Penalty = "tight",
    pack: int = 1,
    pad_to: int = 0,
) -> Reduction:
    """Return the reduction from instances like `source` to "max-cover" or "partial-ds".

    >>> from hardcover.problems import KOV
    >>> pipeline(KOV(([[1]], [[1]], [[0]])))
    <reduction kov-to-vectors >> ov-to-minip >> complement >> balance >> regularize >> to-cover>
    """
    shape = source if isinstance(source, Shape) else source.shape()
    if target not in _TARGETS:
        raise InputError(f"unknown target '{target}'; {suggest(target, _TARGETS)}")
    problem, h = shape.problem, shape.h or shape.k
    if problem not in _SOURCES:
        raise InputError(
            f"a {problem} instance is no source of Hardcover's chains; start from cliques or "
            "vectors, or write a Reduction to one of them and put it in front with >>"
        )
    steps = [to_partite()] if problem in ("clique", "hyperclique") else []
    if problem.endswith("clique"):
        steps.append(clique_to_vectors(pack))
    elif pack != 1:
        raise InputError(f"pack applies to cliques and hypercliques, not to {problem}")
    elif problem == "k-ov":
        steps.append(kov_to_vectors())
    if problem not in ("kh-minip", "kh-maxip"):
        steps.append(ov_to_minip())
    if (problem == "kh-maxip") != (h % 2 == 1):
        steps.append(complement(gadgets))
    steps.append(regularize() if is_compact(gadgets) else staged(h))
    return compose(*steps, _TARGETS[target](groups, penalty, pad_to))
