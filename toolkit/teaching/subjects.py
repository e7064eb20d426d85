"""`explain`: from a config, a result or an instance to its lessons."""

from collections.abc import Sequence

from hardcover.config.loading import ConfigLike, load_config
from hardcover.config.planning import plan
from hardcover.config.recipes import Task, source_shape
from hardcover.problems import Clique, InputError, Instance, MaxCover, PartialDS
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced, Reduction, pipeline
from hardcover.solvers import solve
from hardcover.solvers.driver import solvers_for
from hardcover.suites.build_instance import Compiled, derive
from hardcover.teaching.chain.stages import part_sizes, problem_name
from hardcover.teaching.drawing.marks import printable
from hardcover.teaching.explanation import Explanation
from hardcover.teaching.lessons.algorithm_lesson import algorithm_lesson, algorithm_summary, fits
from hardcover.teaching.lessons.example import example
from hardcover.teaching.lessons.lesson import Lesson
from hardcover.teaching.lessons.reduction_lesson import Best, reduction_lesson
from hardcover.teaching.lessons.summary import summary, too_large

_SECONDS = 10
_EXAMPLE = (
    "This instance is drawn from the seed, apart from the reduction, so that a guess matters."
)


def explain(
    subject: ConfigLike | Compiled | Reduced | Instance,
    *,
    instance: int | str | None = None,
    seed: int | None = None,
    labels: Sequence[object] | None = None,
) -> Explanation:
    """Return the lessons for a config, for any reduction's result, or for an instance.

    `instance` chooses among a config's instances, by its number from 1 or the start of its id.
    A source instance is reduced by `pipeline`; a MaxCover or PartialDS gets the lesson on the
    algorithm alone. `labels` name the source's vertices or sets.

    >>> lesson = explain("lesson")
    >>> lesson.title
    'From 3-partite 3-Clique to Max 3-Cover'
    >>> list(lesson.figures)[:3]
    ['overview', 'source', 'clique-to-vectors']
    """
    if not isinstance(subject, Compiled | Reduced | Instance):
        if isinstance(subject, Reduction):
            raise InputError("a reduction is explained on an instance; give reduction(source)")
        return _of_config(subject, instance, seed, labels)
    if instance is not None:
        raise InputError("only a config has instances to choose from; drop `instance`")
    if isinstance(subject, MaxCover | PartialDS):
        _check_labels(subject, labels)
        lesson = algorithm_lesson(subject, labels) if fits(subject) else algorithm_summary(subject)
        return Explanation(
            f"Solving {problem_name(subject.shape())}", str(subject.shape()), [lesson]
        )
    if isinstance(subject, Instance):
        return explain_source(subject, pipeline(subject), labels, seed)
    known = subject.source.witness if isinstance(subject, Compiled) else None
    reduced = subject.reduced if isinstance(subject, Compiled) else subject
    _check_labels(reduced.source, labels)
    shapes = [reduced.source.shape(), *(step.target.shape() for step in reduced.steps)]
    if too_large(shapes) or not solvers_for(reduced.source):
        first = summary(shapes, [step.reduction for step in reduced.steps], predicted=False)
    else:
        first = reduction_lesson(reduced, _best(reduced.source, known), labels)
    return _both(first, reduced.source, problem_name(shapes[-1]), labels, seed)


def explain_source(
    source: Instance, chain: Reduction, labels: Sequence[object] | None, seed: int | None
) -> Explanation:
    """Explain a chain on a source, and build it only if it is small."""
    _check_labels(source, labels)
    shapes = [source.shape(), *chain.shapes(source.shape())]
    if too_large(shapes):
        first = summary(shapes, chain.steps, predicted=True)
    else:
        first = reduction_lesson(chain(source), _best(source, None), labels)
    return _both(first, source, problem_name(shapes[-1]), labels, seed)


def tasks_of(config: ConfigLike, seed: int | None) -> list[Task]:
    """Plan a config without its size limit, since a large instance is never built here."""
    return plan(load_config(config, seed=seed, limit=10**30))


def _of_config(
    config: ConfigLike, wanted: int | str | None, seed: int | None, labels: Sequence[object] | None
) -> Explanation:
    config = load_config(config)
    tasks = tasks_of(config, seed)
    number = _choose(tasks, wanted)
    task = tasks[number - 1]
    recipe, labels = task.recipe, task.labels if labels is None else labels
    shape = task.given.shape() if task.given else source_shape(recipe.source)
    chain = recipe.reduction(shape)
    shapes = [shape, *chain.shapes(shape)]
    if too_large(shapes):
        first = summary(shapes, chain.steps, predicted=True)
    else:
        source, reduced = derive(recipe, task.given)
        _check_labels(source.instance, labels)
        proved = (
            source.certificate is not None
            and source.witness is not None
            and source.certificate.check(source.instance) == source.instance.score(source.witness)
        )
        best = _best(source.instance, source.witness if proved else None)
        first = reduction_lesson(reduced, best, labels)
    origin = recipe.source.file or recipe.source.mode
    return Explanation(
        f"From {problem_name(shape)} to {problem_name(shapes[-1])}",
        printable(f"{config.name}, instance {number:,} of {len(tasks):,}: {recipe.id} ({origin})"),
        [first, _second(task.given, labels, recipe.seed)],
    )


def _choose(tasks: Sequence[Task], wanted: int | str | None) -> int:
    text = "1" if wanted is None else str(wanted)
    numbers = [
        number
        for number, task in enumerate(tasks, 1)
        if text == str(number) or task.recipe.id.startswith(text)
    ]
    if len(numbers) != 1:
        found = f"{len(numbers)} ids start with" if numbers else "there is no instance"
        raise InputError(
            f"{found} '{text}'; give a number from 1 to {len(tasks):,}, or an id from --list"
        )
    return numbers[0]


def _both(
    first: Lesson, source: Instance, target: str, labels: Sequence[object] | None, seed: int | None
) -> Explanation:
    title = f"From {problem_name(source.shape())} to {target}"
    return Explanation(
        title, printable(source.shape()), [first, _second(source, labels, seed or 0)]
    )


def _second(source: Instance | None, labels: Sequence[object] | None, seed: int) -> Lesson:
    """Show the algorithm on the user's own graph or sets if they fit, and else on an example."""
    if isinstance(source, Clique) and source.h == 2:
        source = PartialDS(source.n, source.edges, source.k)
    if isinstance(source, MaxCover | PartialDS) and fits(source):
        return algorithm_lesson(source, labels)
    return algorithm_lesson(example(seed), None, _EXAMPLE)


def _best(source: Instance, optimal: Witness | None) -> Best:
    if optimal is not None:
        return Best(optimal, True)
    solution = solve(source, "backtracking" if part_sizes(source) else "auto", time_limit=_SECONDS)
    if solution.interrupted:
        raise KeyboardInterrupt
    return Best(solution.witness, solution.optimal)


def _check_labels(source: Instance, labels: Sequence[object] | None) -> None:
    sizes = source.shape().sizes
    n = sizes.get("vertices", sizes.get("sets"))
    if labels is not None and n is not None and len(labels) != n:
        raise InputError(f"there are {len(labels)} labels for {n} vertices or sets; give one each")
