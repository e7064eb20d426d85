"""The lesson on a reduction: its slides in order, and one choice followed through them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hardcover.problems import Instance
from hardcover.problems.base import score_if_feasible
from hardcover.reductions import Reduced, Threshold, ValueMap
from hardcover.reductions.values import reaches
from hardcover.solvers import solve, solvers_for
from hardcover.solvers.solver import Infeasible
from hardcover.teaching.chain.attempts import workshop
from hardcover.teaching.chain.picker import MOST_WITNESSES, Trace, picker_data, trace
from hardcover.teaching.chain.stages import Stage, first_stage, stages_of
from hardcover.teaching.drawing.marks import printable
from hardcover.teaching.figures.overview import has_non_edges, overview
from hardcover.teaching.lessons.gadget_slides import Story
from hardcover.teaching.lessons.groups_slide import groups_slide
from hardcover.teaching.lessons.hardness import hardness_slides
from hardcover.teaching.lessons.lesson import Check, Lesson, Panel, Slide, Table, cell, paragraphs
from hardcover.teaching.lessons.problems import definition, problems_slide, size_table
from hardcover.teaching.lessons.step_slides import (
    equation,
    instance_panel,
    source_words,
    step_slide,
)
from hardcover.teaching.lessons.summary import TITLE, heading

_NO_PICKER = (
    "There is no picker: this chain is followed for every source witness beforehand, and that "
    f"needs a source with at most {MOST_WITNESSES:,} of them."
)


@dataclass(frozen=True)
class Best:
    """The best witness known, and whether it is proved optimal."""

    witness: Any
    proved: bool


def best_of(instance: Instance, seconds: float) -> Best:
    """Solve an instance, for at most so long."""
    if 0 < (instance.count_witnesses() or 0) <= 500:
        scores = ((score_if_feasible(instance, x), x) for x in instance.witnesses())
        if feasible := [(score, x) for score, x in scores if score is not None]:
            choose = min if instance.sense == "min" else max
            return Best(choose(feasible, key=lambda pair: pair[0])[1], True)
    solution = solve(instance, time_limit=seconds)
    if solution.interrupted:
        raise KeyboardInterrupt
    return Best(solution.witness, solution.optimal)


def reduction_lesson(
    reduced: Reduced, best: Best, labels: Sequence[object] | None, subtitle: str
) -> Lesson:
    """Return the lesson. Figures show the best choice, or the winner of an attempt."""
    stages = stages_of(reduced, labels)
    shapes = [stage.instance.shape() for stage in stages]
    followed = trace(stages, best.witness)
    data = picker_data(stages, followed)
    checks = _checks(reduced, stages, best, followed)
    trusted = reduced.proved and all(check.passed is not False for check in checks)
    story = _story(stages, data) if trusted else None
    panels = dict(story.panels) if story else {}
    opening = problems_slide([shapes[0], shapes[-1]], [reduced.source, reduced.target])
    slides, folded = [opening, _source_slide(stages[0], best, followed)], []
    for before, stage in pairwise(stages):
        slide = step_slide(before, stage)
        idle = stage.role == "rename" or (stage.role == "regularize" and not stage.changes)
        fold = idle and stage.index != followed.broken
        if story and story.shop.plain.index < stage.index <= story.shop.target.index:
            fold = True
            if stage is story.shop.target:
                slides += story.slides()
                # The step from those sets to a graph, or to a minimum, remains to be shown.
                fold = story.value == stage.measure
        if fold:
            folded += [slide, *slide.folded]
        else:
            slides.append(slide)
        if trusted and data and stage.role == "cover" and stage.step:
            groups, own = groups_slide(stage.step.details.get("groups", 1), stage.index)
            # Groups belong to the sets, so they come before a graph is made of those.
            slides.insert(len(slides) - 1 if story and not fold else len(slides), groups)
            panels |= own
    picture = overview(stages, followed.values)
    panel = Panel([picture] if picture else [], checks=checks)
    slides.append(replace(_result_slide(reduced, stages, story), panel=panel, folded=folded))
    if trusted:
        slides += hardness_slides([s.reduction for s in reduced.steps if s.reduction], shapes)
    if data:
        data |= {"proved": best.proved, "workshop": story and story.data()}
    lesson = Lesson(
        "reduction",
        TITLE,
        heading(shapes),
        subtitle,
        slides,
        data,
        [_value_table(stages, followed)],
        "" if data else _NO_PICKER,
        panels,
        picture,
    )
    for slide in lesson.all_slides():
        for figure in slide.panel.figures:
            figure.chosen = figure.chosen or followed.chosen
    return lesson


def instance_lesson(
    instance: Instance, best: Best, labels: Sequence[object] | None, hint: str
) -> Lesson:
    """Return the one slide on an instance from which no chain starts."""
    stage = first_stage(instance, labels)
    followed, shape = trace([stage], best.witness), instance.shape()
    slide = _source_slide(stage, best, followed)
    slide = replace(slide, title=stage.problem, claim=definition(shape, instance))
    for figure in slide.panel.figures:
        figure.chosen = followed.chosen
    data = picker_data([stage], followed)
    data = data and data | {"proved": best.proved}
    return Lesson("reduction", TITLE, stage.problem, printable(shape), [slide], data, hint=hint)


def _story(stages: Sequence[Stage], data: dict[str, Any]) -> Story | None:
    shop = workshop(stages) if data else None
    if not shop or data["home"] < shop.plain.index:
        return None
    early = stages[1 : shop.plain.index + 1]
    same = all(stage.step and stage.step.value_map == ValueMap() for stage in early)
    measure = stages[0].measure if same else shop.plain.measure
    return Story(shop, measure, any(map(has_non_edges, early)))


def _source_slide(stage: Stage, best: Best, followed: Trace) -> Slide:
    shape, value = stage.instance.shape(), followed.values[0]
    found = f"{'A best choice' if best.proved else 'The best choice found'} is "
    found += f"{stage.spell(best.witness)}, with {stage.measure} = {cell(value)}."
    if shape.problem.endswith(("clique", "-ov", "cnf")) and (best.proved or value == 0):
        found += f" Can it be 0? The answer is {'NO' if value else 'YES'}."
    return Slide(
        "source",
        f"Our source: {stage.problem}",
        source_words(shape),
        panel=replace(instance_panel(stage), checks=[Check(None, found)]),
        folded=[Slide("sizes", "", "", panel=Panel(tables=[size_table([shape])]))],
        task="Change the choice. Can you do better?",
        stage=0,
    )


def _result_slide(reduced: Reduced, stages: Sequence[Stage], story: Story | None) -> Slide:
    claim = reduced.value_map
    words = "This reduction keeps only the answer, YES or NO, to the question in the formula."
    if isinstance(claim, ValueMap):
        words = "Every choice in the source is one in the target, with the value in the formula."
        if claim.offset:
            spelt = story.constant(claim.offset) if story else ""
            words += f" Its constant ⟦t⟧ = {cell(claim.offset)} is known from the construction"
            words += f": {spelt}." if spelt else "."
    return Slide(
        "result",
        "The whole reduction",
        paragraphs(
            words, "So to solve the source, solve the target and read the formula backwards."
        ),
        equation(reduced, stages[0].measure, stages[-1].measure),
        task="Change the choice, and watch the numbers move together.",
        stage=stages[-1].index,
    )


def _checks(reduced: Reduced, stages: Sequence[Stage], best: Best, followed: Trace) -> list[Check]:
    """Say what the claim means for this instance, and test it."""
    claim, value = reduced.value_map, followed.values[0]
    words = "the source's optimum is" if best.proved else "the best source value found is"
    if isinstance(claim, ValueMap):
        so = "so the target's must be" if best.proved else "not proved optimal, and it maps to"
        words += f" {cell(value)}, {so} {cell(claim(value))}."
    else:
        yes = reaches(value, claim.source, reduced.source.sense)
        answer = f"{'YES' if yes else 'NO'}, and so must the target's be"
        words += f" {cell(value)}. Its answer is {answer if yes or best.proved else 'open'}."
    checks = [Check(None, f"To check: {words}"), *_follow(reduced, stages, followed)]
    if best.proved:
        checks.append(_cross_check(reduced, value))
    if not reduced.proved:
        unproved = "No proof is cited, so no running time is claimed. One instance proves nothing: "
        checks.append(Check(None, f"{unproved}check_reduction searches for a counterexample."))
    return checks


def _follow(reduced: Reduced, stages: Sequence[Stage], followed: Trace) -> list[Check]:
    """Judge what the witness maps make of the best choice."""
    wrong, values = "The reduction is wrong: ", followed.values
    if followed.fault:
        return [Check(False, f"{wrong}mapped forward, {printable(followed.fault)}.")]
    exact = isinstance(reduced.value_map, ValueMap) and len(values) == len(stages)
    if followed.broken or (exact and not reduced.agrees(values[0], values[-1])):
        stage = stages[followed.broken or -1]
        assert stage.step
        scored = f"that choice really scores {cell(values[stage.index])}"
        return [Check(False, f"{wrong}after the step '{printable(stage.step.name)}', {scored}.")]
    return []


def _cross_check(reduced: Reduced, optimum: int) -> Check:
    """Solve the target apart from the reduction, whoever wrote that."""
    target, seconds = reduced.target, 2 if reduced.proved else 5
    if not solvers_for(target):
        return Check(None, "No solver takes the target, so its optimum was not checked.")
    claim = reduced.value_map
    no = isinstance(claim, Threshold) and not reaches(optimum, claim.source, reduced.source.sense)
    try:
        found = best_of(target, seconds)
    except Infeasible:
        verdict = "As it should be," if no else "The reduction is wrong:"
        return Check(no, f"{verdict} the target has no feasible witness.")
    value = target.score(found.witness)
    if reduced.agrees(optimum, value) and found.proved:
        return Check(True, f"A solver that sees only the target finds the optimum {cell(value)}.")
    if isinstance(claim, ValueMap):
        beaten = not reaches(claim(optimum), value, target.sense)
    else:
        beaten = no and not reduced.agrees(optimum, value)
    if found.proved or beaten:
        alone = f"on the target alone, a solver finds {cell(value)}"
        return Check(False, f"The reduction is wrong: {alone}.")
    stopped = f"In {seconds} seconds a solver finds nothing against this, and proves nothing."
    return Check(None, stopped)


def _value_table(stages: Sequence[Stage], followed: Trace) -> Table:
    rows = [
        (printable(stage.step.name) if stage.step else "source", stage.measure, value)
        for stage, value in zip(stages, followed.values, strict=False)
    ]
    return Table("The best choice along the chain", ("step", "counts", "value"), rows)
