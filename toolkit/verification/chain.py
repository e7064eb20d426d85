"""Check a whole reduction: each step, and then the finished instance against the source."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from hardcover.problems.base import Witness
from hardcover.problems.covering import Covering
from hardcover.problems.vectors import VectorInstance
from hardcover.reductions import Reduced, ValueMap
from hardcover.reductions.interface import joined
from hardcover.reductions.values import reaches
from hardcover.verification import identities, oracle, structure
from hardcover.verification.lemmas import check_claims
from hardcover.verification.results import ONE_FROM_EACH_PART, Check, Finding, Refuted, attempt
from hardcover.verification.witness_maps import check_maps, map_claim

Parts = Sequence[Sequence[int]]


def check_chain(reduced: Reduced, optimal: Witness | None) -> Iterator[Check]:
    """Yield the checks of every step, and of their composition. `optimal` is a source optimum."""
    best = optimal
    for place, step in enumerate(reduced.steps):
        if _maps_apply(step, best):
            yield attempt(step.name, map_claim(step), check_maps, step, best)
        yield from check_claims(step)
        if step.parts:
            yield attempt(step.name, ONE_FROM_EACH_PART, _parts_hold, reduced, place, optimal)
        try:
            best = None if best is None else tuple(step.forward(best))
        except Exception:
            best = None  # The check of the step's own maps has reported this.
    if len(reduced.steps) > 1:
        claim = "value map" if isinstance(reduced.value_map, ValueMap) else "threshold"
        yield attempt("chain", claim, _all_tuples, reduced, optimal)


def _maps_apply(step: Reduced, optimal: Witness | None) -> bool:
    """A threshold claims nothing about the witnesses of a NO instance."""
    if isinstance(step.value_map, ValueMap) or optimal is None:
        return True
    return reaches(step.source.score(optimal), step.value_map.source, step.source.sense)


def _finished_parts(reduced: Reduced, place: int) -> Parts:
    """Return the parts of one step in the ids of the chain's target. Later steps only rename."""
    parts: Parts = reduced.steps[place].parts
    for step in reduced.steps[place + 1 :]:
        parts = [[step.forward((member,))[0] for member in part] for part in parts]
    return parts


def _renamed_after(reduced: Reduced, place: int) -> bool:
    later = reduced.steps[place + 1 :]
    return all(step.reduction and step.reduction.role == "rename" for step in later)


def _parts_hold(reduced: Reduced, place: int, optimal: Witness | None) -> Finding:
    """Check a step's parts on the finished instance, so that the proof trusts no later step."""
    if _renamed_after(reduced, place):
        whole = replace(reduced, parts=tuple(_finished_parts(reduced, place)))
    else:
        whole = joined(reduced.steps[: place + 1])
    listed = oracle.all_optima(whole.target)
    return structure.one_from_each_part(whole, optimal, listed[1] if listed else None)


def _all_tuples(reduced: Reduced, optimal: Witness | None) -> Finding:
    """Send witnesses through the chain; where they are too many, test one identity for all."""
    exact = isinstance(reduced.value_map, ValueMap)
    found: Finding = "skipped", "a NO instance whose optimum only a solver can tell"
    if _maps_apply(reduced, optimal):
        found = check_maps(reduced, optimal)
    if exact and found[0] == "exhaustive":
        return found
    for start, step in enumerate(reduced.steps):
        if isinstance(step.source, VectorInstance):
            if not _identity_holds(joined(reduced.steps[start:]), step.source):
                break
            if start > 0:
                return "sampled", f"all tuples, but only from the step {step.name} on"
            if exact or (optimal is not None and reduced.target_optimum(optimal) is not None):
                return "certified", "an identity holds for all tuples"
            break
    return found


def _identity_holds(reduced: Reduced, source: VectorInstance) -> bool:
    """Test what each choice of one from each part leaves uncovered, or say that we cannot.

    Under a value map, the claim itself says how much that is. Under a threshold for a minimum
    cover, it suffices that it is the inner product from which the cover was built.
    """
    steps = reduced.steps
    place = next((place for place, step in enumerate(steps) if step.parts), None)
    if place is None or not _renamed_after(reduced, place):
        return False
    parts = _finished_parts(reduced, place)
    if tuple(map(len, parts)) != source.parts:
        return False
    target = cast(Covering, reduced.target)
    if isinstance(reduced.value_map, ValueMap):
        missing = reduced.value_map.then(ValueMap(-1, target.universe_size()))
    else:
        missing = cast(ValueMap, joined(steps[:place]).value_map) if place else ValueMap()
    cover = target.to_cover()
    agree = all(
        identities.uncovered(cover, parts, point)
        == missing(identities.inner_product(source, point)) % point.prime
        for point in identities.points(source.parts)
    )
    if not agree and isinstance(reduced.value_map, ValueMap) and _in_order(reduced, parts):
        raise Refuted(
            f"some choice of one from each part does not score as {reduced.value_map} says"
        )
    return agree


def _in_order(reduced: Reduced, parts: Parts) -> bool:
    """Whether `forward` takes member j of each part to the j-th id of that part."""
    for j in range(max(map(len, parts))):
        rows = tuple(min(j, len(part) - 1) for part in parts)
        ids = {part[row] for part, row in zip(parts, rows, strict=True)}
        if ids != set(reduced.forward(rows)):
            return False
    return True
