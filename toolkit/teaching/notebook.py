"""The pictures that Jupyter shows under the sizes of a small instance or reduction."""

import base64
from collections.abc import Sequence
from html import escape

from hardcover.problems import Instance
from hardcover.reductions import Reduced
from hardcover.teaching.chain.picker import trace
from hardcover.teaching.chain.stages import first_stage, stages_of
from hardcover.teaching.drawing.canvas import Figure
from hardcover.teaching.figures.overview import overview
from hardcover.teaching.lessons.reduction_lesson import figures_of
from hardcover.teaching.lessons.summary import too_large

_MOST_BYTES = 300_000


def pictures(subject: Instance | Reduced) -> str:
    """Return HTML, or nothing where the subject is too large to draw."""
    return _of_reduced(subject) if isinstance(subject, Reduced) else _of_instance(subject)


def _of_instance(instance: Instance) -> str:
    return "" if too_large([instance.shape()]) else _images(figures_of(first_stage(instance)))


def _of_reduced(reduced: Reduced) -> str:
    """Follow the first member of each part, since a display should solve nothing."""
    if too_large([reduced.source.shape(), *(step.target.shape() for step in reduced.steps)]):
        return ""
    stages = stages_of(reduced)
    followed = trace(stages, [0] * len(stages[0].parts))
    whole = overview(stages, followed.values)
    if whole is None:
        return _images(figures_of(stages[-1]))
    whole.chosen = followed.chosen
    return _images([whole])


def _images(figures: Sequence[Figure]) -> str:
    """As images, since notebooks strip inline SVG from files that they do not trust."""
    drawn = [(figure.title, figure.svg().encode()) for figure in figures]
    return "".join(
        f'<img alt="{escape(title)}" style="max-width:100%" '
        f'src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
        for title, svg in drawn
        if len(svg) <= _MOST_BYTES
    )
