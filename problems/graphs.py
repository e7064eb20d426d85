"""What the problems on a plain graph share: an edge array, degrees and conversions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from hardcover.problems.base import Instance, Ints, sorted_rows, whole
from hardcover.problems.errors import InputError

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False, repr=False)
class GraphInstance(Instance):
    """Vertices 0..n-1 and one ascending row of `edges` an edge. Loops and repeats are dropped."""

    n: int
    edges: Ints
    k: int

    def _normalise(self, h: int) -> None:
        n = whole(self.n, "the number of vertices")
        self._set(n=n, edges=sorted_rows(self.edges, h, n, "edges"), k=whole(self.k, "k"))

    def degrees(self) -> Ints:
        """Return the number of edges at each vertex."""
        return np.bincount(self.edges.ravel(), minlength=self.n)

    def _sizes(self) -> dict[str, int]:
        max_degree = int(self.degrees().max(initial=0))
        return {"vertices": self.n, "edges": len(self.edges), "max_degree": max_degree}

    def with_k(self, k: int) -> Self:
        """Return the same graph with another k."""
        return replace(self, k=k)

    def to_edges(self) -> list[tuple[int, ...]]:
        """Return the edges as plain tuples."""
        return [tuple(edge) for edge in self.edges.tolist()]

    @classmethod
    def from_networkx(cls, graph: nx.Graph[Any], k: int) -> Self:
        """Build from any NetworkX graph. Vertex i is `list(graph)[i]`; directions are ignored."""
        ids = {node: i for i, node in enumerate(graph)}
        return cls(len(ids), np.array([(ids[u], ids[v]) for u, v in graph.edges()]), k)

    def to_networkx(self) -> nx.Graph[int]:
        """Return the graph on the nodes 0..n-1."""
        import networkx as nx

        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from(range(self.n))
        graph.add_edges_from(self._pairs().tolist())
        return graph

    @classmethod
    def from_scipy(cls, matrix: Any, k: int) -> Self:
        """Build from a square matrix whose non-zero entries are the edges."""
        from scipy.sparse import csr_array

        sparse = csr_array(matrix)
        if sparse.shape[0] != sparse.shape[1]:
            raise InputError(f"an adjacency matrix must be square, not {sparse.shape}")
        return cls(sparse.shape[0], np.column_stack(sparse.nonzero()), k)

    def to_scipy(self) -> csr_array[np.int32]:
        """Return the symmetric 0/1 adjacency matrix."""
        from scipy.sparse import csr_array

        pairs = self._pairs()
        ends = (pairs.ravel(), pairs[:, ::-1].ravel())
        return csr_array((np.ones(pairs.size, np.int32), ends), shape=(self.n, self.n))

    def _pairs(self) -> Ints:
        if self.edges.shape[1] != 2:
            raise InputError("a hypergraph has no adjacency form; use to_edges()")
        return self.edges
