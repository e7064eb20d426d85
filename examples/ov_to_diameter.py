"""Orthogonal Vectors to Diameter: is it 2 or 3? After Roditty and Vassilevska Williams.

There is a vertex for each vector and each coordinate, and a vector is joined to the coordinates
where it is 1. Each of the two parts has a hub, joined to its vectors, to all coordinates and to the
other hub. Two vectors of different parts are then at distance 3 if they are orthogonal, and every
other pair of vertices is within distance 2.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import networkx as nx

from hardcover import InputError, Instance, Reduced, Reduction, Threshold, check_reduction
from hardcover.problems import Shape


@dataclass(frozen=True)
class Diameter(Instance):
    """A connected graph. A witness is two vertices, and scores their distance."""

    n: int
    edges: tuple[tuple[int, int], ...]
    sense = "max"

    def witnesses(self):
        return combinations(range(self.n), 2)

    def score(self, witness):
        return nx.shortest_path_length(self.graph, *witness)

    @cached_property
    def graph(self):
        return nx.Graph(self.edges)


def build(source):
    if source.k != 2:
        raise InputError("this reduction takes two parts")
    left, right = source.to_lists()
    vectors = left + right
    coordinates = range(len(vectors), len(vectors) + source.d)
    hubs = coordinates.stop, coordinates.stop + 1

    edges = [hubs]
    for v, vector in enumerate(vectors):
        edges += [(v, c) for c, entry in zip(coordinates, vector, strict=True) if entry]
        edges.append((v, hubs[0] if v < len(left) else hubs[1]))
    edges += [(c, hub) for c in coordinates for hub in hubs]

    return Reduced(
        source,
        Diameter(hubs[1] + 1, tuple(edges)),
        Threshold(source=0, target=3, otherwise=2),
        forward=lambda rows: (rows[0], len(left) + rows[1]),
        backward=lambda pair: (pair[0], pair[1] - len(left)),
    )


def predict(source):
    n, d = source.sizes["vectors"], source.sizes["coordinates"]
    return Shape("Diameter", k=0, sizes={"n": n + d + 2, "edges": n * (d + 1) + 2 * d + 1})


reduction = Reduction("ov-to-diameter", build, predict)
family = {"problem": "k-ov", "k": 2}

if __name__ == "__main__":
    print(check_reduction(reduction, family))
