"""Expand a config's sweeps into tasks, and refuse what is too large before any is built."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Any

from hardcover.config.loading import Config, ConfigLike, load_config
from hardcover.config.messages import Place
from hardcover.config.points import over_budget, resolve
from hardcover.config.recipes import Recipe, SourceRecipe, Task, source_shape
from hardcover.config.schema import Family, SourceBlock, TargetBlock
from hardcover.config.user_files import UserFile
from hardcover.formats import WRITERS
from hardcover.formats.names import USUAL
from hardcover.generators.parameters import ParameterError
from hardcover.problems import (
    CNF,
    KOV,
    DominatingSet,
    InputError,
    Instance,
    KHVectors,
    MaxCover,
    PartialDS,
    PartiteClique,
    SetCover,
    Shape,
)

MAX_POINTS = 20_000
MAX_INSTANCES = 200_000
TOTAL_FACTOR = 100

_TARGETS: dict[str, type[Instance]] = {
    "max-cover": MaxCover,
    "partial-ds": PartialDS,
    "set-cover": SetCover,
    "dominating-set": DominatingSet,
}
_SOURCES = {"clique": PartiteClique, "hyperclique": PartiteClique, "k-ov": KOV, "cnf": CNF}
_GRAPHS_ONLY = ("gr", "dimacs", "edges", "graphml")


def plan(config: ConfigLike) -> list[Task]:
    """List the instances of a config, without building any.

    Parameters
    ----------
    config : path, str, mapping or Config
        Anything that `load_config` takes.

    Returns
    -------
    list of Task
        One for each instance, to be given to `build`. `predicted` bounds the target's sizes.

    Raises
    ------
    InputError
        If keys do not go together, or a predicted size passes the config's limit.

    Examples
    --------
    >>> [task.predicted.sizes["sets"] for task in plan({"source": {"problem": "clique", "k": 3,
    ...                                                             "n": [4, 5]}})]
    [12, 15]
    """
    config = load_config(config)
    _check_counts(config)
    total, points = 0, []
    for family, place in zip(config.families, config.places, strict=True):
        own = _points(family, place, config)
        total += family.count * sum(task.size for task in own)
        if total > TOTAL_FACTOR * config.limit:
            raise place.error(
                ("count",),
                f"all instances together would have {_short(total)} entries, above "
                f"{TOTAL_FACTOR} times the limit of {config.limit:,}; make fewer, or raise --limit",
            )
        points += [(task, family.count) for task in own]
    # A point that comes up again continues its numbering, so no instance is made twice.
    made: Counter[str] = Counter()
    tasks = []
    for task, count in points:
        key = task.recipe.id
        for index in range(made[key], made[key] + count):
            tasks.append(replace(task, recipe=replace(task.recipe, index=index)))
        made[key] += count
    return tasks


def _check_counts(config: Config) -> None:
    points = instances = 0
    for family, place in zip(config.families, config.places, strict=True):
        axes = [*_axes(family.source).values(), *_axes(family.target).values()]
        points += math.prod(map(len, axes))
        instances += family.count * math.prod(map(len, axes))
        for key, count, limit, noun in (
            ("source", points, MAX_POINTS, "parameter points"),
            ("count", instances, MAX_INSTANCES, "instances"),
        ):
            if count > limit:
                message = f"{_short(count)} {noun} pass the limit of {limit:,}; split the config"
                raise place.error((key,), message)


def _axes(block: SourceBlock | TargetBlock) -> dict[str, list[Any]]:
    given = {key: value for key, value in block if value is not None}
    return {k: v if isinstance(v, list) and k != "sizes" else [v] for k, v in given.items()}


def _sweep(block: SourceBlock | TargetBlock) -> Iterator[dict[str, Any]]:
    axes = _axes(block)
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def _points(family: Family, place: Place, config: Config) -> list[Task]:
    block = family.source
    graph = all(problem.endswith("clique") for problem in block.problem)
    try:
        file = UserFile.read(block.file, block.format, config.folder, graph) if block.file else None
        pairs = list(product(_sweep(block), _sweep(family.target)))
        # Sweeps tend to grow, so a refusal comes soonest from the far end.
        return [_task(family, a, b, file, config.limit) for a, b in reversed(pairs)][::-1]
    except ParameterError as error:
        homes = ("source", SourceBlock.model_fields), ("target", TargetBlock.model_fields)
        home = [name for name, keys in homes if error.key in keys][:1]
        path, message = (*home, error.key), str(error)
        if place.inherits(path) and message.endswith(fix := f"remove {error.key}"):
            # Other families may need the key.
            own = f"write '{error.key}: null' in the family '{family.name}', which inherits it"
            message = message.removesuffix(fix) + own
        raise place.error(path, message) from None


def _task(
    family: Family,
    source: dict[str, Any],
    target: dict[str, Any],
    file: UserFile | None,
    limit: int,
) -> Task:
    origin, choices, given = resolve(source, target, file)
    formats = _formats(family, choices.problem)
    first = given.shape() if given else source_shape(origin)
    try:
        shapes = [first, *choices.reduction(first, len(origin.parts)).shapes(first)]
    except InputError as error:
        raise ParameterError("target", str(error)) from None
    size = _size(shapes, formats)
    if size > limit:
        keys = "file", "sizes", "n", "variables", "work", *choices.budget
        groups = f" with {choices.groups} groups" if choices.groups > 1 else ""
        fix = "raise k or take fewer variables" if not first.has_k else "choose smaller parameters"
        raise ParameterError(
            next(key for key in keys if key in source | target),
            f"{origin.summary()}{groups} is predicted to reach {_short(size)} entries, above the "
            f"limit of {limit:,}; {fix}, or raise --limit",
        )
    notes = list(file.loaded.notes if file else ())
    if over_budget(choices.budget, shapes[-1].sizes):
        notes.append(
            "the theorems meet a budget up to factors in k and d; 'strict: true' makes it a cap"
        )
    return Task(
        Recipe(origin, choices, family.seed, 0),
        family.name,
        formats,
        _source_formats(family, origin, given),
        source["time_limit"],
        shapes[-1],
        size,
        given,
        tuple(file.loaded.labels) if file else None,
        tuple(notes),
    )


def _size(shapes: list[Shape], formats: tuple[str, ...]) -> int:
    """Count the largest array of any step, or the incidences that a format spells out."""
    # A vector's entry takes one byte, and an incidence passes through eight.
    sizes = [s.stored // 8 + s.h * s.sizes["coordinates"] for s in shapes if "vectors" in s.sizes]
    sizes += [shape.stored for shape in shapes if "vectors" not in shape.sizes]
    if any(WRITERS[name].expands for name in formats):
        sizes.append(shapes[-1].sizes.get("incidences", 0))
    return max(sizes)


def _formats(family: Family, problem: str) -> tuple[str, ...]:
    """Where a family sweeps several targets, each takes those of the formats that can hold it."""
    kind, default = _TARGETS[problem], USUAL[problem]
    kinds = [_TARGETS[name] for name in family.target.problem]
    fitting = [name for name, writer in WRITERS.items() if issubclass(kind, writer.types)]
    wanted = family.formats or [default]
    chosen = tuple(name for name in wanted if name in fitting)
    for name in wanted:
        if not chosen or not any(issubclass(other, WRITERS[name].types) for other in kinds):
            fix = f"choose from {', '.join(fitting)}"
            raise ParameterError("formats", f"{name} cannot hold a {problem} instance; {fix}")
    return chosen


def _source_formats(
    family: Family, origin: SourceRecipe, given: Instance | None
) -> tuple[str, ...]:
    kind = _SOURCES.get(origin.problem, KHVectors)
    fitting = [
        name
        for name, writer in WRITERS.items()
        if issubclass(kind, writer.types) and (origin.h == 2 or name not in _GRAPHS_ONLY)
    ]
    wanted = list(family.source_formats or ())
    for name in wanted:
        if name not in fitting:
            message = f"{name} cannot hold a {origin.problem} source; choose from"
            raise ParameterError("source_formats", f"{message} {', '.join(fitting)}")
    # A folder must be enough to rebuild its instances, so it keeps a copy of a user's source.
    return (*wanted, "hc") if given and "hc" not in wanted else tuple(wanted)


def _short(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"{Decimal(number):.1e}"
