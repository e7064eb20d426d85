"""The table of generators, and the functions that generate and estimate through it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from types import MappingProxyType

from hardcover.generators import formulas, graphs, parity, vectors
from hardcover.generators.dial import dialled
from hardcover.generators.parameters import (
    MAX_K,
    Mode,
    ParameterError,
    Parameters,
    Planting,
    Source,
    check_arity,
    check_k,
)
from hardcover.generators.randomness import Random
from hardcover.problems import Shape
from hardcover.problems.base import whole
from hardcover.problems.errors import suggest

_LARGEST = 10**18


@dataclass(frozen=True)
class Generator:
    """One row of the table.

    Parameters
    ----------
    summary : str
        One line for `hardcover list generators`.
    build : callable
        From the parameters and a stream of draws to a Source.
    predict : callable
        From the parameters to bounds on that source's shape.
    arity : callable or None
        From k to h, where the problem fixes it.
    dimension : callable or None
        From the parameters to the default d, where the problem has coordinates or clauses.
    estimate : callable
        From the parameters to log₂ of the steps of each attack.
    """

    summary: str
    build: Callable[[Parameters, Random], Source]
    predict: Callable[[Parameters], Shape]
    arity: Callable[[int], int] | None = None
    dimension: Callable[[Parameters], int] | None = None
    estimate: Callable[[Parameters], dict[str, float]] = lambda _parameters: {}


def _graphs(summary: str, arity: Callable[[int], int] | None = None) -> Generator:
    return Generator(summary, graphs.build, graphs.predict, arity, None, graphs.estimate)


def _vectors(summary: str, arity: Callable[[int], int] | None = None) -> Generator:
    dimension = vectors.default_dimension
    return Generator(summary, vectors.build, vectors.predict, arity, dimension, vectors.estimate)


GENERATORS: Mapping[str, Generator] = MappingProxyType(
    {
        "clique": _graphs("k-partite graph", lambda _k: 2),
        "hyperclique": _graphs("k-partite h-uniform hypergraph"),
        "k-ov": _vectors("k sets of vectors: is a tuple orthogonal?", lambda k: k),
        "kh-ov": _vectors("the same with h active parts per coordinate"),
        "kh-minip": _vectors("smallest inner product, h active parts per coordinate"),
        "kh-maxip": _vectors("largest inner product, h active parts per coordinate"),
        "cnf": Generator(
            "formula with h literals per clause, split into k parts",
            formulas.build,
            formulas.predict,
            dimension=formulas.default_clauses,
        ),
    }
)


def generate_source(
    problem: str,
    *,
    k: int | None = None,
    n: int | Sequence[int] | None = None,
    seed: int,
    h: int | None = None,
    d: int | None = None,
    mode: Mode = "planted",
    density: float | None = None,
    planting: Planting | None = None,
    work: float | None = None,
    variables: int | None = None,
    clauses: int | None = None,
) -> Source:
    """Generate a source instance, with a proved optimum unless the mode is "random".

    Parameters
    ----------
    problem : str
        A key of GENERATORS.
    k : int or None
        The number of parts. Only `work` or a formula can do without it.
    n : int, sequence of int, or None
        The members per part, or one size for each part. Only `work` or `variables` replaces it.
    seed : int
        The same seed gives the same instance on every machine.
    h : int or None
        The parts active in a coordinate, the size of an edge, or the width of a clause. By default
        3, or 4 with the parity planting.
    d : int or None
        The coordinates of a vector. By default, enough to hide the planting.
    mode : {"planted", "near-miss", "random"}
        Whether the optimum is perfect, one short of that, or unknown.
    density : float or None
        The share of edges or of ones. By default, one chance optimum is expected.
    planting : {"parity", "twin"} or None
        With "parity", "kh-ov" stays hard for a solver that knows the construction. With "twin",
        a planted instance of any problem has the shape of a near miss.
    work : float or None
        Choose the k and n left out, so that the cheapest known attack takes 2^work steps. It
        implies the parity planting.
    variables : int or None
        The variables of a formula.
    clauses : int or None
        The clauses of a formula. By default, about half of all such formulas are satisfiable.

    Returns
    -------
    Source
        The instance, with its witness and certificate.

    Raises
    ------
    InputError
        If the parameters do not go together.

    Examples
    --------
    >>> source = generate_source("kh-ov", k=4, h=3, n=5, mode="near-miss", seed=0)
    >>> source.instance.score(source.witness), source.certificate.check(source.instance)
    (1, 1)
    """
    point = parameters(
        problem,
        k=k,
        n=n,
        h=h,
        d=d,
        mode=mode,
        density=density,
        planting=planting,
        work=work,
        variables=variables,
        clauses=clauses,
    )
    return GENERATORS[problem].build(point, Random(seed))


def estimate_work(point: Parameters) -> dict[str, float]:
    """Estimate the attacks that we know, without building the instance.

    Parameters
    ----------
    point : Parameters
        A generated source, such as `task.recipe.source.parameters` for a task of `plan`.

    Returns
    -------
    dict
        From an attack's name to log₂ of its steps to find an optimum. A step costs about as much
        as one node of a search. The dict is empty where no estimate applies.

    Examples
    --------
    >>> estimate_work(parameters("kh-ov", k=64, n=8, planting="parity"))["linear-algebra-search"]
    51.4
    """
    return GENERATORS[point.problem].estimate(point)


def _generator(problem: str) -> Generator:
    if problem not in GENERATORS:
        raise ParameterError(
            "problem", f"unknown source problem '{problem}'; {suggest(problem, GENERATORS)}"
        )
    return GENERATORS[problem]


def arity(problem: str, k: int, h: int | None, planting: Planting | None = None) -> int:
    """Return the problem's h: the one it fixes, the one given, or else the default."""
    fixed = _generator(problem).arity
    if fixed and h not in (None, fixed(k)):
        raise ParameterError("h", f"{problem} has h = {fixed(k)}, not {h}; remove h")
    if problem == "cnf":
        return 3 if h is None else whole(h, "h", 0, _LARGEST)
    if fixed:
        h = fixed(k)
    elif h is None:
        h = min(parity.DEFAULT_H if planting == "parity" else 3, k)
    h = whole(h, "h", 0, _LARGEST)
    check_arity(k, h, sparse=planting == "parity")
    return h


def parameters(
    problem: str,
    *,
    k: int | None = None,
    n: int | Sequence[int] | None = None,
    h: int | None = None,
    d: int | None = None,
    mode: Mode = "planted",
    density: float | None = None,
    planting: Planting | None = None,
    work: float | None = None,
    variables: int | None = None,
    clauses: int | None = None,
) -> Parameters:
    """Validate a point of a family, and fill in its defaults; see generate_source."""
    generator = _generator(problem)
    if k is None and isinstance(n, Sequence):
        k = len(n)
    if k is not None:
        k = check_k(whole(k, "k", 0, _LARGEST))
    if problem == "cnf":
        k = k or 2
        n, d = formulas.sizes(k, n, d, variables, clauses)
    elif variables is not None or clauses is not None:
        key = "clauses" if variables is None else "variables"
        raise ParameterError(key, f"only cnf has {key}, and {problem} does not; remove {key}")
    if work is not None:
        if problem != "kh-ov":
            message = f"work chooses sizes for kh-ov only, not for {problem}; remove work"
            raise ParameterError("work", message)
        planting = planting or "parity"
        if planting != "parity":
            raise ParameterError("planting", "work implies the parity planting; remove planting")
        h = arity(problem, k or MAX_K, h, planting)
        k, n = _dialled(work, k, n, h)
    if k is None:
        raise ParameterError("k", "the key 'k' is missing; add the number of parts")
    if n is None:
        raise ParameterError("n", "the key 'n' is missing; add the size of a part")

    h = arity(problem, k, h, planting)
    parts = tuple(whole(x, "n", 1, _LARGEST) for x in (n if isinstance(n, Sequence) else [n] * k))
    if len(parts) != k:
        raise ParameterError("sizes", f"there are {len(parts)} part sizes, but k is {k}")
    density = None if density is None else float(density)
    point = Parameters(problem, parts, h, 0, mode, density, planting)
    if planting == "parity":
        return parity.completed(point, d)
    if generator.dimension is None:
        if d is not None:
            raise ParameterError("d", f"{problem} has no coordinates; remove d")
        return point
    if problem == "cnf":
        formulas.check(point, d)
    return replace(point, d=generator.dimension(point) if d is None else whole(d, "d", 1, _LARGEST))


def _dialled(work: float, k: int | None, n: int | Sequence[int] | None, h: int) -> tuple[int, int]:
    if not isinstance(work, Real) or not 0 < work < math.inf:
        raise ParameterError("work", f"work must be a number above 0, not {work!r}")
    # Whatever is given must suit the family before anything is estimated for it.
    point = parameters("kh-ov", k=k or MAX_K, n=2 if n is None else n, h=h, planting="parity")
    return dialled(work, h, k, None if n is None else point.parts[0])
