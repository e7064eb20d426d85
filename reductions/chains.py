"""The chain of steps from any source to any target."""

from typing import Literal, get_args

from hardcover.problems import InputError, Instance, Shape
from hardcover.problems.errors import suggest
from hardcover.reductions.clique_to_vectors import clique_to_vectors
from hardcover.reductions.cover import Penalty, to_cover
from hardcover.reductions.direct import to_direct_cover, to_direct_domination
from hardcover.reductions.domination import to_domination
from hardcover.reductions.guards import to_guarded_graph
from hardcover.reductions.interface import Reduction, compose
from hardcover.reductions.minimum_covers import to_dominating_set, to_set_cover
from hardcover.reductions.objectives import (
    Gadgets,
    complement,
    flip,
    is_compact,
    kov_to_vectors,
    ov_to_minip,
    undo_complement,
)
from hardcover.reductions.partite import to_partite
from hardcover.reductions.regularization import regularize, staged
from hardcover.reductions.split_and_list import split_and_list

Construction = Literal["regular", "unbalanced", "direct", "guards"]

_LEMMAS = {"max-cover": to_cover, "partial-ds": to_domination}
_DIRECT = {"max-cover": to_direct_cover, "partial-ds": to_direct_domination}
_MINIMUM = {"set-cover": to_set_cover, "dominating-set": to_dominating_set}
_GRAPHS = (*to_partite().sources, *to_partite().targets)
_VECTORS = ("k-ov", "kh-ov", "kh-minip", "kh-maxip")


def pipeline(
    source: Instance | Shape,
    target: str = "max-cover",
    *,
    groups: int = 1,
    gadgets: Gadgets = "compact",
    penalty: Penalty = "tight",
    pack: int = 1,
    pad_to: int = 0,
    construction: Construction | None = None,
    k: int | None = None,
    h: int | None = None,
) -> Reduction:
    """Put together the steps from a source problem to a target problem.

    Parameters
    ----------
    source : Instance or Shape
        A formula, a graph or hypergraph with its k, or vectors. Only its problem and sizes count.
    target : {"max-cover", "partial-ds", "set-cover", "dominating-set"}
        The problem to reduce to.
    groups : int
        The groups that each part is cut into. More groups make elements rarer.
    gadgets : {"compact", "paper"}
        Which gadgets complement and regularize.
    penalty : {"tight", "printed"}
        The size of a penalty block: the least that is proved to suffice, or the paper's.
    pack : int
        How many parts of a graph are packed into one.
    pad_to : int
        Empty sets, or isolated vertices, are added until there are this many.
    construction : {"regular", "unbalanced", "direct", "guards"}, optional
        The paper's lemmas; the same without balancing; the sets of 0s, with no gadget and no
        groups; or the sparse graph from k-OV. The default is "direct" for the minimum covers,
        "unbalanced" for a formula, and otherwise "regular". Parity constraints are regular as they
        are, so they are never balanced.
    k : int, optional
        For a formula, which needs it: the parts that its variables are split into.
    h : int, optional
        For a formula: the active parts of a coordinate. By default, the width of the clauses. If
        that is k or more, the chain goes through k-OV.

    Returns
    -------
    Reduction
        The chain, which applies to any instance like `source`.

    Raises
    ------
    InputError
        If there is no chain from this source to this target, or an option does not apply to it.

    Examples
    --------
    >>> from hardcover.problems import CNF, KOV
    >>> pipeline(KOV(([[1]], [[1]], [[0]])))
    <reduction kov-to-vectors >> ov-to-minip >> complement >> balance >> regularize >> to-cover>
    >>> pipeline(CNF(6, [(1, -2, 6), (3, 4)]), "set-cover", k=4)
    <reduction split-and-list-minip >> to-set-cover>
    """
    shape = source if isinstance(source, Shape) else source.shape()
    construction = chosen_construction(shape.problem, target, construction)
    if construction in ("direct", "guards"):
        unused = {"groups": groups != 1, "gadgets": gadgets != "compact"}
        _refuse({**unused, "penalty": penalty != "tight"}, f"the {construction} construction")
    if target in _MINIMUM:
        _refuse({"pad_to": pad_to != 0}, target)
    steps, problem, h = _to_vectors(shape, pack, k, h, construction == "guards")
    if construction == "guards":
        if (problem, target) != ("k-ov", "partial-ds"):
            raise InputError("the guards construction leads only from k-ov or cnf to partial-ds")
        return compose(*steps, to_guarded_graph(pad_to))
    if problem == "k-ov":
        steps.append(kov_to_vectors())
    parity, maximised = shape.structure == "parity", problem == "kh-maxip"
    if construction == "direct":
        if maximised:
            steps.append(flip() if parity else undo_complement())
        return compose(
            *steps, _MINIMUM[target]() if target in _MINIMUM else _DIRECT[target](pad_to)
        )
    if problem in ("k-ov", "kh-ov"):
        steps.append(ov_to_minip())
    balanced, turned = construction == "regular" and not parity, maximised != (h % 2 == 1)
    compact = is_compact(gadgets)
    if balanced:
        if turned:
            steps.append(complement(gadgets))
        steps.append(regularize() if compact else staged(h))
    else:
        if not parity:
            steps.append(regularize(gadgets, balanced=False))
        if turned:
            steps.append(flip())
    return compose(*steps, _LEMMAS[target](groups, penalty, pad_to, balanced))


def chosen_construction(source: str, target: str, wanted: Construction | None) -> Construction:
    """Validate the two problems and the construction, and fill in its default."""
    if target not in (targets := (*_LEMMAS, *_MINIMUM)):
        raise InputError(f"unknown target '{target}'; {suggest(target, targets)}")
    if source not in ("cnf", *_GRAPHS, *_VECTORS):
        raise InputError(
            f"a {source} instance is no source of Hardcover's chains; start from a "
            "formula, cliques or vectors, or put your own Reduction to one of them in front, by >>"
        )
    if wanted not in (None, *get_args(Construction)):
        fix = suggest(str(wanted), get_args(Construction))
        raise InputError(f"unknown construction '{wanted}'; {fix}")
    if target in _MINIMUM:
        if wanted not in (None, "direct"):
            raise InputError(f"{target} has only the direct construction, not '{wanted}'")
        return "direct"
    return wanted or ("unbalanced" if source == "cnf" else "regular")


def _to_vectors(
    source: Shape, pack: int, k: int | None, h: int | None, to_kov: bool
) -> tuple[list[Reduction], str, int]:
    """Return the steps to a vector problem, with that problem's name and its h."""
    problem = source.problem
    if problem not in _GRAPHS and pack != 1:
        raise InputError(f"pack applies to cliques and hypercliques, not to {problem}")
    if problem != "cnf":
        _refuse({"k": k is not None, "h": h is not None}, f"{problem}, which has its own")
        if problem in _VECTORS:
            return [], problem, source.h or source.k
        copies = [to_partite()] if problem in to_partite().sources else []
        return [*copies, clique_to_vectors(pack)], "kh-ov", source.h
    if k is None:
        raise InputError("a formula needs k, the number of parts that its variables are split into")
    if h is None:
        h = k if to_kov else min(max(source.h, 2), k)
    if h == k:
        return [split_and_list(k)], "k-ov", k
    return [split_and_list(k, h)], "kh-minip", h


def _refuse(given: dict[str, bool], what: str) -> None:
    for option, is_given in given.items():
        if is_given:
            raise InputError(f"{option} does not apply to {what}; leave it out")
