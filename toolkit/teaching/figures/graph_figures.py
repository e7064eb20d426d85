"""Graphs and hypergraphs on a ring, with the chosen clique and the edges that it is missing."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from hardcover.problems import Clique, PartialDS, PartiteClique
from hardcover.teaching.chain.stages import Stage, starts
from hardcover.teaching.drawing import marks as d
from hardcover.teaching.drawing.canvas import Canvas, Figure
from hardcover.teaching.drawing.marks import Point, When
from hardcover.teaching.figures.grids import Band, GridRows, grid

_MOST_CHOICES = 6000


class Ring:
    """Places for vertices, with a gap between parts. Long labels go outside the circles."""

    def __init__(self, names: Sequence[str], parts: Sequence[int], size: float) -> None:
        self.names = [d.clipped(name) for name in names]
        n = len(names)
        gap = max(1.5, n / 14) if len(parts) > 1 else 0
        slots = max(n + gap * len(parts), 1)
        self.radius = max(2.5, min(16, size / 16, 1.2 * size / slots))
        self.inside = self.radius >= 10 and all(len(name) <= 3 for name in self.names)
        self.font = 12 if self.inside else min(12, 2.4 * size / slots)
        margin = 0 if self.inside or self.font < 7 else d.text_width(self.names, self.font) + 4
        self.width, self.height = size + 2 * margin, size + (24 if margin else 0)
        self.angles = [
            2 * math.pi * (first + row + gap * part - (parts[0] - 1) / 2 * bool(gap)) / slots
            for part, (first, count) in enumerate(zip(starts(parts), parts, strict=False))
            for row in range(count)
        ]
        self.reach = size / 2 - self.radius - 10
        self.points = [self._at(angle, self.reach) for angle in self.angles]

    def _at(self, angle: float, reach: float) -> Point:
        return self.width / 2 + reach * math.sin(angle), self.height / 2 - reach * math.cos(angle)

    def of(self, vertices: Sequence[int]) -> list[Point]:
        return [self.points[v] for v in vertices]

    def draw(self, canvas: Canvas, layer: str) -> None:
        """Draw the vertices over the edges."""
        canvas.dots(self.points, self.radius, d.WHITE, stroke=d.GREY)
        for v, (point, name) in enumerate(zip(self.points, self.names, strict=True)):
            when = [When(layer, [v])]
            canvas.dots([point], self.radius, d.YELLOW, stroke=d.INK, width=2, when=when)
            if self.inside:
                canvas.text(*point, name, size=self.font)
            elif self.font >= 7:
                side = math.sin(self.angles[v])
                anchor = "start" if side > 0.05 else "end" if side < -0.05 else "middle"
                place = self._at(self.angles[v], self.reach + self.radius + 8)
                canvas.text(*place, name, size=self.font, anchor=anchor)
            canvas.dots([point], self.radius, "none", pick=(layer, v))


def clique_figure(stage: Stage, size: float = 0) -> Figure:
    """Draw the graph or hypergraph. Solid blue is an edge of the choice; dashed red is missing."""
    graph = stage.instance
    assert isinstance(graph, Clique | PartiteClique)
    parts = (graph.n,) if isinstance(graph, Clique) else graph.parts
    n, h = sum(parts), graph.h
    ring = Ring([stage.name(v) for v in range(n)], parts, size or min(620, max(380, 12 * n)))
    canvas, edges = Canvas(), set(graph.to_edges())
    outlines = [ring.of(edge if h == 2 else (*edge, edge[0])) for edge in sorted(edges)]
    canvas.lines(outlines[:_MOST_CHOICES], d.LINE, opacity=1 if len(edges) < 60 and h == 2 else 0.4)
    caption = "Blue edges join the chosen vertices. A dashed red one is missing."
    choices = list(_choices(graph))
    if not choices:
        caption = "There are too many edges to mark those of a choice."
    for ends in choices:
        when, present = [When(stage.layer, ends, h)], ends in edges
        colour = d.BLUE if present else d.RED
        style = {"width": 3.5 if h == 2 or not present else 1.5, "dashed": not present}
        if h == 2:
            canvas.lines([ring.of(ends)], colour, when=when, **style)
        else:
            canvas.polygon(ring.of(ends), colour, stroke=colour, opacity=0.14, when=when, **style)
    ring.draw(canvas, stage.layer)
    title = "The graph" if h == 2 else "The hypergraph"
    return canvas.figure(title, ring.width, ring.height, caption)


def _choices(graph: Clique | PartiteClique) -> Iterator[tuple[int, ...]]:
    """Yield every possible edge, unless they are too many."""
    if isinstance(graph, Clique):
        if math.comb(graph.n, graph.h) <= _MOST_CHOICES:
            yield from combinations(range(graph.n), graph.h)
        return
    shape, first = graph.shape(), starts(graph.parts)
    if shape.sizes["edges"] + shape.sizes["non_edges"] <= _MOST_CHOICES:
        for subset in combinations(range(graph.k), graph.h):
            yield from product(*(range(first[i], first[i + 1]) for i in subset))


def hyperedge_figure(stage: Stage) -> Figure:
    """List the hyperedges as columns, since on a ring they hide each other."""
    graph = stage.instance
    assert isinstance(graph, Clique | PartiteClique)
    parts = () if isinstance(graph, Clique) else graph.parts
    n, edges = graph.shape().sizes["vertices"], graph.edges[:110]
    ones = np.zeros((n, len(edges)), bool)
    ones[edges, np.arange(len(edges))[:, None]] = True
    caption = "A column is a hyperedge. The bottom row marks those within the choice."
    if len(edges) < len(graph.edges):
        caption += f" Shown are {len(edges)} of {len(graph.edges):,}."
    bands = [Band("hyperedges", ones)]
    return grid("The hyperedges", GridRows(stage, range(n), parts), bands, "within", caption)


def neighbourhood_figure(stage: Stage) -> Figure:
    """Draw any small graph with what the chosen vertices dominate."""
    graph, canvas = stage.instance, Canvas()
    assert isinstance(graph, PartialDS)
    ring = Ring(
        [stage.name(v) for v in range(graph.n)], [graph.n], min(620, max(380, 12 * graph.n))
    )
    canvas.lines(map(ring.of, graph.to_edges()), d.LINE)
    for v in range(graph.n):
        own = graph.edges[(graph.edges == v).any(axis=1)]
        when = [When(stage.layer, [v])]
        canvas.lines(map(ring.of, own.tolist()), d.BLUE, width=2, when=when)
        canvas.dots(ring.of(np.unique(own).tolist()), ring.radius + 4, d.BLUE, when=when)
    ring.draw(canvas, stage.layer)
    caption = "The chosen vertices dominate themselves and those with a blue ring."
    return canvas.figure("The graph", ring.width, ring.height, caption)
