"""What a lesson is made of. The page and the terminal show the same slides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hardcover.teaching.drawing.canvas import Figure


@dataclass(frozen=True)
class Table:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Slide:
    """`name` is the slide's button, `time` its running-time claim, and `task` a thing to try."""

    name: str
    title: str
    claim: str
    formula: str = ""
    figures: Sequence[Figure] = ()
    notes: Sequence[str] = ()
    tables: Sequence[Table] = ()
    time: str = ""
    task: str = ""
    stage: int | None = None


@dataclass(frozen=True)
class Lesson:
    """`data` is what the page's script computes with; a lesson without it has no picker.

    `worked` holds the picker's numbers for some choices, for where there is no script.
    """

    key: str
    title: str
    slides: Sequence[Slide]
    data: Mapping[str, Any] = field(default_factory=dict)
    worked: Sequence[Table] = ()
    hint: str = ""


def counted(number: int, noun: str, plural: str = "") -> str:
    """Return '1 set' or '2 sets'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def cell(value: object) -> str:
    """Return a table's entry as text."""
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    return "" if value is None else str(value)
