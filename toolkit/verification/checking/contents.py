"""Fill a source of given sizes. Each kind of content brings out another kind of fault.

- needle: one witness is far better than the rest, and misses YES by 0 to 3. It is often made of
  last members and misses on last coordinates, which a reduction is the most likely to lose.
- unique: a needle that answers YES, while nothing else does, so that no member may be lost.
- critical: a NO instance that turns YES if any of several coordinates, edges or clauses is lost.
- tempting: the members of one part are much better together than alone, and the other parts are
  useless. Any gadget that forces one member from each part is then under the most strain.
- mixed: each part follows a pattern of its own, such as all ones, or copies of one row.
- extreme: all parts follow one such pattern.
- far: so dense, or so sparse, that the optimum is far from YES.
- random, planted and near-miss: as the generators make them.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from random import Random

import numpy as np

from hardcover.generators import generate_source
from hardcover.problems import (
    CNF,
    KOV,
    Clique,
    DominatingSet,
    Instance,
    KHVectors,
    MaxCover,
    PartialDS,
    PartiteClique,
    SetCover,
)
from hardcover.problems.base import Bits, Witness, offsets
from hardcover.problems.vectors import Objective

MODES = ("planted", "near-miss", "random")
# The kinds that have a needle, and by how much it may miss.
_MISSES = {"planted": [0], "unique": [0], "near-miss": [1], "critical": [1], "needle": [0, 1, 2, 3]}
_PATTERNS = ("zeros", "ones", "copies", "one zero", "one one", "sparse", "even", "dense")
_DENSITIES = {"zeros": 0.0, "ones": 1.0, "sparse": 0.15, "even": 0.5, "dense": 0.85}
_OBJECTIVES: Mapping[str, Objective] = {"kh-minip": "minip", "kh-maxip": "maxip"}


@dataclass(frozen=True)
class Request:
    """What to draw. A problem without parts has one; d counts coordinates, elements or clauses."""

    problem: str
    k: int
    h: int
    parts: tuple[int, ...]
    d: int
    kind: str
    density: float | None = None
    # Whether every clause has the width h, and whether the planting is the parity family's.
    uniform: bool = False
    parity: bool = False
    # So many further coordinates count, or clauses are violated, whatever the witness.
    offset: int = 0

    def entries(self) -> int:
        """Bound the work of drawing the source."""
        if self.problem in ("clique", "hyperclique"):
            return 8 * sum(map(math.prod, combinations(self.parts, self.h)))
        if self.problem in ("plain-clique", "partial-ds", "dominating-set"):
            return 8 * math.comb(self.parts[0], self.h)
        return sum(self.parts) * self.d


@dataclass(frozen=True)
class Sample:
    """A source; the score that makes it a YES instance, if any; and a good witness, if known."""

    instance: Instance
    perfect: int | None = None
    hint: Witness | None = None


def _matrix(rows: int, columns: int, pattern: str | float, random: Random) -> Bits:
    """Return random bits of a density, or of one of the patterns."""
    numbers = np.random.default_rng(random.getrandbits(64))
    if pattern == "copies":
        return np.tile(numbers.random(columns) < 0.6, (rows, 1))
    if pattern in ("one zero", "one one"):
        holder = random.choice([numbers.integers(rows, size=columns), np.arange(columns) % rows])
        return np.asarray((np.arange(rows)[:, None] == holder) == (pattern == "one one"))
    density = _DENSITIES[pattern] if isinstance(pattern, str) else pattern
    return numbers.random((rows, columns)) < density


def _patterns(
    request: Request, count: int, ones_are_good: bool, random: Random
) -> list[str | float]:
    """Choose a pattern for each of so many matrices."""
    if request.density is not None:
        return [request.density] * count
    if request.kind in ("mixed", "tempting"):
        return [*random.choices(_PATTERNS, [1, 3, 1, 3, 1, 1, 1, 1], k=count)]
    if request.kind == "extreme":
        return [random.choice(_PATTERNS[:5])] * count
    if request.kind == "random":
        return [random.choice([0.3, 0.5, 0.7])] * count
    bad = random.choice([0.75, 0.85, 0.95, 1.0])
    if request.kind in ("unique", "critical") and ones_are_good:
        # In a large graph, even a few random edges would make a second solution.
        bad = 1 - random.random() / (2 * max(request.parts))
    return [1 - bad if ones_are_good else bad] * count


def _somewhere(size: int, random: Random) -> int:
    return random.choice([size - 1, size - 1, 0, random.randrange(size), random.randrange(size)])


def _largest(parts: Sequence[int], random: Random) -> int:
    return random.choice([part for part, size in enumerate(parts) if size == max(parts)])


def _misses(request: Request, size: int, random: Random) -> list[int]:
    """Choose the coordinates, edges or elements on which the needle fails."""
    count = random.choice(_MISSES.get(request.kind, [0]))
    return sorted({_somewhere(size, random) for _ in range(count)}) if size else []


def _generated(request: Request, random: Random) -> Sample:
    source = generate_source(
        request.problem,
        k=request.k,
        h=None if request.problem == "k-ov" else request.h,
        n=request.parts,
        d=None if "clique" in request.problem or request.parity else request.d,
        mode=request.kind,  # type: ignore[arg-type]
        density=request.density,
        seed=random.getrandbits(64),
        planting="parity" if request.parity else None,
    )
    return Sample(source.instance, source.perfect, source.witness)


def _vectors(request: Request, random: Random) -> Sample:
    if request.kind in ("planted", "near-miss"):
        return _generated(request, random)
    k, d, maximum = request.k, request.d, request.problem == "kh-maxip"
    patterns = _patterns(request, k, maximum, random)
    matrices = [_matrix(n, d, x, random) for n, x in zip(request.parts, patterns, strict=True)]
    # The coordinates fall unevenly on the parts, which brings out a missing balancing step.
    subsets = list(combinations(range(k), request.h))
    active = random.choices(random.choice([subsets, subsets, subsets[:1], subsets[-1:]]), k=d)
    needle = None
    if request.kind == "critical" and not maximum:
        _make_critical(matrices, active, random)
    elif request.kind == "tempting":
        shared = _largest(request.parts, random)
        for part, matrix in enumerate(matrices):
            owners = np.arange(len(matrix))[:, None] == np.arange(d) % len(matrix)
            matrix[:] = owners == maximum if part == shared else True
    elif request.kind in _MISSES:
        needle = _plant(request, matrices, active, random)
    if not maximum:
        matrices = [np.pad(x, ((0, 0), (request.offset, 0)), constant_values=1) for x in matrices]
        active = active[:1] * request.offset + active
    if request.problem == "k-ov":
        return Sample(KOV(tuple(matrices)), 0, needle)
    objective = _OBJECTIVES.get(request.problem, "ov")
    instance = KHVectors(tuple(matrices), np.array(active), objective)
    return Sample(instance, None if maximum else 0, needle)


def _plant(
    request: Request, matrices: list[Bits], active: list[tuple[int, ...]], random: Random
) -> Witness:
    """Give a tuple exactly one 0 on each coordinate but the misses; for maxIP, the reverse."""
    needle = tuple(_somewhere(n, random) for n in request.parts)
    misses, maximum = _misses(request, request.d, random), request.problem == "kh-maxip"
    for matrix, row in zip(matrices, needle, strict=True):
        matrix[row] = True
    needed: set[int] = set()
    for y in random.sample(range(request.d), request.d):
        if (y in misses) != maximum:
            continue
        part = random.choice(active[y])
        if request.kind == "unique" and not maximum and not needed.issuperset(active[y]):
            # The needle's member gets a coordinate on which no other vector is 0.
            part = max(set(active[y]) - needed, key=request.parts.__getitem__)
            needed.add(part)
            for matrix in matrices:
                matrix[:, y] = True
        matrices[part][needle[part], y] = False
    return needle


def _make_critical(matrices: list[Bits], active: list[tuple[int, ...]], random: Random) -> None:
    """Let each row of the largest part fail on one coordinate, as far as possible its own."""
    part = _largest(list(map(len, matrices)), random)
    n, d = matrices[part].shape
    columns = [d - 1, *random.sample(range(d), min(d, n - 1))]
    for y, parts in enumerate(active):
        if y in columns:
            active[y] = parts if part in parts else (part, *parts[1:])
            for matrix in matrices:
                matrix[:, y] = True
        elif part not in parts:
            matrices[parts[0]][:, y] = False
    matrices[part][:] = False
    matrices[part][random.sample(range(n), n), np.resize(columns, n)] = True


def _partite_clique(request: Request, random: Random) -> Sample:
    if request.kind in ("planted", "near-miss"):
        return _generated(request, random)
    parts, first = request.parts, offsets(request.parts)
    subsets = list(combinations(range(request.k), request.h))
    needle = tuple(_somewhere(n, random) for n in parts) if request.kind in _MISSES else None
    misses, edges = _misses(request, len(subsets), random), []
    for index, pattern in enumerate(_patterns(request, len(subsets), True, random)):
        sizes = [parts[part] for part in subsets[index]]
        block = _matrix(sizes[0], math.prod(sizes[1:]), pattern, random).reshape(sizes)
        if needle:
            block[tuple(needle[part] for part in subsets[index])] = index not in misses
        edges.append(np.argwhere(block) + first[list(subsets[index])])
    return Sample(PartiteClique(parts, np.concatenate(edges), request.h), 0, needle)


def _edges(request: Request, random: Random) -> set[tuple[int, ...]]:
    possible = list(combinations(range(request.parts[0]), request.h))
    (pattern,) = _patterns(request, 1, True, random)
    # Patterns of rows and columns need a second row.
    present = _matrix(2, len(possible), pattern, random)[0].tolist()
    return {edge for edge, kept in zip(possible, present, strict=True) if kept}


def _subset(request: Request, random: Random) -> Witness | None:
    """Choose the sets or vertices of the needle, if there is to be one."""
    n, k = request.parts[0], request.k
    if request.kind not in _MISSES or not 0 < k <= n:
        return None
    return tuple(random.choice([range(n - k, n), sorted(random.sample(range(n), k))]))


def _plain_clique(request: Request, random: Random) -> Sample:
    edges, needle = _edges(request, random), _subset(request, random)
    if needle:
        own = list(combinations(needle, request.h))
        edges = edges.union(own) - {own[index] for index in _misses(request, len(own), random)}
    return Sample(Clique(request.parts[0], np.array([*edges]), request.k, request.h), 0, needle)


def _domination(request: Request, random: Random) -> Sample:
    n, edges, needle = request.parts[0], _edges(request, random), _subset(request, random)
    if needle:
        misses = _misses(request, n, random)
        edges |= {(random.choice(needle), v) for v in range(n) if v not in misses}
    if request.problem == "dominating-set":
        return Sample(DominatingSet(n, np.array([*edges])))
    return Sample(PartialDS(n, np.array([*edges]), request.k), n, needle)


def _cover(request: Request, random: Random) -> Sample:
    n, u, needle = request.parts[0], request.d, _subset(request, random)
    matrix = _matrix(n, u, _patterns(request, 1, True, random)[0], random)
    if needle:
        matrix[random.choices(needle, k=u), range(u)] = True
        matrix[np.ix_(np.array(needle), np.array(_misses(request, u, random), int))] = False
    elements = [np.flatnonzero(column).tolist() for column in matrix.T]
    if request.problem == "set-cover":
        held = [holders or [_somewhere(n, random)] for holders in elements]
        return Sample(SetCover.from_cover(MaxCover.from_elements(held, n, 0)))
    weights = random.choices(random.choice([[1], [1, 1, 2], [1, 2, 3, 20]]), k=u)
    return Sample(MaxCover.from_elements(elements, n, request.k, weights), sum(weights), needle)


def _formula(request: Request, random: Random) -> Sample:
    n, kind = request.parts[0], request.kind
    widest = min(request.h, n)
    values = tuple(random.choices((0, 1), k=n))
    variables = range(1, n + 1)
    if kind in ("far", "extreme"):
        variables = variables[-random.randint(widest, n) :]

    def clause() -> tuple[int, ...]:
        width = widest if request.uniform or kind == "random" else random.randint(1, widest)
        literals = [random.choice([-x, x]) for x in random.sample(variables, width)]
        if kind in _MISSES:
            x = abs(literals.pop())
            literals.insert(random.randrange(width), x if values[x - 1] else -x)
        elif kind == "mixed" and not request.uniform and width > 1 and random.random() < 0.2:
            literals[-1] = -literals[0]
        return tuple(literals)

    def contradiction() -> list[tuple[int, ...]]:
        """Every assignment violates exactly one of all the clauses on some variables."""
        return list(product(*((x, -x) for x in clause())))

    clauses = [clause() for _ in range(request.d)]
    if kind == "extreme":
        clauses = random.choice([clauses[:1] * request.d, [tuple(map(abs, c)) for c in clauses]])
    elif kind == "needle":
        for index in _misses(request, request.d, random):
            clauses[index] = tuple(
                -abs(x) if values[abs(x) - 1] else abs(x) for x in clauses[index]
            )
    elif kind == "unique" and not request.uniform and request.d >= n:
        clauses[:n] = [(x if values[x - 1] else -x,) for x in variables]
        if widest > 1 and request.d >= n + 2:
            clauses[-2:] = (n, -n), (-n, n)
        if request.d > n:
            # One literal of a widest clause decides the answer.
            false = [-x if values[x - 1] else x for x in random.sample(variables, widest)]
            false[_somewhere(widest, random)] *= -1
            clauses[n] = tuple(false)
        random.shuffle(clauses)
    elif kind in ("near-miss", "critical"):
        signed = contradiction()
        clauses[-len(signed) :] = signed
        clauses[:-1] = random.sample(clauses[:-1], len(clauses) - 1)
    for _ in range(request.offset):
        clauses[:0] = contradiction()
    return Sample(CNF(n, tuple(clauses)), 0, values)


CONTENTS: Mapping[str, Callable[[Request, Random], Sample]] = {
    "clique": _partite_clique,
    "hyperclique": _partite_clique,
    "k-ov": _vectors,
    "kh-ov": _vectors,
    "kh-minip": _vectors,
    "kh-maxip": _vectors,
    "cnf": _formula,
    "plain-clique": _plain_clique,
    "max-cover": _cover,
    "set-cover": _cover,
    "partial-ds": _domination,
    "dominating-set": _domination,
}
