"""Score an outside solver's answer against the key, and map it back to the source."""

import os
from dataclasses import dataclass, replace
from typing import Literal

from hardcover.formats import Answer, read_answer
from hardcover.formats.answers.answer import Unsatisfiable
from hardcover.problems import InputError, Instance, WitnessError
from hardcover.problems.base import Witness
from hardcover.problems.cover import Covering
from hardcover.reductions.values import reaches
from hardcover.suites.manifest import Entry, read_manifest
from hardcover.suites.reading import load_instance, rebuild, source_labels

Outcome = Literal["optimal", "suboptimal", "false-claim", "wrong", "beats-key"]

# The relative gap at which HiGHS, Gurobi and CPLEX call a solution optimal, unless told otherwise.
USUAL_GAP = 1e-4
# A MIP solver's variables may be this far from 0 or 1, and its objective is their weighted sum.
_INTEGRALITY = 1e-6


@dataclass(frozen=True)
class Verdict:
    """What an answer is worth.

    Parameters
    ----------
    outcome : str
        "optimal" or "suboptimal"; "wrong" for an infeasible answer, or one that claims a better
        score than it has; "false-claim" for a suboptimal one that claims to be optimal, or a bound
        that the optimum beats; "beats-key" for one that is better than the key's optimum.
    value : int or None
        The answer's own score. None if it is infeasible, or only says that there is no solution.
    optimum : int
        The key's optimum.
    reason : str
        The outcome, in words.
    source_value : int, optional
        The score of `source_witness` in the source.
    source_witness : tuple, optional
        What the answer stands for in the source: vertices as the source's file names them, vectors
        by their position in their part, from 1, or a formula's assignment as literals.
    """

    outcome: Outcome
    value: int | None
    optimum: int
    reason: str
    source_value: int | None = None
    source_witness: tuple[int | str, ...] | None = None


def threshold_of(entry: Entry) -> int:
    """Return the value that the entry's `cnf` model asks for."""
    return entry.optimum if entry.threshold is None else entry.threshold


def most_chosen(instance: Covering, entry: Entry) -> int | None:
    """Return the k for reading an answer, which a minimum cover does not have."""
    return entry.k if instance.sense == "max" else None


def judge(instance: Covering, optimum: int, answer: Answer) -> Verdict:
    """Score an answer on the instance itself, and hold its claims against that.

    Raise InputError for an infeasible point that the solver never called a solution.
    """
    sense = instance.sense
    try:
        value = instance.score(answer.witness)
    except WitnessError as error:
        if answer.provisional:
            raise InputError(f"the solver was stopped before it had a solution: {error}") from None
        return Verdict("wrong", None, optimum, str(error))
    scores = f"covers {value}" if sense == "max" else f"has size {value}"
    if not reaches(optimum, value, sense):
        better = "more" if sense == "max" else "less"
        reason = f"it {scores}, {better} than the key's {optimum}; run `hardcover verify`"
        return Verdict("beats-key", value, optimum, reason)
    claimed = _claimed_score(instance, answer)
    noise = 0 if answer.objective is None else _INTEGRALITY * instance.universe_size()
    if claimed is not None and not reaches(value, claimed, sense) and abs(claimed - value) > noise:
        claim = f"to cover {claimed}" if sense == "max" else f"the size {claimed}"
        return Verdict("wrong", value, optimum, f"it claims {claim}, but {scores}")
    side = "below" if sense == "max" else "above"
    place = f"{abs(optimum - value)} {side} the optimum of {optimum}"
    reason = f"it {scores}, which is {'the optimum' if value == optimum else place}"
    if answer.claims_optimal and value != optimum:
        reason += f", yet claims to be optimal{_likely_cause(instance, optimum, value, answer)}"
        return Verdict("false-claim", value, optimum, reason)
    if answer.claimed_bound is not None and not reaches(answer.claimed_bound, optimum, sense):
        none = "none covers more" if sense == "max" else "no cover is smaller"
        reason += f", yet claims that {none} than {answer.claimed_bound}"
        return Verdict("false-claim", value, optimum, reason)
    return Verdict("optimal" if value == optimum else "suboptimal", value, optimum, reason)


def _claimed_score(instance: Covering, answer: Answer) -> int | None:
    if instance.sense == "min":
        # A MIP solver that is given the cnf model has no objective, and calls it 0.
        sizes = answer.claimed_cost, answer.claimed_value, answer.objective or None
        return next((size for size in sizes if size is not None), None)
    if answer.claimed_cost is None:
        return answer.claimed_value
    # The cost of every model includes the elements that no set holds.
    return instance.universe_size() - answer.claimed_cost


def minimised_the_coverage(instance: Covering, answer: Answer) -> bool:
    """Say whether this is what a program answers that ignores the MPS section OBJSENSE."""
    nothing = answer.claimed_value == 0 or not answer.witness
    return instance.sense == "max" and answer.claims_optimal and answer.objective == 0 and nothing


def _likely_cause(instance: Covering, optimum: int, value: int, answer: Answer) -> str:
    """Name the setting, if any, under which a sound solver makes this false claim."""
    if minimised_the_coverage(instance, answer):
        return "; a solver that ignores OBJSENSE, as CBC does, needs the format mps-min or lp"
    if abs(optimum - value) <= USUAL_GAP * max(optimum, value, answer.claimed_cost or 0):
        return (
            "; the miss is within the relative gap of 0.01% that MIP solvers take as their "
            "tolerance, so set that to 0: mip_rel_gap=0 in HiGHS, MIPGap=0 in Gurobi"
        )
    return ""


def judge_unsatisfiable(instance: Covering, entry: Entry) -> Verdict:
    """Judge a SAT solver's word that the `cnf` model has no solution."""
    threshold = threshold_of(entry)
    said = f"it says that {threshold} is out of reach"
    if reaches(entry.optimum, threshold, instance.sense):
        return Verdict("wrong", None, entry.optimum, f"{said}, but the optimum is {entry.optimum}")
    return Verdict("optimal", None, entry.optimum, f"{said}, which is right")


def check_answer(
    folder: str | os.PathLike[str],
    instance: str,
    solution: str | os.PathLike[str],
    format: str | None = None,
) -> Verdict:
    """Judge a solver's answer to one instance of a generated folder.

    Parameters
    ----------
    folder : str or path
        What `generate` wrote.
    instance : str
        The instance's id, the name of one of its files, or a part of the id that is unique.
    solution : str or path
        The file with the answer, or "-" for standard input. UNSAT is taken as an answer to the
        `cnf` model.
    format : str, optional
        A key of `ANSWER_FORMATS`. By default the content decides.

    Returns
    -------
    Verdict
        The outcome, and what the answer stands for in the source.

    Raises
    ------
    InputError
        If there is no such instance, or the file holds no answer that is recognised.
    CheckError
        If the instance's files differ from the manifest.
    """
    entry = read_manifest(folder).find(instance)
    target = load_instance(folder, entry)
    try:
        answer = read_answer(solution, target.n, most_chosen(target, entry), format)
    except Unsatisfiable:
        return judge_unsatisfiable(target, entry)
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
    if _score_or_none(reduced.target, answer.witness) != verdict.value:
        why = "the file does not match its recipe, so the answer was not mapped back"
        return replace(verdict, reason=f"{verdict.reason}; {why}")
    try:
        witness = reduced.backward(answer.witness)
    except WitnessError:
        why = "it does not take exactly one from each part, so it stands for nothing in the source"
        return replace(verdict, reason=f"{verdict.reason}; {why}")
    shown = tuple(source.instance.in_file_ids(witness, source_labels(folder, entry)))
    return replace(verdict, source_value=source.instance.score(witness), source_witness=shown)


def _score_or_none(instance: Instance, witness: Witness) -> int | None:
    try:
        return instance.score(witness)
    except WitnessError:
        return None
