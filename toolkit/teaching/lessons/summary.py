"""In place of a lesson that would freeze a browser: the claims, the sizes, and a hint."""

from collections.abc import Sequence
from itertools import pairwise

from hardcover.problems import Shape
from hardcover.reductions import Reduction
from hardcover.teaching.chain.stages import is_ours, problem_name
from hardcover.teaching.drawing.marks import printable
from hardcover.teaching.lessons import wording
from hardcover.teaching.lessons.hardness import refuted
from hardcover.teaching.lessons.lesson import Lesson, Slide
from hardcover.teaching.lessons.reduction_lesson import TITLE

MOST_MEMBERS = 160
MOST_ENTRIES = 4_000_000


def too_large(shapes: Sequence[Shape]) -> str:
    """Say what is too large to draw and to score in a page, if anything is."""
    first = shapes[0].sizes
    members = max(first.get("sets", 0), first.get("vertices", 0), *(sum(s.parts) for s in shapes))
    if members > MOST_MEMBERS:
        return (
            f"{members:,} vertices, vectors or sets to choose from, and a page holds {MOST_MEMBERS}"
        )
    widest = max(s.sizes.get("coordinates", 0) + s.sizes.get("vertices", 0) for s in shapes)
    entries = max(members * widest, *(s.stored + s.sizes.get("sets", 0) for s in shapes))
    if entries > MOST_ENTRIES:
        return f"up to {entries:,} entries in one step, and a page holds {MOST_ENTRIES:,}"
    return ""


def summary(shapes: Sequence[Shape], steps: Sequence[Reduction | None], predicted: bool) -> Lesson:
    """Return the chain without figures. `shapes` are the source's and then each step's."""
    hint = (
        f"This instance is too large to draw: it has {too_large(shapes)}. For pictures and the "
        "picker, lower n, k or d, or start from: hardcover explain lesson"
    )
    if not too_large(shapes):
        hint = "No solver takes the source's type, so there is no choice to follow in pictures."
    title = "Sizes, at most" if predicted else "Sizes"
    source = shapes[0]
    slides = [
        Slide(
            "source",
            problem_name(source),
            *wording.question(source),
            tables=[wording.size_table([source], title)],
            time=refuted(source, None, ""),
        )
    ]
    for step, (before, after) in zip(steps, pairwise(shapes), strict=True):
        name = printable(step.name) if step else "reduction"
        ours = name if step and is_ours(step.build) else ""
        slides.append(
            Slide(
                name,
                wording.step_words(name)[0] if ours else name,
                (step and step.claim) or f"{problem_name(before)} becomes {problem_name(after)}.",
                step.formula if step else "",
                tables=[wording.size_table([before, after], title)],
                time=refuted(after, before, ours),
            )
        )
    return Lesson("reduction", TITLE, slides, hint=hint)
