"""A figure is a list of marks, which become SVG or PNG.

A mark may be shown only for some choices. The page's script and the exporters evaluate the same
conditions, so there is one drawing for both.
"""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hardcover.formats import atomic_writer
from hardcover.problems import InputError

# From the palette of Okabe and Ito. Dashes, digits or position repeat whatever a colour says.
BLUE, SKY, GREEN, ORANGE = "#0072B2", "#56B4E9", "#009E73", "#E69F00"
RED, PURPLE, YELLOW = "#D55E00", "#CC79A7", "#F0E442"
INK, GREY, LINE, PALE, WHITE = "#1A1A1A", "#5F6670", "#B4BAC2", "#E9ECF0", "#FFFFFF"

Point = tuple[float, float]
Box = tuple[float, float, float, float]
# The chosen ids of each layer: a stage of a chain, or a role in the algorithm.
Chosen = Mapping[str, Collection[int]]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class When(NamedTuple):
    """Between `low` and `high` of these ids are chosen in the layer."""

    layer: str
    ids: Sequence[int]
    low: int = 1
    high: int = 999

    def holds(self, chosen: Chosen) -> bool:
        return self.low <= len(set(self.ids).intersection(chosen.get(self.layer, ()))) <= self.high


@dataclass(frozen=True)
class Mark:
    """`pick` is the (layer, id) that a click chooses. `live` names the number that a text shows."""

    kind: Literal["boxes", "lines", "polygon", "dots", "text"]
    items: Sequence[Any]
    fill: str = "none"
    stroke: str = "none"
    width: float = 1
    size: float = 13
    dashed: bool = False
    opacity: float = 1
    text: str = ""
    anchor: Literal["start", "middle", "end"] = "middle"
    bold: bool = False
    upright: bool = False
    when: Sequence[When] = ()
    pick: tuple[str, int] | None = None
    live: str = ""
    shift: Point = (0, 0)

    def shown(self, chosen: Chosen) -> bool:
        return all(condition.holds(chosen) for condition in self.when)


@dataclass(repr=False)
class Figure:
    """A picture of a lesson. It displays in Jupyter, and `save` writes it as SVG or PNG."""

    title: str
    width: float = 0
    height: float = 0
    caption: str = ""
    marks: list[Mark] = field(default_factory=list)
    chosen: Chosen = field(default_factory=dict)

    def svg(self) -> str:
        """Return the figure as an SVG document."""
        from hardcover.teaching.drawing.svg import to_svg

        return to_svg(self, interactive=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write SVG or PNG, by the ending of the path."""
        ending = Path(path).suffix.lower()
        if ending == ".svg":
            write(path, self.svg().encode())
        elif ending == ".png":
            from hardcover.teaching.drawing.png import to_png

            write(path, to_png(self))
        else:
            raise InputError(f"{path}: unknown picture format; end the name in .svg or .png")

    def __repr__(self) -> str:
        return f"<figure: {self.title}>"

    def _repr_svg_(self) -> str:
        return self.svg()


class Canvas:
    """Collects the marks of a figure. Styles are the fields of Mark."""

    def __init__(self) -> None:
        self.marks: list[Mark] = []

    def boxes(self, boxes: Iterable[Box], fill: str = "none", **style: Any) -> None:
        self.marks.append(Mark("boxes", list(boxes), fill, **style))

    def lines(self, lines: Iterable[Sequence[Point]], stroke: str, **style: Any) -> None:
        self.marks.append(Mark("lines", list(lines), stroke=stroke, **style))

    def polygon(self, points: Sequence[Point], fill: str, **style: Any) -> None:
        self.marks.append(Mark("polygon", [points], fill, **style))

    def dots(self, points: Iterable[Point], radius: float, fill: str, **style: Any) -> None:
        self.marks.append(Mark("dots", list(points), fill, size=radius, **style))

    def text(self, x: float, y: float, text: object, fill: str = INK, **style: Any) -> None:
        self.marks.append(Mark("text", [(x, y)], fill, text=printable(text), **style))

    def place(self, figure: Figure, x: float, y: float) -> None:
        """Copy another figure here."""
        self.marks += [replace(m, shift=(m.shift[0] + x, m.shift[1] + y)) for m in figure.marks]

    def figure(self, title: str, width: float, height: float, caption: str = "") -> Figure:
        return Figure(
            title, round(width), round(height), caption, [m for m in self.marks if m.items]
        )


def printable(text: object) -> str:
    """Spell out what XML forbids, and what would steer a terminal or the order of letters."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def clipped(text: str, length: int = 12) -> str:
    """Shorten a label to fit a figure."""
    return text if len(text) <= length else text[: length - 1] + "…"


def text_width(texts: Iterable[str], size: float = 13) -> float:
    """Estimate the room that the longest of these needs."""
    return 0.62 * size * max(map(len, texts), default=0)


def write(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file whole, or say why not."""
    try:
        with atomic_writer(path) as stream:
            stream.write(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); check the path") from None
