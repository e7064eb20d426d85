"""The whole chain in one picture: the source, the vectors and the target, under one choice."""

from collections.abc import Sequence

from hardcover.problems import Clique, MaxCover, PartialDS, PartiteClique
from hardcover.problems.vectors import VectorInstance
from hardcover.teaching.chain.anatomy import anatomy_of
from hardcover.teaching.chain.stages import Stage
from hardcover.teaching.drawing import marks as d
from hardcover.teaching.drawing.canvas import Canvas, Figure
from hardcover.teaching.figures.cover_figures import cover_figure, domination_figure
from hardcover.teaching.figures.graph_figures import clique_figure
from hardcover.teaching.figures.vector_figures import vector_figure
from hardcover.teaching.lessons.lesson import cell

_WIDTH, _MARGIN, _GAP, _HEIGHT = 800, 16, 36, 180


def overview(stages: Sequence[Stage], values: Sequence[int]) -> Figure | None:
    """Return the picture, unless the chain has fewer than two kinds of instance to show."""
    kinds = (Clique | PartiteClique, VectorInstance, MaxCover | PartialDS)
    shown = [
        same[0] for kind in kinds if (same := [s for s in stages if isinstance(s.instance, kind)])
    ]
    if len(shown) < 2:
        return None
    shown.sort(key=lambda stage: stage.index)
    panels, left = [], float(_WIDTH - 2 * _MARGIN - _GAP * (len(shown) - 1))
    for place, stage in enumerate(shown):
        share = max(left / (len(shown) - place), 190)
        panels.append(_panel(stage, share - 4 if stage is shown[-1] else share * 0.72))
        left -= max(panels[-1].width, 150)
    widths = [max(panel.width, 150) for panel in panels]
    canvas, tallest = Canvas(), max(panel.height for panel in panels)
    gap = _GAP + max(left, 0) / len(shown)
    x = _MARGIN + (gap - _GAP) / 2
    for stage, panel, width in zip(shown, panels, widths, strict=True):
        middle = x + width / 2
        canvas.text(middle, 28, stage.problem.split("-partite ")[-1], size=17, bold=True)
        canvas.text(middle, 50, _question(stage), d.GREY, size=13)
        canvas.place(panel, middle - panel.width / 2, 70 + (tallest - panel.height) / 2)
        value = cell(values[stage.index]) if stage.index < len(values) else "–"
        split = middle + d.text_width([stage.measure], 14) / 2 - 14
        canvas.text(split, tallest + 96, stage.measure, size=15, anchor="end")
        canvas.text(
            split + 7,
            tallest + 95,
            value,
            size=20,
            bold=True,
            anchor="start",
            live=f"value-{stage.index}",
        )
        x += width + gap
        if stage is not shown[-1]:
            at, y = x - gap / 2, 70 + tallest / 2
            canvas.lines([[(at - 10, y), (at + 4, y)]], d.INK, width=2)
            canvas.polygon([(at + 11, y), (at + 2, y - 5.5), (at + 2, y + 5.5)], d.INK)
    caption = "One choice, in yellow, seen in each problem. Large matrices are shown in part."
    return canvas.figure("The reduction", max(_WIDTH, _WIDTH - left), tallest + 122, caption)


def _panel(stage: Stage, width: float) -> Figure:
    if isinstance(stage.instance, Clique | PartiteClique):
        return clique_figure(stage, 210)
    if isinstance(stage.instance, VectorInstance):
        return vector_figure(stage, (width, _HEIGHT))
    anatomy = anatomy_of(stage)
    if isinstance(stage.instance, PartialDS) and anatomy.blocks:
        return domination_figure(stage, anatomy, (width, _HEIGHT + 70))
    return cover_figure(stage, anatomy, (width, _HEIGHT))


def _question(stage: Stage) -> str:
    step = stage.step
    if isinstance(stage.instance, Clique | PartiteClique):
        return f"choose {stage.instance.k} vertices"
    if isinstance(stage.instance, VectorInstance):
        return (
            "a column for each non-edge"
            if step and "pack" in step.details
            else "choose one vector a part"
        )
    noun = "set" if isinstance(stage.instance, MaxCover) else "vertex"
    return (
        f"a {noun} for each vector" if step and step.parts else f"choose {stage.instance.shape().k}"
    )
