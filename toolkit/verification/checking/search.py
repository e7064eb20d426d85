"""Search for a counterexample to a reduction: ours or a researcher's own."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from hardcover.problems import InputError, Instance
from hardcover.problems.base import whole
from hardcover.reductions import Reduced, Reduction
from hardcover.verification.checking.building import Refusal, run_steps
from hardcover.verification.checking.contents import Sample
from hardcover.verification.checking.families import Exhausted, SourceFamily, family_of
from hardcover.verification.checking.growth import Growth, Plan
from hardcover.verification.checking.optima import Patience
from hardcover.verification.checking.report import Counterexample, ReductionReport, Tally
from hardcover.verification.checking.shrinking import shrink
from hardcover.verification.checking.trial import CHAIN, OPTIMA, THRESHOLD, Trial
from hardcover.verification.results import Check
from hardcover.verification.work import Budget, OutOfWork

TRIALS = 150
ONE_SIDED = "half of the threshold's claim is unchecked; add {} sources"
# A run starts with a reserve of work, and each source adds to it and may spend a share of it.
_RESERVE = 2_000_000_000
_ALLOWANCE = 25_000_000
_SHARE = 16
# Limits on the sources that grow. They rise with the trials beyond the default.
_BUILDING = 250_000_000
_ENTRIES = 150_000
_LARGE = 1_500_000
_WITNESSES = 250
# The work of shrinking, and the least that one attempt counts for.
_SHRINKING = 5_000_000_000
_ATTEMPT = 1_000_000


def check_reduction(
    reduction: Reduction | Callable[[Any], Reduced],
    family: SourceFamily,
    *,
    trials: int = TRIALS,
    seed: int = 0,
) -> ReductionReport:
    """Try a reduction on many sources, and return a shrunk counterexample or what was covered.

    Parameters
    ----------
    reduction : Reduction or callable
        What to check: a function from a source to a Reduced. It may refuse a source by raising
        InputError. Any other error is a counterexample, as is an InputError from inside Hardcover.
    family : str, mapping, callable, Instance or iterable of Instance
        The sources. A problem's name; or a mapping with `problem` and any of `k`, `h`, `n`, `d`,
        `mode` and `density`, each a value or a list; or a function from a seed, or from a seed and
        a `size`, to an instance; or instances.
    trials : int
        How many sources to try. The first 20 of a named problem are tiny, and later ones grow.
    seed : int
        Another seed gives other sources.

    Returns
    -------
    ReductionReport
        It is `ok` if nothing failed and optima were really compared. Print it to see the rest.

    Raises
    ------
    InputError
        If an argument is wrong, or a source cannot score the witnesses that it lists.

    Examples
    --------
    >>> from hardcover.reductions import complement
    >>> check_reduction(complement(), "kh-minip", trials=10).ok
    True
    """
    return Search(reduction, family, seed).run(trials)


def _as_reduction(given: Reduction | Callable[[Any], Reduced]) -> Reduction:
    if isinstance(given, Reduction):
        return given
    if not callable(given):
        raise InputError(
            f"cannot check a {type(given).__name__}; give a Reduction, or a function from a source "
            "to a Reduced"
        )
    name = getattr(given, "__name__", "reduction")
    if getattr(given, "__annotations__", {}).get("return") in (Reduction, "Reduction"):
        raise InputError(f"{name} makes a reduction; call it, as in {name}()")
    return Reduction(name, given)


class Search:
    """One run: it draws sources, keeps within its work, and shrinks the first failure."""

    def __init__(
        self,
        reduction: Reduction | Callable[[Any], Reduced],
        family: SourceFamily,
        seed: int,
        shrinks: bool = True,
    ) -> None:
        seed = whole(seed, "the seed", -(2**256), 2**256)
        self.reduction, self.family = _as_reduction(reduction), family_of(family, seed)
        self.growth, self.shrinks = Growth(seed), shrinks
        self.tally, self.patience, self.reserve = Tally(), Patience(), _RESERVE
        # The answers of the sources whose optima were compared, and why the first others were not.
        self.compared: set[str] = set()
        self.unsolved = self.has_threshold = False
        self.obstacle = "no source was taken"

    def run(self, trials: int) -> ReductionReport:
        for index in range(whole(trials, "trials")):
            self.reserve += round(_ALLOWANCE * _scale(index))
            sources_left = min(trials, self.family.length or trials) - index
            shares = _SHARE if self.family.grows else max(min(_SHARE, sources_left), 1)
            share = max(self.reserve // shares, _ALLOWANCE)
            budget = Budget(share)
            try:
                trial, level = self._next_trial(index, budget)
            except Exhausted:
                break
            except Refusal as reason:
                self.tally.answers["refused"] += 1
                self.tally.refusal = self.tally.refusal or str(reason)
            except (MemoryError, RecursionError) as error:
                self.tally.answers["other"] += 1
                self.obstacle = f"the reduction raised {type(error).__name__}"
                self.tally.notes[f"some sources were skipped: {self.obstacle}"] = None
            else:
                if failure := self._record(trial):
                    found = self._shrunk(trial.sample.instance, failure, share, level)
                    return self.tally.report(found, None)
            self.reserve -= share - budget.left
        return self.tally.report(None, self._doubt())

    def _next_trial(self, index: int, budget: Budget) -> tuple[Trial, int]:
        """Draw and reduce a source, or a smaller one if its target would be too large."""
        wanted = self.growth.plan(index) if self.family.grows else Plan(index)
        if self.reserve < 0:
            wanted = wanted.smaller()
        scale = _scale(index)
        for plan in wanted.downwards():
            sample = self.family.draw(plan)
            if sample is None or plan.level == 0:
                continue
            if self._predicted(sample.instance) > scale * (_LARGE if plan.large else _ENTRIES):
                continue
            try:
                trial = self._trial(sample, budget, plan.level, scale)
            except (OutOfWork, MemoryError, RecursionError):
                self.growth.fall_back(plan)
                continue
            if any(step.target.shape().stored > scale * _LARGE for step in trial.steps):
                self.growth.fall_back(plan)
            return trial, plan.level
        assert sample is not None
        return self._trial(sample, budget, 0), 0

    def _predicted(self, source: Instance) -> int:
        """Return the most entries that a step is predicted to store, as far as the steps say."""
        shape, most = source.shape(), 0
        # A fault in a prediction is reported by the check of sizes.
        with suppress(Exception):
            for step in self.reduction.steps:
                shape = step.shapes(shape)[-1]
                most = max(most, shape.stored)
        return most

    def _trial(self, sample: Sample, budget: Budget, level: int, scale: float = 1) -> Trial:
        build = partial(run_steps, self.reduction, sample.instance)
        if level == 0:
            # Tiny sources, and those that the user chose, are reduced whatever it takes.
            return Trial(self.reduction, sample, build(), budget, self.patience, 10**6)
        building = Budget(allowed := round(scale * _BUILDING))
        try:
            built = building.run(build)
        finally:
            self.reserve -= allowed - building.left
        most = _WITNESSES // math.isqrt(len(self.reduction.steps))
        return Trial(self.reduction, sample, built, budget, Patience(0), most)

    def _record(self, trial: Trial) -> Check | None:
        """Run the checks and count them. Return the first that fails."""
        answer, compared = trial.answer(), False
        self.tally.answers[answer] += 1
        last = trial.steps[-1].name if trial.steps and not trial.is_chain else CHAIN
        for check in trial.checks():
            if check.status == "failed":
                return check
            self.tally.count(check)
            if (check.lemma, check.claim) in ((CHAIN, OPTIMA), (last, THRESHOLD)):
                self.has_threshold |= check.claim == THRESHOLD
                compared = check.status == "passed"
                if not compared and not self.unsolved:
                    self.unsolved, self.obstacle = True, check.detail
        optimum = trial.source_optimum() if compared else None
        self.tally.measure(trial.sample.instance, optimum.value if optimum else None)
        if compared:
            self.compared.add(answer)
        return None

    def _doubt(self) -> str | None:
        """Say why a run without a failure shows too little, if it does."""
        missing = [answer for answer in ("YES", "NO") if answer not in self.compared]
        if self.compared - {"other"} or not self.tally.coverage:
            self.tally.notes |= dict.fromkeys(
                f"no {answer} instance was tried" for answer in missing
            )
        if not self.compared:
            return f"no optima were compared, because {self.obstacle}"
        if missing and self.has_threshold and self.family.varied:
            return ONE_SIDED.format(missing[0])
        return None

    def _shrunk(self, source: Instance, failure: Check, share: int, level: int) -> Counterexample:
        """Shrink a source while the same claim fails in the same way."""
        total, last = Budget(_SHRINKING if self.shrinks else 0), failure

        def kind(check: Check) -> tuple[str, ...]:
            crashed = check.detail.startswith("raised ")
            return (
                check.status,
                check.lemma,
                check.claim,
                check.detail.split(":")[0] if crashed else "",
            )

        def fails(candidate: Instance) -> bool:
            nonlocal last
            budget, reserve, found = Budget(share), self.reserve, None
            # A user's `smaller` may list instances that their own code cannot handle.
            with suppress(Exception, OutOfWork):
                checks = self._trial(Sample(candidate), budget, level, 2).checks(only=failure)
                found = next((check for check in checks if kind(check) == kind(failure)), None)
            total.left -= _ATTEMPT + share - budget.left + reserve - self.reserve
            last = found or last
            return found is not None

        return Counterexample(shrink(source, fails, total), last)


def _scale(index: int) -> float:
    return math.sqrt(max(index / TRIALS, 1))
