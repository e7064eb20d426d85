"""Make a counterexample as small as single changes can, and print it as Python."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from hardcover.problems import KOV, Clique, Instance, KHVectors, MaxCover, PartialDS, PartiteClique
from hardcover.problems.base import Ints, offsets

_ATTEMPTS = 3000


def shrink(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """Return an instance that still fails, and has no smaller neighbour that does."""
    attempts = 0
    while True:
        for smaller in _smaller(instance):
            attempts += 1
            if attempts > _ATTEMPTS:
                return instance
            if fails(smaller):
                instance = smaller
                break
        else:
            return instance


def as_code(instance: Instance) -> str:
    """Return an expression that builds the instance, with the names of `hardcover`."""
    if isinstance(instance, KOV):
        return f"KOV({instance.to_lists()})"
    if isinstance(instance, KHVectors):
        active = instance.active.tolist() if instance.d else f"numpy.zeros((0, {instance.h}), int)"
        return (
            f"KHVectors({instance.to_lists()}, active={active}, objective={instance.objective!r})"
        )
    if isinstance(instance, PartiteClique):
        return f"PartiteClique({instance.parts}, {instance.to_edges()}, h={instance.h})"
    if isinstance(instance, Clique):
        return f"Clique({instance.n}, {instance.to_edges()}, k={instance.k}, h={instance.h})"
    if isinstance(instance, PartialDS):
        return f"PartialDS({instance.n}, {instance.to_edges()}, k={instance.k})"
    if isinstance(instance, MaxCover):
        rest = f"n={instance.n}, k={instance.k}, weights={instance.weights.tolist()}"
        return f"MaxCover.from_elements({_elements(instance)}, {rest})"
    return repr(instance)


def _smaller(instance: Instance) -> Iterator[Instance]:
    """Parts are never dropped: k and h belong to the family that was asked for."""
    if isinstance(instance, KOV | KHVectors):
        yield from _fewer_vectors(instance)
    elif isinstance(instance, MaxCover):
        yield from _fewer_sets(instance)
    elif isinstance(instance, PartiteClique):
        for part, first in enumerate(offsets(instance.parts)[:-1].tolist()):
            parts = tuple(size - (i == part) for i, size in enumerate(instance.parts))
            for vertex in range(first, first + instance.parts[part]) if parts[part] else ():
                yield replace(instance, parts=parts, edges=_without(instance.edges, vertex))
    elif isinstance(instance, Clique | PartialDS):
        for vertex in range(instance.n) if instance.n > 1 else ():
            yield replace(instance, n=instance.n - 1, edges=_without(instance.edges, vertex))
    if isinstance(instance, PartiteClique | Clique | PartialDS):
        for row in range(len(instance.edges)):
            yield replace(instance, edges=np.delete(instance.edges, row, axis=0))


def _without(edges: Ints, vertex: int) -> Ints:
    kept = edges[(edges != vertex).all(axis=1)]
    return np.asarray(kept - (kept > vertex))


def _fewer_vectors(instance: KOV | KHVectors) -> Iterator[Instance]:
    vectors = instance.vectors
    if isinstance(instance, KHVectors):
        instance = replace(instance, regularity=())
    for y in range(instance.d) if instance.d > 1 else ():
        rest = tuple(np.delete(matrix, y, axis=1) for matrix in vectors)
        if isinstance(instance, KOV):
            yield KOV(rest)
        else:
            yield replace(instance, vectors=rest, active=np.delete(instance.active, y, axis=0))
    for part, matrix in enumerate(vectors):
        for row in range(len(matrix)) if len(matrix) > 1 else ():
            rest = (*vectors[:part], np.delete(matrix, row, axis=0), *vectors[part + 1 :])
            yield replace(instance, vectors=rest)


def _elements(cover: MaxCover) -> list[list[int]]:
    return [row.tolist() for row in np.split(cover.members, cover.starts[1:])[:-1]]


def _fewer_sets(cover: MaxCover) -> Iterator[Instance]:
    rows, weights, n, k = _elements(cover), cover.weights.tolist(), cover.n, cover.k
    for gone in range(n) if n > 1 else ():
        renamed = [[x - (x > gone) for x in row if x != gone] for row in rows]
        yield MaxCover.from_elements(renamed, n - 1, k, weights)
    for e in range(len(rows)):
        yield MaxCover.from_elements(rows[:e] + rows[e + 1 :], n, k, weights[:e] + weights[e + 1 :])
    if max(weights, default=1) > 1:
        yield MaxCover.from_elements(rows, n, k)
