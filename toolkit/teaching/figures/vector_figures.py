"""Vectors as matrices, what a gadget adds to them, and their r-wise products."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from hardcover.problems import KHVectors, PartiteClique
from hardcover.problems.base import Bits, Ints
from hardcover.problems.vectors import VectorInstance
from hardcover.reductions import products
from hardcover.teaching.chain.stages import Stage, part_name, starts
from hardcover.teaching.drawing import marks as d
from hardcover.teaching.drawing.canvas import Canvas, Figure
from hardcover.teaching.figures.grids import WIDTH, Band, GridRows, grid, spread
from hardcover.teaching.lessons.lesson import Table

MOST_COLUMNS = 78
_KEY = "A row is a vector. The bottom row marks the coordinates that the inner product counts."
_DOTS = " A dot stands where a part is not active, and counts as 1."
_RECIPES = (
    " A block's letters say what it does to the entries of the active parts, in order: x keeps, "
    "~ flips, and 0 and 1 are constants."
)


def vector_figure(stage: Stage, room: tuple[float, float] | None = None) -> Figure:
    """Draw the vectors, with the coordinates that the step added in orange."""
    instance = stage.instance
    assert isinstance(instance, VectorInstance)
    ones, active = np.concatenate(instance.vectors), _active(instance)
    if room:
        pieces = [("coordinates", spread(np.arange(instance.d), 30), d.BLUE)]
    else:
        pieces = _pieces(stage, instance, ones)
    bands = [
        Band(
            title, ones[:, c], colour, active[:, c], () if room else _heads(stage, c, ones, active)
        )
        for title, c, colour in pieces
    ]
    shown = sum(band.ones.shape[1] for band in bands)
    caption = _KEY + _DOTS * (not active.all())
    caption += _RECIPES * bool(stage.step and "recipes" in stage.step.details)
    if shown < instance.d:
        caption += f" Shown are {shown} of {instance.d:,} coordinates; the numbers count all."
    rows = GridRows(stage, range(len(ones)), instance.parts)
    return grid("The vectors", rows, bands, "product", caption, room)


def _active(instance: VectorInstance) -> Bits:
    if not isinstance(instance, KHVectors):
        return np.ones((sum(instance.parts), instance.d), bool)
    by_part = [instance.shared([part]) for part in range(instance.k)]
    return np.repeat(by_part, instance.parts, axis=0)


def _pieces(stage: Stage, instance: VectorInstance, ones: Bits) -> list[tuple[str, Ints, str]]:
    source = stage.step.source if stage.step else None
    everything = np.arange(instance.d)
    if stage.step and isinstance(source, VectorInstance) and source.parts == instance.parts:
        recipes = stage.step.details.get("recipes", ())
        if recipes and len(recipes) * source.d == instance.d:
            each = spread(np.arange(source.d), max(MOST_COLUMNS // len(recipes), 1))
            return [
                (recipe, j * source.d + each, d.BLUE if set(recipe) == {"x"} else d.ORANGE)
                for j, recipe in enumerate(recipes[:MOST_COLUMNS])
            ]
        if source.d < instance.d and (ones[:, : source.d] == np.concatenate(source.vectors)).all():
            old, new = np.split(everything, [source.d])
            most = MOST_COLUMNS - min(len(new), MOST_COLUMNS // 3)
            return [("kept", old[:most], d.BLUE), ("added", new[: MOST_COLUMNS // 3], d.ORANGE)]
    if isinstance(instance, KHVectors) and 1 < len(sets := instance.coordinates()) <= 20:
        return [
            (" ".join(map(part_name, parts)), columns[: MOST_COLUMNS // len(sets)], d.BLUE)
            for parts, columns in sets.items()
        ]
    return [("coordinates", everything[:MOST_COLUMNS], d.BLUE)]


def _heads(stage: Stage, columns: Ints, ones: Bits, active: Bits) -> list[str]:
    """Name each coordinate after its non-edge, where it stands for one."""
    step = stage.step
    if not step or not isinstance(step.source, PartiteClique) or step.details.get("pack") != 1:
        return []
    ends = (np.flatnonzero(ones[:, y] & active[:, y]).tolist() for y in columns)
    return [" ".join(d.clipped(stage.name(v), 6) for v in own) for own in ends]


def product_table(before: KHVectors, after: KHVectors) -> Table:
    """Return the range of the r-wise products for each r, measured on both instances."""
    rows = [
        (f"{r} vector{'s' * (r > 1)}", _range(before, r), _range(after, r))
        for r in range(1, min(before.h, after.h) + 1)
    ]
    return Table("Products", ("of", "before", "after"), rows)


def _range(instance: KHVectors, r: int) -> str:
    tuples = math.comb(instance.k, r) * max(instance.parts) ** r
    if tuples > 200_000 or tuples * instance.d > 10**9:
        return "too many to measure"
    tables = [products(instance, parts) for parts in combinations(range(instance.k), r)]
    low, high = min(int(t.min()) for t in tables), max(int(t.max()) for t in tables)
    return f"always {low:,}" if low == high else f"{low:,} to {high:,}"


def product_figures(stage: Stage, before: KHVectors, after: KHVectors) -> list[Figure]:
    """Draw the products of one vector, and for h > 2 of two, before and after a gadget."""
    figures = [_singles(stage, before, after)]
    if after.h > 2 and sum(after.parts) <= 40:
        figures.append(_pairs(stage, before, after))
    return figures


def _singles(stage: Stage, before: KHVectors, after: KHVectors) -> Figure:
    old, new = (np.concatenate([products(v, [i]) for i in range(v.k)]) for v in (before, after))
    canvas, scale = Canvas(), 96 / max(int(new.max()), int(old.max()), 1)
    step = min(40, (WIDTH / 2 - 40) / len(old))
    half, base = step * len(old) + 40, 148
    for left, title, values in (20, "before", old), (20 + half, "after", new):
        canvas.text(left, 18, f"ones in each vector, {title}", d.GREY, anchor="start")
        for id, (kept, value) in enumerate(zip(old.tolist(), values.tolist(), strict=True)):
            x = left + id * step
            canvas.boxes([(x, base - value * scale, step * 0.84, value * scale)], d.ORANGE)
            low = min(kept, value) * scale
            canvas.boxes([(x, base - low, step * 0.84, low)], d.BLUE)
            if step >= d.text_width([str(new.max())], 11):
                canvas.text(x + step * 0.42, base - value * scale - 8, value, size=11)
            if step >= 20:
                name = d.clipped(stage.name(id), int(step / 6.5))
                canvas.text(x + step * 0.42, base + 11, name, d.GREY, size=11)
    caption = "A vector's own product counts its ones on active coordinates. Orange is new."
    return canvas.figure("Products of one vector", max(2 * half, half + 220), base + 28, caption)


def _pairs(stage: Stage, before: KHVectors, after: KHVectors) -> Figure:
    canvas, first = Canvas(), starts(after.parts)
    columns, rows = first[-1] - first[1], first[-2]
    step = min(32, (WIDTH / 2 - 70) / columns)
    half = columns * step + 70
    for left, title, instance in (54, "before", before), (54 + half, "after", after):
        canvas.text(left, 18, f"two vectors, {title}", d.GREY, anchor="start")
        tables = {pair: products(instance, pair) for pair in combinations(range(after.k), 2)}
        levels = np.unique(np.concatenate([table.ravel() for table in tables.values()])).tolist()
        for (i, j), table in tables.items():
            corner = left + (first[j] - first[1]) * step, 50 + first[i] * step
            _heat(canvas, table, corner, step, levels)
        for id in range(first[-1] * (step >= 16)):
            name = d.clipped(stage.name(id), 4)
            if id < rows:
                canvas.text(left - 4, 50 + (id + 0.5) * step, name, d.GREY, size=11, anchor="end")
            if id >= first[1]:
                canvas.text(left + (id - first[1] + 0.5) * step, 40, name, d.GREY, size=11)
    caption = (
        "The product of every two vectors of different parts. In each table, darker is larger."
    )
    return canvas.figure("Products of two vectors", 2 * half, 66 + rows * step, caption)


def _heat(canvas: Canvas, table: Ints, corner: d.Point, step: float, levels: Sequence[int]) -> None:
    for (row, column), value in np.ndenumerate(table):
        x, y = corner[0] + column * step, corner[1] + row * step
        shade = 0.12 + 0.55 * levels.index(value) / max(len(levels) - 1, 1)
        canvas.boxes([(x, y, step - 1, step - 1)], d.BLUE, opacity=shade)
        if step >= d.text_width([str(levels[-1])], 11):
            canvas.text(x + step / 2, y + step / 2, value, size=11)
