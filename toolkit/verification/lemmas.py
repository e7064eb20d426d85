"""Check the claims of one step of a reduction, whoever wrote it."""

import math
import random
from collections.abc import Iterator, Sequence
from itertools import combinations

from hardcover.problems import KHVectors, Shape, WitnessError
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced, ValueMap, products
from hardcover.verification import oracle
from hardcover.verification.results import Check, Finding, Refuted, attempt, require
from hardcover.verification.structure import one_a_part

_TABLE_WORK = 500_000_000
_SAMPLES = 100


def check_step(step: Reduced, optimal: Witness | None = None) -> Iterator[Check]:
    """Yield a check for each claim that the step makes. `optimal` is an optimum of its source."""
    name, source, target = step.name, step.source, step.target
    vectors = isinstance(source, KHVectors) and isinstance(target, KHVectors)
    claim = "inner products unchanged" if vectors and step.value_map == ValueMap() else "value map"
    yield attempt(name, claim, value_map, step)
    if isinstance(target, KHVectors):
        if step.details.get("balanced"):
            yield attempt(name, "balanced", _balanced, target)
        for r, constant in enumerate(target.regularity, 1):
            if constant is not None:
                yield attempt(name, f"{r}-regular", _regular, target, r)
        if isinstance(source, KHVectors) and "keeps_from" in step.details:
            first = step.details["keeps_from"]
            yield attempt(name, "higher products kept", _kept, source, target, first)
    if step.reduction and step.reduction.predict:
        yield attempt(name, "sizes", _sizes, step, False)
        if any(key.startswith("max_") for key in target.shape().sizes):
            yield attempt(name, "degree and frequency bounds", _sizes, step, True)
    if step.parts:
        yield attempt(name, "one a part in every optimum", one_a_part, step, optimal)


def value_map(reduced: Reduced) -> Finding:
    """Every witness scores as the value map says, and comes back with its own score."""
    source, target = reduced.source, reduced.target
    require(
        (reduced.value_map.scale > 0) == (source.sense == target.sense),
        f"the map {reduced.value_map} takes the source's best values to the target's worst",
    )
    witnesses, count, complete = oracle.witnesses(source, oracle.affordable(source, target))
    for witness in witnesses:
        value, image = source.score(witness), tuple(reduced.forward(witness))
        try:
            found = target.score(image)
        except WitnessError as error:
            raise Refuted(f"the witness {witness} maps to {image}, where {error}") from None
        if found != reduced.value_map(value):
            raise Refuted(
                f"the witness {witness} scores {value}, which should map to "
                f"{reduced.value_map(value)}, but its image {image} scores {found}"
            )
        back = tuple(reduced.backward(image))
        if back != witness and source.score(back) != value:
            raise Refuted(f"the witness {witness} comes back as {back}, with another score")
    return "exhaustive" if complete else "sampled", f"{count:,} witnesses"


def within(actual: Shape, predicted: Shape, keys: Sequence[str]) -> Finding:
    """The given sizes keep to their prediction."""
    require(actual.k == predicted.k, f"k is {actual.k}, but {predicted.k} was predicted")
    for key in keys:
        size, bound = actual.sizes[key], predicted.sizes[key]
        require(size <= bound, f"{key} is {size:,}, above the predicted {bound:,}")
    if not keys:
        return "skipped", "nothing is predicted"
    return "exhaustive", ", ".join(f"{k} {actual.sizes[k]} ≤ {predicted.sizes[k]}" for k in keys)


def _sizes(step: Reduced, degrees: bool) -> Finding:
    assert step.reduction and step.reduction.predict
    predicted = step.reduction.predict(step.source.shape())
    keys = [key for key in predicted.sizes if key.startswith("max_") == degrees]
    return within(step.target.shape(), predicted, keys)


def _balanced(vectors: KHVectors) -> Finding:
    subsets = combinations(range(vectors.k), vectors.h)
    rows = [tuple(row) for row in vectors.active.tolist()]
    loads = dict.fromkeys(subsets, 0)
    for row in rows:
        loads[row] += 1
    low, high = min(loads.values()), max(loads.values())
    require(low == high, f"subsets of parts have from {low} to {high} coordinates")
    return "exhaustive", f"{low} coordinates on each subset"


def _tabulable(vectors: KHVectors, r: int) -> bool:
    tuples = math.prod(sorted(vectors.parts)[-r:]) * math.comb(vectors.k, r)
    return tuples * (vectors.d // 4 + 1000) <= _TABLE_WORK


def _sample(vectors: KHVectors, r: int) -> Iterator[dict[int, int]]:
    draw = random.Random(0)
    for _ in range(max(min(_SAMPLES, 10**7 // (vectors.d + 1)), 8)):
        yield {i: draw.randrange(vectors.parts[i]) for i in draw.sample(range(vectors.k), r)}


def _regular(vectors: KHVectors, r: int) -> Finding:
    constant = vectors.regularity[r - 1]
    if not _tabulable(vectors, r):
        for rows in _sample(vectors, r):
            found = vectors.product(rows)
            require(
                found == constant, f"the vectors {rows} have the product {found}, not {constant}"
            )
        return "sampled", f"R{r} = {constant}"
    for parts in combinations(range(vectors.k), r):
        values = sorted(set(products(vectors, parts).ravel().tolist()))
        require(
            values == [constant], f"the parts {parts} have the products {values}, not {constant}"
        )
    return "exhaustive", f"R{r} = {constant}"


def _kept(source: KHVectors, target: KHVectors, first: int) -> Finding:
    complete = True
    for r in range(first, source.h + 1):
        if _tabulable(target, r):
            for parts in combinations(range(source.k), r):
                same = (products(source, parts) == products(target, parts)).all()
                require(same, f"a product of the parts {parts} has changed")
        else:
            complete = False
            for rows in _sample(target, r):
                same = source.product(rows) == target.product(rows)
                require(same, f"the product of the vectors {rows} has changed")
    return "exhaustive" if complete else "sampled", f"r = {first} to {source.h}"
