"""The 0/1 grid that shows vectors and sets alike: a row a member, and bands of columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hardcover.problems.base import Bits, Ints
from hardcover.teaching.chain.stages import Stage, part_name, starts
from hardcover.teaching.drawing import marks as d
from hardcover.teaching.drawing.canvas import Canvas, Figure
from hardcover.teaching.drawing.marks import When

WIDTH = 860
FAIR = When("fair", (0,))


@dataclass(frozen=True)
class Band:
    """Columns of one colour. Entries that are not `active` are drawn as dots."""

    title: str
    ones: Bits
    colour: str = d.BLUE
    active: Bits | None = None
    heads: Sequence[str] = ()
    wide: float = 1


@dataclass(frozen=True)
class GridRows:
    stage: Stage
    ids: Sequence[int]
    parts: Sequence[int] = ()
    groups: int = 1

    def tops(self, pitch: float, gap: float) -> list[float]:
        """Return where each row begins, with a gap between parts and half one between groups."""
        tops, y = [], 0.0
        for size in self.parts or [len(self.ids)]:
            for row in range(size):
                if row and row * self.groups // size != (row - 1) * self.groups // size:
                    y += gap / 2
                tops.append(y)
                y += pitch
            y += gap
        return tops

    def brackets(self, tops: Sequence[float], pitch: float) -> list[list[d.Point]]:
        """Return a bracket around each group, if there are groups."""
        members: dict[tuple[int, int], list[float]] = {}
        for part, (first, last) in enumerate(pairwise(starts(self.parts))):
            for row, y in enumerate(tops[first:last]):
                members.setdefault((part, row * self.groups // (last - first)), []).append(y)
        ends = [(ys[0] + 2, ys[-1] + pitch - 2) for ys in members.values() if self.groups > 1]
        return [[(29, a), (25, a), (25, b), (29, b)] for a, b in ends]


def spread(columns: Ints, most: int) -> Ints:
    """Take evenly spaced columns, so that all parts have some."""
    return columns if len(columns) <= most else columns[np.arange(most) * len(columns) // most]


def grid(
    title: str,
    rows: GridRows,
    bands: Sequence[Band],
    footer: str,
    caption: str = "",
    room: tuple[float, float] | None = None,
) -> Figure:
    """Draw the bands, and below the chosen rows' "product" or "union", or what is "within" them.

    With `room`, the grid is fitted into that width and height, for the overview.
    """
    bands, n = [band for band in bands if band.ones.shape[1]], len(rows.ids)
    width, height = room or (WIDTH, 330)
    pitch = min(24, max(height / max(n, 1), 0 if room else 12))
    size = min(13, pitch - 1)
    names = [d.clipped(rows.stage.name(id), 5 if room else 14) for id in rows.ids]
    left = (
        max(d.text_width(names, size) + 12, 28) if room else max(d.text_width(names, size) + 50, 76)
    )
    between = 6 if room or len(bands) > 8 else 14
    units = sum(band.ones.shape[1] * band.wide for band in bands)
    right = 0 if room else 16
    cell = max(2, min(26, (width - left - right - between * (len(bands) - 1)) / max(units, 1)))
    heads = [head for band in bands if cell * band.wide >= 11 for head in band.heads]
    widths = [band.ones.shape[1] * band.wide * cell for band in bands]
    crowded = any(
        d.text_width([band.title], 12) > w + 2 * between
        for band, w in zip(bands[:-1], widths, strict=False)
    )
    titles = d.text_width([band.title for band in bands], 12) + 20 if crowded else 34
    top = (22 if room else titles) + (d.text_width(heads, 11) + 4 if heads else 0)
    tops = [top + y for y in rows.tops(pitch, min(8, pitch / 2))]
    bottom = (tops[-1] + pitch if tops else top) + 12
    end = left + sum(widths) + between * (len(bands) - 1)
    canvas, layer = Canvas(), rows.stage.layer
    start = 0 if room else 33
    spans = [(start, y, end - start + 4, pitch) for y in tops]
    for id, y, name, span in zip(rows.ids, tops, names, spans, strict=True):
        canvas.boxes([span], d.YELLOW, opacity=0.55, when=[When(layer, [id])])
        if size >= 7:
            canvas.text(left - 6, y + pitch / 2, name, size=size, anchor="end")
    x = left
    for band, band_width in zip(bands, widths, strict=True):
        step = cell * band.wide
        if crowded and not room:
            canvas.text(
                x + band_width / 2, titles - 6, band.title, size=12, upright=True, anchor="start"
            )
        else:
            canvas.text(x, 9 if room else 19, band.title, d.GREY, size=12, anchor="start")
        for column, head in enumerate(band.heads if step >= 11 else ()):
            at = x + (column + 0.5) * step
            canvas.text(at, top - 4, head, d.GREY, size=11, upright=True, anchor="start")
        _cells(canvas, band, x, tops, step, pitch, digits=footer == "product")
        _footer(canvas, rows, band, footer, (x, bottom, step, 18))
        x += band_width + between
    for id, span in zip(rows.ids, spans, strict=True):
        canvas.boxes([span], stroke=d.INK, width=1.5, when=[When(layer, [id])])
        canvas.boxes([span], pick=(layer, id))
    if room:
        canvas.text(
            left - 6,
            bottom + 9,
            "all" if footer == "product" else "any",
            d.GREY,
            size=12,
            anchor="end",
        )
    else:
        canvas.text(left - 6, bottom + 9, footer, d.GREY, size=12, anchor="end")
        for part, (first, last) in enumerate(pairwise(starts(rows.parts))):
            middle = (tops[first] + tops[last - 1] + pitch) / 2
            canvas.text(14, middle, part_name(part), d.GREY, size=14, bold=True)
        canvas.lines(rows.brackets(tops, pitch), d.PURPLE, width=2)
    last_title = x - between - widths[-1] + d.text_width([bands[-1].title], 12) if bands else 0
    end = end if crowded or room else max(end, last_title)
    return canvas.figure(title, max(end, left) + right + 4, bottom + (20 if room else 32), caption)


def _cells(
    canvas: Canvas,
    band: Band,
    x: float,
    tops: Sequence[float],
    step: float,
    pitch: float,
    digits: bool,
) -> None:
    active = np.ones_like(band.ones) if band.active is None else band.active
    pad = 1 if min(step, pitch) >= 9 else 0.4

    def corners(marked: Bits) -> list[d.Point]:
        return [(x + column * step, tops[row]) for row, column in np.argwhere(marked).tolist()]

    for marked, colour, opacity in (~band.ones, d.GREY, 0.12), (band.ones, band.colour, 1):
        boxes = [
            (a + pad, b + pad, step - 2 * pad, pitch - 2 * pad) for a, b in corners(marked & active)
        ]
        canvas.boxes(boxes, colour, opacity=opacity)
    idle = [(a + step / 2 - 0.8, b + pitch / 2 - 0.8, 1.6, 1.6) for a, b in corners(~active)]
    canvas.boxes(idle, d.GREY)
    if digits and min(step, pitch) >= 14:
        bright = d.WHITE if band.colour == d.BLUE else d.INK
        for marked, digit, ink in (band.ones, 1, bright), (~band.ones, 0, d.GREY):
            for a, b in corners(marked & active):
                canvas.text(a + step / 2, b + pitch / 2, digit, ink, size=11)


def _footer(canvas: Canvas, rows: GridRows, band: Band, footer: str, place: d.Box) -> None:
    x, y, step, height = place
    layer, pad = rows.stage.layer, 1 if step >= 9 else 0.4
    boxes = [(x + c * step + pad, y, step - 2 * pad, height) for c in range(band.ones.shape[1])]
    canvas.boxes(boxes, d.WHITE, stroke=d.LINE, width=0.7)
    for column, box in zip(band.ones.T, boxes, strict=True):
        holders = [rows.ids[row] for row in np.flatnonzero(column).tolist()]
        if footer == "product":
            cases = [("1", d.RED, [FAIR, When(layer, holders, len(rows.parts))])]
        elif footer == "within":
            cases = [("", band.colour, [When(layer, holders, len(holders))])]
        else:
            cases = [("", band.colour, [When(layer, holders, 1, 1)])]
            cases += [("2+", d.RED, [When(layer, holders, 2)])]
        for text, colour, when in cases:
            canvas.boxes([box], colour, when=when)
            if text and step >= 8 * len(text) + 3:
                canvas.text(box[0] + box[2] / 2, y + height / 2, text, d.WHITE, size=11, when=when)
            elif text:
                centre = (box[0] + box[2] / 2, y + height / 2)
                canvas.dots([centre], min(2.5, step / 4), d.WHITE, when=when)
