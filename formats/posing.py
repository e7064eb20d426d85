"""From what a file holds to the problem that is asked: transposed, weighted, or of another kind."""

import re
from dataclasses import replace
from itertools import compress
from typing import cast

import numpy as np

from hardcover.formats.files.input_file import Source, quote
from hardcover.formats.loaded import Loaded, as_sets
from hardcover.formats.options import GRAPH_PROBLEMS, SET_PROBLEMS
from hardcover.problems import (
    Clique,
    DominatingSet,
    InputError,
    MaxCover,
    PartialDS,
    PartiteClique,
    SetCover,
)
from hardcover.problems.base import offsets
from hardcover.problems.cover import Covering
from hardcover.problems.graphs import Graph

_NEIGHBOURHOODS = ("the closed neighbourhoods", "the vertices")
_STATED = re.compile(rb"^[ \t]*(?:[c#%]|<!--)[ \t]*problem[ \t]+(set-cover|dominating-set)\b", re.M)


def stated_problem(source: Source) -> str | None:
    """Return the minimum problem that a comment such as `c problem set-cover` names."""
    found = _STATED.search(source.data, 0, 1 << 16)
    return found[1].decode() if found else None


def pose(source: Source, loaded: Loaded, stated: str | None) -> Loaded:
    """Obey the user's options, or refuse them. `stated` is the problem that the file names."""
    options, instance = source.options, loaded.instance
    problem = options.problem or (None if options.weights else stated)
    if not (problem or options.transpose or options.weights):
        return loaded
    if options.weights and problem not in (None, "max-cover", "partial-ds"):
        raise source.error(None, f"weights have no bearing on {problem}; drop --weights")
    graph = instance.to_plain() if isinstance(instance, PartiteClique) else instance
    if isinstance(graph, Graph) and graph.edges.shape[1] == 2:
        if problem == "clique" and graph is not instance:
            return loaded
        return _from_graph(source, loaded, graph, problem)
    if isinstance(instance, Covering):
        return _from_sets(source, loaded, instance.with_k(loaded.k or 0).to_cover(), problem)
    own = instance.shape().problem.removeprefix("partite-")
    if options.transpose or options.weights or problem not in (own, own.removeprefix("hyper")):
        raise _unfit(source, f"a {own} instance")
    return loaded


def _unfit(source: Source, holds: str) -> InputError:
    options = source.options
    flag = "its 'problem' comment"
    if options.problem:
        flag = f"--problem {options.problem}"
    elif options.transpose or options.weights:
        flag = "--transpose" if options.transpose else "--weights"
    return source.error(None, f"{flag} does not fit this file, which holds {holds}; drop it")


def _from_graph(source: Source, loaded: Loaded, graph: Graph, problem: str | None) -> Loaded:
    options, k = source.options, loaded.k or 0
    if options.transpose:
        raise source.error(None, "a graph has no sets and elements to swap; drop --transpose")
    if problem == "clique":
        return replace(loaded, instance=Clique(graph.n, graph.edges, k))
    if problem == "dominating-set":
        return replace(loaded, instance=DominatingSet(graph.n, graph.edges), k=None)
    if problem not in (None, *GRAPH_PROBLEMS, *SET_PROBLEMS):
        raise _unfit(source, "a graph")
    domination = PartialDS(graph.n, graph.edges, k)
    if problem == "partial-ds" and not options.weights:
        return replace(loaded, instance=domination)
    loaded = replace(loaded, elements=loaded.labels, origins=_NEIGHBOURHOODS)
    problem = "max-cover" if problem == "partial-ds" else problem
    return _from_sets(source, loaded, domination.to_cover(), problem)


def _from_sets(source: Source, loaded: Loaded, cover: MaxCover, problem: str | None) -> Loaded:
    options = source.options
    if problem not in (None, *SET_PROBLEMS):
        raise _unfit(source, "a set system")
    weighted = bool((cover.weights > 1).any())
    elements = loaded.elements or range(1, len(cover.weights) + 1)
    loaded = replace(loaded, instance=cover, elements=elements)
    if options.transpose:
        if weighted:
            raise source.error(
                None, "elements with multiplicities cannot be sets; drop --transpose"
            )
        holders = np.repeat(np.arange(len(elements)), cover.frequencies())
        sides = (elements, holders), (loaded.labels, cover.members)
        origins = (loaded.origins[1] or "the file's elements", loaded.origins[0])
        swapped = as_sets(loaded.format, *sides, origins, loaded.notes, loaded.k)
        loaded = replace(swapped, weights=loaded.weights)
    if options.weights and not weighted:
        loaded = _weighted(source, loaded)
    return _minimum(source, loaded) if problem == "set-cover" else loaded


def _weighted(source: Source, loaded: Loaded) -> Loaded:
    """Turn the weights into multiplicities. An element of weight 0 is left out."""
    if loaded.weights is None:
        raise source.doubt(
            None,
            "it holds no weights of elements or vertices (those of edges and the costs of sets "
            "cannot be used)",
            "max-cover",
            fix="drop --weights",
        )
    cover, elements = cast(MaxCover, loaded.instance), loaded.elements
    weights = np.array(loaded.weights, np.int64)
    kept, frequencies = weights > 0, cover.frequencies()
    members = cover.members[np.repeat(kept, frequencies)]
    try:
        cover = MaxCover(cover.n, offsets(frequencies[kept]), members, weights[kept], cover.k)
    except InputError:
        raise source.error(None, "the weights must sum to less than 2^53; scale them") from None
    kept_weights = tuple(weights[kept].tolist())
    return replace(
        loaded, instance=cover, elements=(*compress(elements, kept),), weights=kept_weights
    )


def _minimum(source: Source, loaded: Loaded) -> Loaded:
    cover, elements = cast(MaxCover, loaded.instance), loaded.elements
    if len(unheld := np.flatnonzero(cover.frequencies() == 0)):
        raise source.error(
            None,
            f"element {quote(str(elements[unheld[0]]))} lies in no set, so there is no cover; "
            "remove it, or ask for max-cover",
        )
    return replace(loaded, instance=SetCover.from_cover(cover), k=None)
