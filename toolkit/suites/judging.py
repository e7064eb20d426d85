"""Score an outside solver's answer against the key, and map it back to the source."""

import os
from dataclasses import dataclass, replace
from typing import Literal

from hardcover.formats import Answer, read_answer
from hardcover.problems import MaxCover, PartialDS, PartiteClique, WitnessError
from hardcover.problems.base import offsets
from hardcover.suites.manifest import Entry, read_manifest
from hardcover.suites.reading import load_instance, rebuild, source_labels

Outcome = Literal["optimal", "suboptimal", "false-claim", "wrong", "beats-key"]


@dataclass(frozen=True)
class Verdict:
    """`value` is the answer's own score; it is None if the answer is not a solution at all.

    "wrong" is an infeasible answer, or one that claims more than it scores. "false-claim" is a
    suboptimal one that claims to be optimal, or a bound below the optimum. `source_witness` gives
    vertices as the source file names them, and vectors by their position in their part, from 1.
    """

    outcome: Outcome
    value: int | None
    optimum: int
    reason: str
    source_value: int | None = None
    source_witness: tuple[int | str, ...] | None = None


def judge(instance: MaxCover | PartialDS, optimum: int, answer: Answer) -> Verdict:
    """Score an answer on the instance itself, and hold its claims against that."""
    try:
        value = instance.score(answer.witness)
    except WitnessError as error:
        return Verdict("wrong", None, optimum, str(error))
    claimed = answer.claimed_value
    if answer.claimed_cost is not None:
        # The cost of every model includes the elements that no set holds.
        total = int(instance.weights.sum()) if isinstance(instance, MaxCover) else instance.n
        claimed = total - answer.claimed_cost
    if value > optimum:
        reason = f"it covers {value}, more than the key's {optimum}; run `hardcover verify`"
        return Verdict("beats-key", value, optimum, reason)
    if claimed is not None and claimed > value:
        return Verdict("wrong", value, optimum, f"it claims to cover {claimed}, but covers {value}")
    short = f"{optimum - value} below the optimum of {optimum}"
    reason = f"it covers {value}, which is {short if value < optimum else 'the optimum'}"
    if answer.claims_optimal and value < optimum:
        return Verdict("false-claim", value, optimum, f"{reason}, yet claims to be optimal")
    if answer.claimed_bound is not None and answer.claimed_bound < optimum:
        reason += f", yet claims that none covers more than {answer.claimed_bound}"
        return Verdict("false-claim", value, optimum, reason)
    return Verdict("suboptimal" if value < optimum else "optimal", value, optimum, reason)


def check_answer(
    folder: str | os.PathLike[str],
    instance: str,
    solution: str | os.PathLike[str],
    format: str | None = None,
) -> Verdict:
    """Judge the solution file for the instance of a generated folder with this id or file name."""
    entry = read_manifest(folder).find(instance)
    target = load_instance(folder, entry)
    try:
        answer = read_answer(solution, target.n, entry.k, format)
    except WitnessError as error:
        return Verdict("wrong", None, entry.optimum, str(error))
    verdict = judge(target, entry.optimum, answer)
    if verdict.value is None or entry.recipe is None:
        return verdict
    return _mapped_back(verdict, folder, entry, answer)


def _mapped_back(
    verdict: Verdict, folder: str | os.PathLike[str], entry: Entry, answer: Answer
) -> Verdict:
    source, reduced = rebuild(folder, entry)
    try:
        witness = reduced.backward(answer.witness)
    except WitnessError:
        why = "it does not take one set from each part, so it stands for no tuple of the source"
        return replace(verdict, reason=f"{verdict.reason}; {why}")
    value = source.instance.score(witness)
    if reduced.value_map(value) != verdict.value:
        why = "the file does not match its recipe, so the answer was not mapped back"
        return replace(verdict, reason=f"{verdict.reason}; {why}")
    labels = source_labels(folder, entry)
    ids = list(witness)
    if isinstance(source.instance, PartiteClique):
        ids = (offsets(source.instance.parts)[:-1] + witness).tolist()
    named = labels is not None and entry.recipe and entry.recipe.source.problem.endswith("clique")
    shown = tuple(labels[x] if labels and named else x + 1 for x in ids)
    return replace(verdict, source_value=value, source_witness=shown)
