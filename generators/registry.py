"""The table of generators, and the functions that generate through it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

from hardcover.generators import graphs, parity, vectors
from hardcover.generators.parameters import (
    Mode,
    ParameterError,
    Parameters,
    Planting,
    Source,
    check_arity,
)
from hardcover.generators.randomness import Random
from hardcover.problems import Shape
from hardcover.problems.base import whole
from hardcover.problems.errors import suggest

_LARGEST = 10**18


@dataclass(frozen=True)
class Generator:
    """`arity` gives h from k where the problem fixes it. `dimension` gives the default d."""

    summary: str
    build: Callable[[Parameters, Random], Source]
    predict: Callable[[Parameters], Shape]
    arity: Callable[[int], int] | None = None
    dimension: Callable[[Parameters], int] | None = None


def _vectors(summary: str, arity: Callable[[int], int] | None = None) -> Generator:
    return Generator(summary, vectors.build, vectors.predict, arity, vectors.default_dimension)


GENERATORS: Mapping[str, Generator] = MappingProxyType(
    {
        "clique": Generator("k-partite graph", graphs.build, graphs.predict, lambda _k: 2),
        "hyperclique": Generator("k-partite h-uniform hypergraph", graphs.build, graphs.predict),
        "k-ov": _vectors("k sets of vectors: is a tuple orthogonal?", lambda k: k),
        "kh-ov": _vectors("the same with h active parts a coordinate"),
        "kh-minip": _vectors("smallest inner product, h active parts a coordinate"),
        "kh-maxip": _vectors("largest inner product, h active parts a coordinate"),
    }
)


def generate_source(
    problem: str,
    *,
    k: int,
    n: int | Sequence[int],
    seed: int,
    h: int | None = None,
    d: int | None = None,
    mode: Mode = "planted",
    density: float | None = None,
    planting: Planting | None = None,
) -> Source:
    """Return a seeded source instance. `n` is the size of a part, or one size for each part.

    >>> source = generate_source("kh-ov", k=4, h=3, n=5, mode="near-miss", seed=0)
    >>> source.instance.score(source.witness), source.certificate.check(source.instance)
    (1, 1)
    """
    point = parameters(problem, k=k, n=n, h=h, d=d, mode=mode, density=density, planting=planting)
    return GENERATORS[problem].build(point, Random(seed))


def arity(problem: str, k: int, h: int | None, planting: Planting | None = None) -> int:
    """Return the problem's h: the one it fixes, the one given, or else the default."""
    if problem not in GENERATORS:
        raise ParameterError(
            "problem", f"unknown source problem '{problem}'; {suggest(problem, GENERATORS)}"
        )
    fixed = GENERATORS[problem].arity
    if fixed and h not in (None, fixed(k)):
        raise ParameterError("h", f"{problem} has h = {fixed(k)}, not {h}; remove h")
    if fixed:
        h = fixed(k)
    elif h is None:
        h = min(parity.DEFAULT_H if planting else 3, k)
    h = whole(h, "h", 0, _LARGEST)
    check_arity(k, h, sparse=planting is not None)
    return h


def parameters(
    problem: str,
    *,
    k: int,
    n: int | Sequence[int],
    h: int | None = None,
    d: int | None = None,
    mode: Mode = "planted",
    density: float | None = None,
    planting: Planting | None = None,
) -> Parameters:
    """Validate a point of a family, and fill in its defaults."""
    k = whole(k, "k", 0, _LARGEST)
    h = arity(problem, k, h, planting)
    parts = tuple(whole(x, "n", 1, _LARGEST) for x in (n if isinstance(n, Sequence) else [n] * k))
    if len(parts) != k:
        raise ParameterError("sizes", f"there are {len(parts)} part sizes, but k is {k}")
    density = None if density is None else float(density)
    point = Parameters(problem, parts, h, 0, mode, density, planting)
    if planting:
        return parity.completed(point, d)
    default = GENERATORS[problem].dimension
    if default:
        return replace(point, d=default(point) if d is None else whole(d, "d", 1, _LARGEST))
    if d is not None:
        raise ParameterError("d", f"{problem} has no coordinates; remove d")
    return point
