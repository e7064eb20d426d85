"""Streams of small source instances, YES and NO, for trying a reduction on."""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, count
from typing import Any

import numpy as np

from hardcover.generators import GENERATORS, generate_source
from hardcover.problems import InputError, Instance, KHVectors, MaxCover, PartialDS
from hardcover.problems.errors import suggest

SourceFamily = str | Mapping[str, Any] | Callable[[int], Instance] | Iterable[Instance] | Instance
# An instance, and the score that makes it a YES instance, where there is one.
Trial = tuple[Instance, int | None]

_KEYS = ("problem", "k", "h", "n", "d", "mode", "density")
_COVERS = ("max-cover", "partial-ds")


def trials(family: SourceFamily, seed: int) -> Iterator[Trial]:
    """Yield instances of the family, small ones first."""
    if isinstance(family, str | Mapping):
        options = {"problem": family} if isinstance(family, str) else dict(family)
        for key in options.keys() - set(_KEYS):
            raise InputError(f"a source family has no key '{key}'; {suggest(key, _KEYS)}")
        draw = random.Random(seed)
        yield from (_drawn(options, draw, 2 + min(index // 20, 2)) for index in count())
        return
    if isinstance(family, Instance):
        family = [family]
    for instance in map(family, count(seed)) if callable(family) else family:
        if not isinstance(instance, Instance):
            raise InputError(f"the family gave a {type(instance).__name__}; it must give instances")
        yield instance, _perfect(instance)


def _perfect(instance: Instance) -> int | None:
    if isinstance(instance, MaxCover | PartialDS):
        return int(instance.weights.sum()) if isinstance(instance, MaxCover) else instance.n
    return 0 if instance.sense == "min" else None


def _drawn(options: Mapping[str, Any], draw: random.Random, size: int) -> Trial:
    def choices(key: str, default: Sequence[Any]) -> Sequence[Any]:
        given = options.get(key, default)
        return given if isinstance(given, list | tuple | range) else [given]

    def pick(key: str, default: Sequence[Any]) -> Any:
        return draw.choice(choices(key, default))

    problem, known = pick("problem", [""]), [*GENERATORS, *_COVERS]
    if problem not in known:
        raise InputError(f"unknown source problem '{problem}'; {suggest(str(problem), known)}")
    if problem in _COVERS:
        n, k = pick("n", range(1, 2 * size + 1)), pick("k", range(1, size + 1))
        cover = _cover(problem, n, k, pick("density", [0.2, 0.5, 0.8]), draw)
        return cover, _perfect(cover)
    generator = GENERATORS[problem]
    least = min(choices("h", [2]))
    k = pick("k", range(least, max(least + 1, size) + 1))
    fitting = [h for h in choices("h", range(2, 5)) if h <= k] or [least]
    h = None if generator.arity else draw.choice(fitting)
    mode = pick("mode", ["planted", "near-miss", "random", "random"])
    least_d = (h or 1) if problem == "kh-maxip" and mode != "random" else 1
    source = generate_source(
        problem,
        k=k,
        h=h,
        n=[pick("n", range(1, min(size, 3) + 1)) for _ in range(k)],
        d=pick("d", range(least_d, least_d + 2 * size)) if generator.dimension else None,
        mode=mode,
        density=pick("density", [None, 0.3, 0.5, 0.8]),
        seed=draw.getrandbits(64),
    )
    instance = source.instance
    if isinstance(instance, KHVectors) and mode == "random" and draw.random() < 0.5:
        # Generators spread the coordinates evenly, which could hide a missing balancing step.
        subsets = list(combinations(range(k), instance.h))
        instance = replace(instance, active=np.array(draw.choices(subsets, k=instance.d)))
    return instance, source.perfect


def _cover(problem: str, n: int, k: int, density: float, draw: random.Random) -> Instance:
    if problem == "partial-ds":
        edges = [pair for pair in combinations(range(n), 2) if draw.random() < density]
        return PartialDS(n, np.array(edges), k)
    universe = range(draw.randint(1, 2 * n))
    elements = [[x for x in range(n) if draw.random() < density] for _ in universe]
    return MaxCover.from_elements(elements, n, k, [draw.choice([1, 1, 2]) for _ in universe])
