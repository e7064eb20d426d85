"""Search for a counterexample to a reduction: ours or a researcher's own."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from hardcover.problems import InputError, Instance
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced, Reduction
from hardcover.reductions.interface import joined
from hardcover.solvers import solve
from hardcover.verification import oracle
from hardcover.verification.checking import families
from hardcover.verification.checking.families import SourceFamily
from hardcover.verification.checking.shrinking import as_code, shrink
from hardcover.verification.end_to_end import check_chain
from hardcover.verification.results import Check, Finding, attempt, require

_SECONDS = 5


@dataclass(frozen=True)
class Counterexample:
    """A source on which `check` fails. `code` builds it again."""

    source: Instance
    check: Check

    @property
    def code(self) -> str:
        return as_code(self.source)

    def __str__(self) -> str:
        check = self.check
        return f"{check.lemma}: '{check.claim}' fails on\n  {self.code}\n{check.detail}"


@dataclass(frozen=True, repr=False)
class ReductionReport:
    """`answers` counts the sources tried: "YES", "NO", "other" (no threshold) and "refused".

    `coverage` counts, for each lemma and claim, how often each method checked it. `refusal` is the
    reason given for the first source that was refused.
    """

    counterexample: Counterexample | None
    answers: Mapping[str, int]
    coverage: Mapping[tuple[str, str], Mapping[str, int]]
    refusal: str | None = None

    @property
    def ok(self) -> bool:
        """Whether something was checked, and nothing failed."""
        return self.counterexample is None and bool(self.coverage)

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        if self.counterexample:
            return str(self.counterexample)
        verdict = "no counterexample among" if self.coverage else "nothing was checked on"
        lines = [f"{verdict} the sources: {_listed(self.answers) or 'none'}"]
        lines += [f"  the first refusal: {self.refusal}"] if self.refusal else []
        lines += [f"  {a}: {b}: {_listed(counts)}" for (a, b), counts in self.coverage.items()]
        lines += [f"no {x} instance was tried" for x in ("YES", "NO") if x not in self.answers]
        return "\n".join(lines)


def check_reduction(
    reduction: Reduction | Callable[[Any], Reduced],
    family: SourceFamily,
    *,
    trials: int = 150,
    seed: int = 0,
) -> ReductionReport:
    """Try a reduction on small sources, and return a shrunk counterexample or what was covered.

    `family` is a problem's name; or a mapping with `problem` and any of k, h, n, d, mode and
    density, each a value or a list; or a function from a seed to an instance; or instances. The
    first step may refuse a source that it does not take, by raising InputError.

    >>> from hardcover.reductions import complement
    >>> check_reduction(complement(), "kh-minip", trials=10).ok
    True
    """
    if not isinstance(reduction, Reduction):
        name = getattr(reduction, "__name__", "reduction")
        if getattr(reduction, "__annotations__", {}).get("return") in (Reduction, "Reduction"):
            raise InputError(f"{name} makes a reduction; call it, as in {name}()")
        reduction = Reduction(name, reduction)
    refusal = None
    answers: Counter[str] = Counter()
    coverage: dict[tuple[str, str], Counter[str]] = {}
    for source, perfect in islice(families.trials(family, seed), trials):
        optimum = _optima(source)
        try:
            checks = list(_checks(reduction, source, optimum))
        except _Refused as reason:
            answers["refused"] += 1
            refusal = refusal or str(reason)
            continue
        known = optimum is not None and perfect is not None
        answer = "other" if not known else "YES" if optimum and optimum[0] == perfect else "NO"
        answers[answer] += 1
        for check in checks:
            if check.status == "failed":
                found = _shrunk(reduction, source, check)
                return ReductionReport(found, answers, coverage, refusal)
            coverage.setdefault((check.lemma, check.claim), Counter())[check.method] += 1
    return ReductionReport(None, answers, coverage, refusal)


class _Refused(Exception):
    """The first step does not take this source."""


# The optimum, witnesses that attain it, and whether those are all.
_Optima = tuple[Any, list[Witness], bool] | None


def _optima(instance: Instance) -> _Optima:
    if listed := oracle.all_optima(instance):
        return *listed, True
    solution = solve(instance, time_limit=_SECONDS)
    if solution.interrupted:
        raise KeyboardInterrupt
    return (solution.value, [solution.witness], False) if solution.optimal else None


def _checks(reduction: Reduction, source: Instance, optimum: _Optima) -> Iterator[Check]:
    steps: list[Reduced] = []
    crash = None
    for step in reduction.steps:
        try:
            steps.append(step(steps[-1].target if steps else source))
        except Exception as error:
            if isinstance(error, InputError) and not steps:
                raise _Refused(error) from None
            detail = f"raised {type(error).__name__}: {error}"
            crash = Check(step.name, "runs", "failed", "certified", detail)
            break
    # A step may fail only because an earlier one is wrong, so the earlier ones speak first.
    if steps:
        reduced = joined(steps)
        yield from check_chain(reduced, optimum[1][0] if optimum else None)
        yield crash or attempt("chain", "optima map back", _optima_agree, reduced, optimum)
    elif crash:
        yield crash


def _optima_agree(reduced: Reduced, of_source: _Optima) -> Finding:
    of_target = _optima(reduced.target)
    if of_source is None or of_target is None:
        return "skipped", "too large to solve"
    value, (found, witnesses, complete) = of_source[0], of_target
    require(
        found == reduced.value_map(value),
        f"the source's optimum {value} should map to {reduced.value_map(value)}, but the target's "
        f"is {found}, at {witnesses[0]}",
    )
    for witness in witnesses:
        back = tuple(reduced.backward(witness))
        score = reduced.source.score(back)
        require(score == value, f"the optimum {witness} maps back to {back}: {score}, not {value}")
    return "exhaustive" if complete else "sampled", f"{len(witnesses)} optima"


def _shrunk(reduction: Reduction, source: Instance, failure: Check) -> Counterexample:
    def same_failure(candidate: Instance) -> Check | None:
        checks = _checks(reduction, candidate, _optima(candidate))
        wanted = failure.lemma, failure.claim, "failed"
        try:
            return next((c for c in checks if (c.lemma, c.claim, c.status) == wanted), None)
        except _Refused:
            return None

    smallest = shrink(source, lambda candidate: same_failure(candidate) is not None)
    return Counterexample(smallest, same_failure(smallest) or failure)


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {key}" for key, count in sorted(counts.items()))
