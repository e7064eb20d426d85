"""Search for a counterexample to a reduction: ours or a researcher's own."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from hardcover.problems import InputError, Instance
from hardcover.problems.base import whole
from hardcover.reductions import Reduced, Reduction
from hardcover.verification.checking.contents import Sample
from hardcover.verification.checking.families import Exhausted, SourceFamily, family_of
from hardcover.verification.checking.growth import Growth, Plan
from hardcover.verification.checking.optima import Limits
from hardcover.verification.checking.refusals import Refusal, run_steps
from hardcover.verification.checking.report import Counterexample, ReductionReport, Tally
from hardcover.verification.checking.shrinking import shrink
from hardcover.verification.checking.trial import THRESHOLD, Trial
from hardcover.verification.results import Check
from hardcover.verification.work import Budget, OutOfWork

TRIALS = 150
ONE_SIDED = "half of the threshold's claim is unchecked; add {} sources"
# A run starts with a reserve of work, and each source adds to it and may spend a share of it.
_RESERVE = 2_000_000_000
_ALLOWANCE = 25_000_000
_SHARE = 12
# Limits on the sources that grow. They rise with the trials beyond the default.
_BUILDING = 250_000_000
_ENTRIES = 150_000
_LARGE = 1_500_000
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
        self.tally, self.limits, self.reserve = Tally(), Limits(), _RESERVE
        # The answers of the sources whose optima were compared, and why the first other was not.
        self.compared: set[str] = set()
        self.obstacle: str | None = None
        self.has_threshold = False

    def run(self, trials: int) -> ReductionReport:
        trials, length = whole(trials, "trials"), self.family.length
        if length and length > trials:
            self.tally.note(f"only {trials} of the {length} sources were tried; raise trials")
        for index in range(trials):
            self.reserve += round(_ALLOWANCE * _scale(index))
            shares = _SHARE if self.family.grows else min(_SHARE, trials, length or trials)
            share = max(self.reserve // shares, _ALLOWANCE)
            budget = Budget(share)
            try:
                trial, plan = self._next_trial(index, budget)
            except Exhausted:
                break
            except Refusal as reason:
                self.tally.answers["refused"] += 1
                self.tally.refusal = self.tally.refusal or str(reason)
            except (MemoryError, RecursionError) as error:
                self.tally.answers["other"] += 1
                limit = f"the reduction raised {type(error).__name__}"
                self.obstacle = self.obstacle or limit
                self.tally.note(f"some sources were skipped, because {limit}")
            else:
                if failure := self._record(trial, plan):
                    found = self._shrunk(trial.sample.instance, failure, share, plan)
                    return self.tally.report(found, None)
            self.reserve -= share - budget.left
        return self.tally.report(None, self._doubt())

    def _next_trial(self, index: int, budget: Budget) -> tuple[Trial, Plan]:
        """Draw and reduce a source, or a smaller one if its target would be too large."""
        plan = self.growth.plan(index) if self.family.grows else Plan(index)
        if self.reserve < 0:
            plan = plan.smaller()
        while plan.level:
            if trial := self._if_it_fits(plan, budget):
                return trial, plan
            plan = plan.smaller()
        # Tiny sources, and those that the user chose, are reduced whatever it takes.
        sample = self.family.draw(plan)
        assert sample is not None
        return self._trial(sample, plan, budget, None), plan

    def _if_it_fits(self, plan: Plan, budget: Budget) -> Trial | None:
        sample, scale = self.family.draw(plan), _scale(plan.index)
        most = scale * (_LARGE if plan.large else _ENTRIES)
        if sample is None or self._predicted(sample.instance) > most:
            return None
        try:
            trial = self._trial(sample, plan, budget, round(scale * _BUILDING))
        except (OutOfWork, MemoryError, RecursionError):
            self.growth.fall_back(plan)
            return None
        if any(step.target.shape().stored > scale * _LARGE for step in trial.steps):
            self.growth.fall_back(plan)
        return trial

    def _predicted(self, source: Instance) -> int:
        """Return the most entries that a step is predicted to store, as far as the steps say."""
        shape, most = source.shape(), 0
        # A fault in a prediction is reported by the check of sizes.
        with suppress(Exception):
            for step in self.reduction.steps:
                shape = step.shapes(shape)[-1]
                most = max(most, shape.stored)
        return most

    def _trial(self, sample: Sample, plan: Plan, budget: Budget, limit: int | None) -> Trial:
        """Reduce a source, with at most `limit` work."""
        build = partial(run_steps, self.reduction, sample.instance)
        building = Budget(limit or 0)
        try:
            built = building.run(build) if limit else build()
        finally:
            self.reserve -= (limit or 0) - building.left
        return Trial(self.reduction, sample, built, budget, self.limits, grown=plan.level > 0)

    def _record(self, trial: Trial, plan: Plan) -> Check | None:
        """Run the checks and count them. Return the first that fails."""
        answer, optimum = trial.answer(), None
        self.tally.answers[answer] += 1
        self.growth.aim_at(trial.threshold())
        for check in trial.checks():
            if check.status == "failed":
                return check
            self.tally.count(check)
            if trial.is_main(check) and check.status == "passed":
                self.has_threshold |= check.claim == THRESHOLD
                self.compared.add(answer)
                optimum = trial.source_optimum()
            elif trial.is_main(check):
                self.obstacle = self.obstacle or check.detail
                self.growth.unsolved(plan)
        self.tally.measure(trial.sample.instance, optimum.value if optimum else None)
        return None

    def _doubt(self) -> str | None:
        """Say why a run without a failure shows too little, if it does."""
        missing = [answer for answer in ("YES", "NO") if answer not in self.compared]
        if self.compared - {"other"} or not self.tally.coverage:
            for answer in missing:
                verb = "solved" if answer in self.tally.answers else "tried"
                self.tally.note(f"no {answer} instance was {verb}")
        if not self.compared:
            return f"no optima were compared, because {self.obstacle or 'no source was taken'}"
        if missing and self.has_threshold and self.family.varied:
            return ONE_SIDED.format(missing[0])
        return None

    def _shrunk(self, source: Instance, failure: Check, share: int, plan: Plan) -> Counterexample:
        """Shrink a source while the same claim fails in the same way."""
        total, last = Budget(_SHRINKING if self.shrinks else 0), failure

        def fails(candidate: Instance) -> bool:
            nonlocal last
            budget, reserve, found = Budget(share), self.reserve, None
            # A user's `smaller` may list instances that their own code cannot handle.
            with suppress(Exception, OutOfWork):
                checks = self._trial(Sample(candidate), plan, budget, total.left).checks(failure)
                found = next((check for check in checks if _alike(check, failure)), None)
            total.left -= _ATTEMPT + share - budget.left + reserve - self.reserve
            last = found or last
            return found is not None

        return Counterexample(shrink(source, fails, total), last)


def _alike(check: Check, failure: Check) -> bool:
    """Say whether a check is the same failure. Crashes must be of one type."""
    crashes = [x.detail.split(":")[0] for x in (check, failure) if x.detail.startswith("raised ")]
    same = (check.status, check.lemma, check.claim) == ("failed", failure.lemma, failure.claim)
    return same and crashes[:1] == crashes[1:]


def _scale(index: int) -> float:
    return math.sqrt(max(index / TRIALS, 1))
