"""The first lesson: a slide for each step of a chain, and one choice followed through them all."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hardcover.problems import Clique, Instance, KHVectors, MaxCover, PartialDS, PartiteClique
from hardcover.problems.base import Witness
from hardcover.problems.vectors import VectorInstance
from hardcover.reductions import Reduced
from hardcover.solvers import solve
from hardcover.solvers.driver import solvers_for
from hardcover.teaching.chain.anatomy import Anatomy, anatomy_of
from hardcover.teaching.chain.ledger import Landscape, landscape, ledger, ledger_data
from hardcover.teaching.chain.picker import MOST_WITNESSES, Trace, picker_data, trace
from hardcover.teaching.chain.stages import Stage, is_ours, stages_of, starts
from hardcover.teaching.drawing.canvas import Figure
from hardcover.teaching.drawing.marks import printable
from hardcover.teaching.figures import cover_figures, graph_figures, vector_figures
from hardcover.teaching.figures.overview import overview
from hardcover.teaching.lessons import wording
from hardcover.teaching.lessons.hardness import refuted
from hardcover.teaching.lessons.lesson import Lesson, Slide, Table, cell

TITLE = "The reduction"


@dataclass(frozen=True)
class Best:
    """The best source witness known, and whether it is proved optimal."""

    witness: Witness
    proved: bool


def reduction_lesson(reduced: Reduced, best: Best, labels: Sequence[object] | None) -> Lesson:
    """Return the lesson, with every figure showing the best choice."""
    stages = stages_of(reduced, labels)
    followed = trace(stages, best.witness)
    if data := picker_data(stages, best.witness):
        data["proved"] = best.proved
    worked, everything = [_value_table(stages, followed)], None
    target = next((s for s in stages[1:] if isinstance(s.instance, MaxCover | PartialDS)), None)
    if target:
        anatomy = anatomy_of(target)
        everything = landscape(anatomy) if target.instance.shape().k == len(anatomy.parts) else None
        worked += _terms(target, anatomy, everything, followed, data)
    slides = [_source_slide(stages[0], best, followed)]
    for before, stage in pairwise(stages):
        slides += _step_slides(before, stage)
    slides.append(_conclusion(reduced, stages, best, followed, everything))
    if picture := overview(stages, followed.values):
        slides.insert(0, _overview_slide(reduced, stages, picture, bool(data)))
    for figure in (figure for slide in slides for figure in slide.figures):
        figure.chosen = followed.chosen
    hint = (
        "There is no picker: a chain with its own witness maps is followed for every source "
        f"witness beforehand, and that needs a source with at most {MOST_WITNESSES:,} of them."
    )
    return Lesson("reduction", TITLE, slides, data, worked, "" if data else hint)


def figures_of(stage: Stage) -> list[Figure]:
    """Return the pictures of an instance; there are none for a type that Hardcover lacks."""
    instance = stage.instance
    if isinstance(instance, Clique | PartiteClique):
        ring = graph_figures.clique_figure(stage)
        return [ring] if instance.h == 2 else [ring, graph_figures.hyperedge_figure(stage)]
    if isinstance(instance, VectorInstance):
        return [vector_figures.vector_figure(stage)]
    if not isinstance(instance, MaxCover | PartialDS):
        return []
    anatomy = anatomy_of(stage)
    if isinstance(instance, PartialDS) and anatomy.blocks:
        return [cover_figures.domination_figure(stage, anatomy)]
    if isinstance(instance, PartialDS) and instance.n <= 60:
        return [graph_figures.neighbourhood_figure(stage)]
    return [cover_figures.cover_figure(stage, anatomy)]


def _overview_slide(
    reduced: Reduced, stages: Sequence[Stage], picture: Figure, live: bool
) -> Slide:
    source, target = stages[0], stages[-1]
    return Slide(
        "overview",
        f"From {source.problem} to {target.problem}",
        f"Every choice in the first problem is a choice in the last, and its value there follows "
        f"from the formula below. So whoever solves {target.problem} quickly also solves "
        f"{source.problem} quickly. The next slides build this step by step.",
        _equation(reduced, source.measure, target.measure),
        [picture],
        task="Click a vertex or a row, and watch the numbers move together." * live,
    )


def _equation(reduced: Reduced, before: str, after: str) -> str:
    right = str(reduced.value_map).removeprefix("v ↦ ").replace("v", before).replace("-", "−")
    return f"{after}{'′' * (after == before)} = {right}"


def _source_slide(stage: Stage, best: Best, followed: Trace) -> Slide:
    shape = stage.instance.shape()
    claim, formula = wording.question(shape)
    names = ", ".join(map(stage.name, followed.ids[0]))
    note = f"{'A best choice' if best.proved else 'The best choice found'} is {names}, with "
    note += f"{stage.measure} = {cell(followed.values[0])}."
    if shape.problem.endswith(("clique", "-ov")) and (best.proved or followed.values[0] == 0):
        note += f" So the answer is {'NO' if followed.values[0] else 'YES'}."
    tables, time = [wording.size_table([shape])], refuted(shape, None, "")
    return Slide(
        "source", stage.problem, claim, formula, figures_of(stage), [note], tables, time, stage=0
    )


def _step_slides(before: Stage, stage: Stage) -> Iterator[Slide]:
    step = stage.step
    assert step
    reduction, name = step.reduction, printable(step.name)
    ours = name if reduction and is_ours(reduction.build) else ""
    title, task = wording.step_words(name) if ours else (name, "")
    shapes = before.instance.shape(), stage.instance.shape()
    figures = [] if ours == "shuffle" else figures_of(stage)
    tables = [wording.size_table(shapes)]
    if ours == "shuffle" and before.names:
        rows = [(before.name(id), id + 1, step.forward([id])[0] + 1) for id in before.names]
        tables.append(
            Table("Some of the new ids", ("", "before", "after"), rows[:: 1 + len(rows) // 8])
        )
    old, new = step.source, step.target
    if isinstance(old, KHVectors) and isinstance(new, KHVectors) and old.parts == new.parts:
        if "keeps_from" in step.details or not ours:
            figures += vector_figures.product_figures(stage, old, new)
        if old.d != new.d or not ours:
            tables.append(vector_figures.product_table(old, new))
    equation = _equation(step, before.measure, stage.measure)
    slide = Slide(
        name,
        title,
        (reduction and reduction.claim) or f"{before.problem} becomes {stage.problem}.",
        (reduction and reduction.formula) or equation,
        figures,
        [f"In this run, {equation}."] * (step.value_map(1) != 1 or step.value_map(0) != 0)
        + (wording.step_notes(step) if ours else []),
        tables,
        refuted(shapes[1], shapes[0], ours),
        task,
        stage.index,
    )
    if ours == "to-domination":
        yield _sets_slide(slide, stage)
        slide = replace(slide, notes=slide.notes[:1])
    yield slide


def _sets_slide(slide: Slide, stage: Stage) -> Slide:
    """The graph is the incidence graph of a cover instance, which deserves its own slide."""
    title, task = wording.step_words("to-cover")
    return replace(
        slide,
        name="sets",
        title=title,
        claim="On the way to the graph, each vector becomes a set. Penalty blocks make every "
        "optimum take one set a part, and then only the inner product moves the coverage.",
        formula="coverage = t + (−1)^(h+1)·IP",
        figures=[cover_figures.cover_figure(stage, anatomy_of(stage))],
        notes=slide.notes[1:],
        tables=(),
        time="",
        task=task,
    )


def _conclusion(
    reduced: Reduced,
    stages: Sequence[Stage],
    best: Best,
    followed: Trace,
    everything: Landscape | None,
) -> Slide:
    source, target = stages[0], stages[-1]
    value, claimed = followed.values[0], reduced.value_map(followed.values[0])
    claim = f"The source's optimum is {cell(value)}, so the target's must be {cell(claimed)}."
    if not best.proved:
        claim = f"The best source value found is {cell(value)}, which maps to {cell(claimed)}. "
        claim += "It is not proved optimal."
    if followed.fault:
        notes = [f"The reduction is wrong: mapped forward, {printable(followed.fault)}."]
    elif followed.values[-1] != claimed:
        notes = [f"The reduction is wrong: that choice really scores {cell(followed.values[-1])}."]
    else:
        notes = [f"Scored on the target itself, that choice does reach {cell(claimed)}."]
    figures = []
    if everything:
        fair, unfair = (
            int(everything.values[m].max()) for m in (everything.fair, ~everything.fair)
        )
        first = next(s for s in stages[1:] if isinstance(s.instance, MaxCover | PartialDS))
        figures.append(cover_figures.landscape_figure(everything, first.measure))
        notes.append(
            f"With one from each part the best is {fair:,}; with two from one part, {unfair:,}. "
            + (
                "So no such choice is optimal."
                if unfair < fair
                else "The reduction is wrong: it claims that no such choice is optimal."
            )
        )
    if not all(step.reduction and is_ours(step.reduction.build) for step in reduced.steps):
        notes += _cross_check(target.instance, claimed) if best.proved else []
        notes.append("One instance proves nothing: check_reduction searches for a counterexample.")
    formula = _equation(reduced, source.measure, target.measure)
    tables = [_value_table(stages, followed)]
    return Slide(
        "result",
        "What the optimum must be",
        claim,
        formula,
        figures,
        notes,
        tables,
        stage=target.index,
    )


def _cross_check(target: Instance, claimed: int) -> list[str]:
    """Nobody has proved a researcher's step, so solve its target apart from the reduction."""
    if not solvers_for(target):
        return ["No solver takes the target, so its optimum was not checked."]
    found = solve(target, time_limit=5)
    if found.interrupted:
        raise KeyboardInterrupt
    if found.value == claimed or (
        not found.optimal and (found.value < claimed) == (target.sense == "max")
    ):
        proof = "finds the same optimum" if found.optimal else "finds nothing better in 5 seconds"
        return [f"A solver that sees only the target {proof}."]
    return [f"The reduction is wrong: on the target alone, a solver finds {cell(found.value)}."]


def _value_table(stages: Sequence[Stage], followed: Trace) -> Table:
    rows = [
        (
            printable(stage.step.name) if stage.step else "source",
            stage.problem,
            stage.measure,
            value,
        )
        for stage, value in zip(stages, followed.values, strict=False)
    ]
    return Table("The best choice along the chain", ("step", "problem", "counts", "value"), rows)


def _terms(
    stage: Stage,
    anatomy: Anatomy,
    everything: Landscape | None,
    followed: Trace,
    data: dict[str, Any],
) -> list[Table]:
    """Add the ledger to the picker's data, and return it worked for the best choice and a cheat."""
    if stage.index >= len(followed.ids) or not {*followed.ids[stage.index]} <= {*anatomy.ids}:
        return []
    lines, choices = ledger(stage, anatomy), {"best choice": followed.ids[stage.index]}
    if rows := _cheat(anatomy, everything, choices["best choice"]):
        choices["two from one part"] = [anatomy.ids[row] for row in rows]
    if data:
        data["ledger"] = ledger_data(stage, anatomy, lines)
        if rows and "scorers" in data:
            data["cheat"] = rows
    body = [(line.label, *(line.value(anatomy, ids) for ids in choices.values())) for line in lines]
    body.append((stage.measure, *map(stage.instance.score, choices.values())))
    head = [f"{words} ({', '.join(map(stage.name, ids))})" for words, ids in choices.items()]
    return [Table("Term by term", ("", *head), body)]


def _cheat(anatomy: Anatomy, everything: Landscape | None, best: Sequence[int]) -> list[int]:
    """Return rows with two from one part: the best such, or else a change of the best choice."""
    if everything:
        return everything.best_unfair()
    rows = [anatomy.ids.index(id) for id in best]
    if len(rows) == len(anatomy.parts) > 1:
        for first, end in pairwise(starts(anatomy.parts)):
            spare = [row for row in range(first, end) if row not in rows]
            outside = [row for row in rows if not first <= row < end]
            if spare and outside:
                return sorted({*rows, spare[0]} - {outside[-1]})
    return []
