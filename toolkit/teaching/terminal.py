"""The compact version: each slide's claim and sizes, and the picker's numbers worked out."""

import textwrap
from collections.abc import Iterator, Sequence

from hardcover.teaching.drawing.marks import printable
from hardcover.teaching.lessons.lesson import Lesson, Slide, Table, cell

_WIDTH = 96


def to_text(title: str, subtitle: str, lessons: Sequence[Lesson]) -> str:
    lines = [title, subtitle]
    for lesson in lessons:
        lines += ["", lesson.title, "=" * len(lesson.title), *_wrapped(lesson.hint, "")]
        slides = [slide for slide in lesson.slides if slide.name != "overview"]
        time = ""
        for number, slide in enumerate(slides, 1):
            lines += [
                "",
                f"{number}. {slide.title}" + f" [{slide.name}]" * (slide.name != slide.title),
            ]
            lines += _slide(slide, lesson.worked)
            lines += _wrapped(slide.time * (slide.time != time))
            time = slide.time
        for table in lesson.worked:
            lines += ["", f"{table.title}:", *_table(table)]
    return "\n".join(map(printable, lines))


def _slide(slide: Slide, worked: Sequence[Table]) -> Iterator[str]:
    yield from _wrapped(slide.claim)
    yield from _wrapped(slide.formula, " " * 7)
    yield from _wrapped(" ".join(slide.notes))
    for table in slide.tables:
        if table.title.startswith(("Sizes", "Products")):
            yield from _wrapped(_inline(table))
        elif table not in worked and slide.name != "shuffle":
            yield from _table(table)


def _inline(table: Table) -> str:
    """Put a table of sizes on one line: what the step changed, or else what there is."""
    entries = [
        f"{name} " + " → ".join(cell(value) for value in values if value is not None)
        for name, *values in table.rows
        if values[-1] is not None and (len(values) == 1 or values[0] != values[1])
    ]
    return f"{table.title}: {', '.join(entries) or 'unchanged'}."


def _wrapped(text: str, indent: str = "   ") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def _table(table: Table) -> Iterator[str]:
    rows = [list(table.head), *([cell(value) for value in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    right = [
        any(isinstance(value, int) for value in column) for column in zip(*table.rows, strict=True)
    ]
    for row in rows:
        cells = zip(row, widths, right, strict=True)
        yield "   " + "  ".join(c.rjust(w) if r else c.ljust(w) for c, w, r in cells).rstrip()
