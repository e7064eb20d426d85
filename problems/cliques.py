"""k-Clique and h-uniform k-hyperclique, scored by the number of missing edges."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from hardcover.problems.base import (
    Bits,
    Instance,
    Ints,
    Sense,
    offsets,
    sorted_rows,
    tuple_witness,
    whole,
)
from hardcover.problems.errors import InputError
from hardcover.problems.graphs import GraphInstance
from hardcover.problems.shape import Shape

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False, repr=False)
class Clique(GraphInstance):
    """Does an h-uniform hypergraph (h = 2: a graph) have a clique of k vertices?

    A witness is k vertices, and its score counts the h-subsets of them that are not edges.
    A vertex may be repeated, but is never adjacent to itself. So for k ≥ h the score is 0
    exactly on k-cliques, and equals the score in the k-partite form on NO instances too.

    >>> Clique(3, [(0, 1), (1, 2)], k=3).score([0, 1, 2])
    1
    """

    h: int = 2

    def __post_init__(self) -> None:
        self._set(h=whole(self.h, "h", 2))
        self._normalise(self.h)

    @property
    def sense(self) -> Sense:
        return "min"

    def score(self, witness: Iterable[int]) -> int:
        copies = Counter(tuple_witness(witness, [self.n] * self.k))
        inside = self.edges[np.isin(self.edges, list(copies)).all(axis=1)]
        present = sum(math.prod(copies[v] for v in edge) for edge in inside.tolist())
        return math.comb(self.k, self.h) - present

    def shape(self) -> Shape:
        problem = "clique" if self.h == 2 else "hyperclique"
        return Shape(problem, self.k, self._sizes(), self.h, stored=self.edges.size)


@dataclass(frozen=True, eq=False, repr=False)
class PartiteClique(Instance):
    """The k-partite form: choose one vertex a part so that the fewest edges are missing.

    Vertices are numbered part after part, and an edge joins h different parts. A witness gives
    each chosen vertex's position within its part.

    >>> PartiteClique((1, 2), [(0, 2)]).score([0, 1])
    0
    """

    parts: tuple[int, ...]
    edges: Ints
    h: int = 2

    def __post_init__(self) -> None:
        parts = tuple(whole(size, "a part's size", 1) for size in self.parts)
        h = whole(self.h, "h", 2, len(parts))
        n = whole(sum(parts), "the number of vertices")
        self._set(parts=parts, h=h, edges=sorted_rows(self.edges, h, n, "edges"))
        within = (np.diff(self.part_of(self.edges), axis=1) == 0).any(axis=1)
        if within.any():
            raise InputError(f"edge {self.edges[within][0].tolist()} has two vertices in one part")

    @property
    def k(self) -> int:
        return len(self.parts)

    @property
    def sense(self) -> Sense:
        return "min"

    def part_of(self, vertices: Ints) -> Ints:
        """Return the part of each of the given vertices."""
        return np.searchsorted(offsets(self.parts), vertices, side="right") - 1

    def score(self, witness: Iterable[int]) -> int:
        chosen = offsets(self.parts)[:-1] + tuple_witness(witness, self.parts)
        return math.comb(self.k, self.h) - int(np.isin(self.edges, chosen).all(axis=1).sum())

    def blocks(self) -> dict[tuple[int, ...], Bits]:
        """Return, for each h-subset of parts, the array that says which tuples are edges."""
        blocks = {
            subset: np.zeros([self.parts[i] for i in subset], bool)
            for subset in combinations(range(self.k), self.h)
        }
        for subset, positions in self._edges_by_subset().items():
            blocks[subset][tuple(positions.T)] = True
        return blocks

    def _edges_by_subset(self) -> dict[tuple[int, ...], Ints]:
        parts = self.part_of(self.edges)
        order = np.lexsort(parts.T[::-1])
        parts = parts[order]
        positions = self.edges[order] - offsets(self.parts)[parts]
        firsts = np.flatnonzero(np.diff(parts, axis=0, prepend=-1).any(axis=1))
        subsets = map(tuple, parts[firsts].tolist())
        return dict(zip(subsets, np.split(positions, firsts)[1:], strict=True))

    def shape(self) -> Shape:
        present = self._edges_by_subset()
        missing = [
            math.prod(self.parts[i] for i in subset) - len(present.get(subset, ()))
            for subset in combinations(range(self.k), self.h)
        ]
        return partite_shape(self.parts, self.h, len(self.edges), sum(missing), max(missing))

    def to_plain(self) -> Clique:
        """Forget the parts. The k-cliques stay the same."""
        return Clique(sum(self.parts), self.edges, self.k, self.h)

    def to_edges(self) -> list[tuple[int, ...]]:
        """Return the edges as plain tuples."""
        return self.to_plain().to_edges()

    @classmethod
    def from_networkx(cls, graph: nx.Graph[Any], attribute: str = "part") -> PartiteClique:
        """Build from a graph whose nodes name their part; a part keeps the graph's node order."""
        part: dict[Any, Any] = dict(graph.nodes(data=attribute))
        if None in part.values():
            raise InputError(f"every node needs the attribute '{attribute}'")
        ids = {node: i for i, node in enumerate(sorted(graph, key=part.__getitem__))}
        sizes = tuple(size for _, size in sorted(Counter(part.values()).items()))
        return cls(sizes, np.array([(ids[u], ids[v]) for u, v in graph.edges()]))

    def to_networkx(self) -> nx.Graph[int]:
        """Return the graph, with each node's part in the attribute `part`."""
        graph = self.to_plain().to_networkx()
        for vertex, part in enumerate(self.part_of(np.arange(sum(self.parts))).tolist()):
            graph.nodes[vertex]["part"] = part
        return graph

    @classmethod
    def from_scipy(cls, matrix: Any, parts: Iterable[int]) -> PartiteClique:
        """Build from an adjacency matrix whose rows run part after part."""
        return cls(tuple(parts), Clique.from_scipy(matrix, 0).edges)

    def to_scipy(self) -> csr_array[np.int32]:
        """Return the symmetric 0/1 adjacency matrix."""
        return self.to_plain().to_scipy()


def partite_shape(parts: tuple[int, ...], h: int, edges: int, missing: int, load: int) -> Shape:
    """Return the shape of a k-partite hypergraph with so many edges and non-edges."""
    sizes = {"vertices": sum(parts), "edges": edges, "non_edges": missing}
    problem = "partite-clique" if h == 2 else "partite-hyperclique"
    return Shape(problem, len(parts), sizes, h, parts, load, stored=h * (edges + missing))
