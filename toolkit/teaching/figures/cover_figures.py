"""The cover instance with its groups and penalty blocks, its graph, and all choices at a glance."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hardcover.problems.base import Ints
from hardcover.teaching.chain.anatomy import Anatomy
from hardcover.teaching.chain.ledger import Landscape
from hardcover.teaching.chain.stages import Stage, starts
from hardcover.teaching.drawing import marks as d
from hardcover.teaching.drawing.canvas import Canvas, Figure
from hardcover.teaching.drawing.marks import Point, When
from hardcover.teaching.figures.grids import WIDTH, Band, GridRows, grid, spread

_MOST_ELEMENTS, _MOST_BLOCKS = 72, 24


def cover_figure(stage: Stage, anatomy: Anatomy, room: tuple[float, float] | None = None) -> Figure:
    """Draw sets by elements. A penalty block is one wide column."""
    plain = spread(anatomy.plain, 40 if room else _MOST_ELEMENTS)
    blocks = anatomy.blocks[: 12 if room else _MOST_BLOCKS]
    heads = [f"×{w:,}" if w > 1 else "" for w in anatomy.weights[plain].tolist()]
    bands = [Band("elements", anatomy.matrix[:, plain], heads=heads * any(heads) * (not room))]
    caption = "A row is a set. In the bottom row, an element that is covered again turns red."
    if blocks:
        size = int(anatomy.weights[blocks[0]].sum())
        title = "guards" if anatomy.kind == "guards" else "penalty"
        ones = anatomy.matrix[:, [block[0] for block in blocks]]
        heads = [] if room else [f"×{size:,}"] * len(blocks)
        wide = max(1.5, (len(plain) if room else len(plain) / 2) / 4 / len(blocks))
        bands.append(Band(title, ones, d.PURPLE, heads=heads, wide=wide))
        caption += f" A purple column is a block of {size:,} equal elements."
        caption += " Brackets mark the groups." * (anatomy.groups > 1)
    rows = GridRows(stage, anatomy.ids, anatomy.parts, anatomy.groups)
    return grid("The sets", rows, bands, "union", caption + _omitted(anatomy, plain, blocks), room)


def domination_figure(
    stage: Stage, anatomy: Anatomy, room: tuple[float, float] = (WIDTH, 380)
) -> Figure:
    """Draw the graph in three rows: elements or coordinates, the members, and the blocks."""
    (width, height), canvas, layer = room, Canvas(), stage.layer
    plain, blocks = spread(anatomy.plain, int(width / 13)), anatomy.blocks[: int(width / 35)]
    guards, n = anatomy.kind == "guards", len(anatomy.ids)
    gaps = [
        id + 0.7 * i
        for i, ends in enumerate(pairwise(starts(anatomy.parts)))
        for id in range(*ends)
    ]
    step = (width - 30) / (gaps[-1] + 1)
    members = [(15 + (at + 0.5) * step, height * 0.54) for at in gaps]
    radius = min(15, step * 0.46)
    spots = [
        (column, point, d.BLUE)
        for column, point in zip(plain, _row(len(plain), width, 40), strict=True)
    ]
    slot = (width - 30) / len(blocks)
    for block, (x, y) in zip(blocks, _row(len(blocks), width, height - 44), strict=True):
        some = block[: max(1, min(8, int(slot / 14)))]
        spots += [
            (c, (x + 12 * (j - (len(some) - 1) / 2), y), d.PURPLE) for j, c in enumerate(some)
        ]
        if len(some) < len(block):
            canvas.text(
                x,
                y + 14,
                f"{len(some)} of {len(block):,}" if slot > 70 else f"×{len(block):,}",
                d.GREY,
                size=11,
            )
    edges = [
        [[members[row], point] for column, point, _ in spots if anatomy.matrix[row, column]]
        + [
            _arc(members[row], members[other])
            for other in range(n)
            if other != row and anatomy.matrix[row, other]
        ]
        for row in range(n)
    ]
    canvas.lines((line for own in edges for line in own), d.LINE, width=0.7, opacity=0.55)
    for id, own in zip(anatomy.ids, edges, strict=True):
        canvas.lines(own, d.BLUE, width=1.1, opacity=0.8, when=[When(layer, [id])])
    canvas.dots((point for _, point, _ in spots), 4.5, d.WHITE, stroke=d.GREY)
    for column, point, colour in spots:
        canvas.dots([point], 5, colour, when=[When(layer, anatomy.holders(column))])
    canvas.dots(members, radius, d.WHITE, stroke=d.GREY)
    for id, point in zip(anatomy.ids, members, strict=True):
        canvas.dots(
            [point],
            radius,
            d.WHITE,
            stroke=d.BLUE,
            width=2.5,
            when=[When(layer, anatomy.holders(id))],
        )
        canvas.dots([point], radius, d.YELLOW, stroke=d.INK, width=2, when=[When(layer, [id])])
        if radius >= 9:
            canvas.text(
                *point, d.clipped(stage.name(id), 5), size=11 if len(stage.name(id)) < 4 else 9
            )
        canvas.dots([point], radius, "none", pick=(layer, id))
    canvas.text(15, 18, "coordinates" if guards else "elements", d.GREY, size=12, anchor="start")
    canvas.text(15, height - 13, "guards" if guards else "penalty", d.GREY, size=12, anchor="start")
    caption = "Filled vertices, and those with a blue ring, are dominated. Empty ones are not."
    return canvas.figure("The graph", width, height, caption + _omitted(anatomy, plain, blocks))


def _row(count: int, width: float, y: float) -> list[Point]:
    return [(15 + (i + 0.5) * (width - 30) / count, y) for i in range(count)]


def _arc(a: Point, b: Point) -> list[Point]:
    sag = 14 + abs(a[0] - b[0]) / 14
    return [(a[0] + (b[0] - a[0]) * t / 8, a[1] + sag * t * (8 - t) / 16) for t in range(9)]


def _omitted(anatomy: Anatomy, plain: Ints, blocks: Sequence[Ints]) -> str:
    counts = (plain, anatomy.plain, "elements"), (blocks, anatomy.blocks, "blocks")
    cut = [f"{len(a)} of {len(b):,} {noun}" for a, b, noun in counts if len(a) < len(b)]
    return f" Shown are {' and '.join(cut)}; the numbers count all." if cut else ""


def landscape_figure(landscape: Landscape, measure: str) -> Figure:
    """Draw how many choices reach each value, apart for those that take one from each part."""
    canvas, values = Canvas(), landscape.values
    low, high = int(values.min()), int(values.max())
    width = -(-(high - low + 1) // 120)
    bins = (high - low) // width + 1
    step = (WIDTH - 80) / bins
    kinds = (
        (landscape.fair, "one from each part", d.BLUE),
        (~landscape.fair, "two or more from one part", d.RED),
    )
    for base, (marked, words, colour) in zip((112, 222), kinds, strict=True):
        counts = np.bincount((high - values[marked]) // width, minlength=bins)[::-1]
        heights = [max(3, 64 * c / counts.max()) if c else 0 for c in counts.tolist()]
        bar = min(step * 0.86, 40)
        canvas.boxes(
            [
                (40 + (i + 0.5) * step - bar / 2, base - h, bar, h)
                for i, h in enumerate(heights)
                if h
            ],
            colour,
        )
        canvas.lines([[(40, base), (WIDTH - 40, base)]], d.GREY)
        best = int(values[marked].max())
        canvas.text(
            40,
            base - 82,
            f"{words}: {int(marked.sum()):,} choices",
            size=14,
            bold=True,
            anchor="start",
        )
        x = 40 + (bins - 0.5 - (high - best) // width) * step
        canvas.text(min(x, WIDTH - 50), base + 13, f"best {best:,}", colour, bold=True)
    canvas.text(40, 256, f"{measure} {low:,}", d.GREY, anchor="start")
    canvas.text(WIDTH - 40, 256, f"{high:,}", d.GREY, anchor="end")
    caption = (
        f"All {len(values):,} choices of sets, tried one by one. A bar counts those of a value."
    )
    return canvas.figure("Every choice", WIDTH, 274, caption)
