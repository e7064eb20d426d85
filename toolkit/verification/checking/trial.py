"""Hold one source, and what a reduction has made of it, against every claim."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from hardcover.problems import InputError, Instance
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced, Reduction, Threshold, ValueMap
from hardcover.reductions.interface import joined
from hardcover.reductions.values import reaches
from hardcover.verification import lemmas, oracle, structure
from hardcover.verification.checking.contents import Sample
from hardcover.verification.checking.optima import Limits, Optimum, find_optimum, why_unsolved
from hardcover.verification.results import Check, Finding, attempt, require
from hardcover.verification.witness_maps import check_maps, map_claim, mapped
from hardcover.verification.work import SLOW, Budget, call_cost

CHAIN = "chain"
# The claims that compare the optima of source and target.
OPTIMA = "optima map back"
THRESHOLD = "YES exactly when YES"
# What the checks of sizes and products cost, for each entry of a target.
_ENTRY = 100
# The fewest witnesses that a map is tried on, and the most on a grown source.
_FEW = 4
_MANY = 250
_TOO_SLOW: Finding = "skipped", "a witness takes too long to score"

# A step's name, a claim, the function that tests it, and that function's arguments.
_Planned = tuple[str, str, Callable[..., Finding], tuple[Any, ...]]


class Trial:
    """The results of a reduction's steps on one source. Optima are found once, when needed.

    A source that has `grown` gets less patience than a tiny one, or one that the user chose.
    """

    def __init__(
        self,
        reduction: Reduction,
        sample: Sample,
        built: tuple[Sequence[Reduced], Check | None],
        budget: Budget,
        limits: Limits,
        grown: bool,
    ) -> None:
        self.sample, self.budget, self.limits, self.grown = sample, budget, limits, grown
        results, self.crash = built
        self.steps = [step for result in results for step in _unfolded(result)]
        self.is_chain = len(results) > 1
        self.whole = results[0] if results else None
        self._optima: dict[int, Optimum | None] = {}
        if self.is_chain and not self.crash:
            try:
                self.whole = replace(joined(results), reduction=replace(reduction, name=CHAIN))
            except InputError as error:
                self.crash = Check(CHAIN, "runs", "failed", "certified", str(error))

    def optimum(self, instance: Instance) -> Optimum | None:
        if id(instance) not in self._optima:
            hint = self.sample.hint if instance is self.sample.instance else None
            own = not oracle.is_built_in(instance)
            found = None
            if not (own and self.grown and self.limits.hopeless(instance.shape())):
                limits = None if self.grown else self.limits
                found = find_optimum(instance, hint, self.budget, limits)
                if own and found is None:
                    self.limits.unsolved.append(instance.shape())
            self._optima[id(instance)] = found
        return self._optima[id(instance)]

    def source_optimum(self) -> Optimum | None:
        """Solve the source. If its own code fails, the reduction is not to blame."""
        source = self.sample.instance
        try:
            return self.optimum(source)
        except Exception as error:
            raise InputError(
                f"listing and scoring the witnesses of the source {source.as_code():.300} raised "
                f"{type(error).__name__}: {error}; fix its class, or the family"
            ) from error

    def threshold(self) -> int | None:
        """Return the value that a Threshold asks of the source, if the reduction has one."""
        claim = self.whole.value_map if self.whole else None
        return claim.source if isinstance(claim, Threshold) else None

    def answer(self) -> str:
        """Return "YES" or "NO", or "other" if there is no such question or no optimum."""
        optimum, wanted = self.source_optimum(), self.threshold()
        if wanted is None:
            wanted = self.sample.perfect
        if optimum is None or wanted is None:
            return "other"
        return "YES" if reaches(optimum.value, wanted, self.sample.instance.sense) else "NO"

    def is_main(self, check: Check) -> bool:
        """Say whether a check compares the optima of the source and the final target."""
        name = CHAIN if self.is_chain else self.steps[-1].name
        return (check.lemma, check.claim) in ((CHAIN, OPTIMA), (name, THRESHOLD))

    def checks(self, only: Check | None = None) -> Iterator[Check]:
        """Yield a check for each claim, or just those of the same step and claim as `only`.

        A step may fail only because an earlier one is wrong, so the earlier ones speak first.
        """
        if only and only.claim == "runs":
            yield from [self.crash] if self.crash else []
            return
        optimum = self.source_optimum()
        good = optimum.witnesses[0] if optimum and optimum.witnesses else self.sample.hint
        # A good witness of each instance of the chain, by its id; optimal if the source is solved.
        witnesses = {id(self.sample.instance): good}
        for step in self.steps:
            witness = witnesses.get(id(step.source))
            if only is None or only.lemma == step.name:
                yield from self._of_step(step, witness, witness if optimum else None, only)
            # The check of the step's maps reports any error.
            with suppress(Exception):
                witnesses[id(step.target)] = None if witness is None else step.forward(witness)
        if self.crash:
            yield self.crash
        elif self.whole and (only is None or only.lemma == CHAIN):
            yield from map(self._blamed, _run(self._of_whole(self.whole, good), only))

    def _of_step(
        self, step: Reduced, good: Witness | None, optimal: Witness | None, only: Check | None
    ) -> Iterator[Check]:
        self.budget.left -= _ENTRY * step.target.shape().stored
        name, claim = step.name, step.value_map
        if isinstance(claim, Threshold):
            yield from _run(self._on_threshold(step, claim, name, good), only)
        else:
            yield from _run([(name, map_claim(step), self._maps, (step, good))], only)
        yield from lemmas.check_claims(step)
        planned: list[_Planned] = []
        if isinstance(claim, Threshold):
            if step.has_backward and self._is_yes(step, claim):
                planned.append((name, "YES optima map back", self._answers_map_back, (step, claim)))
        elif self.whole and isinstance(self.whole.value_map, Threshold):
            # The chain as a whole keeps only YES and NO, but this step claims more.
            planned.append((name, OPTIMA, self._optima_agree, (step, claim)))
        if step.parts and (isinstance(claim, ValueMap) or self._is_yes(step, claim)):
            planned.append((name, structure.CLAIM, self._parts, (step, optimal)))
        yield from _run(planned, only)

    def _of_whole(self, whole: Reduced, good: Witness | None) -> Iterator[_Planned]:
        claim = whole.value_map
        if self.is_chain and whole.reduction and whole.reduction.predict:
            yield CHAIN, "sizes", _chain_sizes, (whole,)
        if isinstance(claim, ValueMap):
            if self.is_chain:
                yield CHAIN, "value map", self._maps, (whole, good)
            yield CHAIN, OPTIMA, self._optima_agree, (whole, claim)
        elif self.is_chain:
            yield from self._on_threshold(whole, claim, CHAIN, good)

    def _on_threshold(
        self, step: Reduced, claim: Threshold, name: str, good: Witness | None
    ) -> Iterator[_Planned]:
        yield name, THRESHOLD, self._answers_agree, (step, claim)
        if self._is_yes(step, claim) is False:
            if claim.otherwise is not None:
                yield name, "gap on NO", self._gap, (step, claim)
        elif step.has_forward:
            yield name, map_claim(step), self._maps, (step, good)

    def _is_yes(self, step: Reduced, claim: Threshold) -> bool | None:
        """Say whether the step's source reaches its threshold, if that is known."""
        # The comparison of the optima reports any error.
        with suppress(Exception):
            if optimum := self.optimum(step.source):
                return reaches(optimum.value, claim.source, step.source.sense)
        return None

    def _blamed(self, check: Check) -> Check:
        """Add, to a failure of the chain, the first step that fails alone."""
        if check.status == "failed" and self.is_chain and check.claim == OPTIMA:
            for step in self.steps:
                alone = _run([("", "", self._optima_agree, (step, step.value_map))], None)
                if next(alone).status == "failed":
                    return replace(check, detail=f"{check.detail}\nthe fault is in '{step.name}'")
        return check

    def _maps(self, step: Reduced, good: Witness | None) -> Finding:
        stored = step.target.shape().stored
        if self.grown and stored >= self.limits.slow_target:
            return _TOO_SLOW
        some = [good] if good is not None else oracle.witnesses(step.source, 1)[0]
        cost = 2 * oracle.score_cost(step.source, *some) + oracle.score_cost(step.target)
        if not oracle.is_built_in(step.target):
            cost += call_cost(lambda: [step.target.score(step.forward(x)) for x in some])
        if self.grown and cost >= SLOW:
            self.limits.slow_target = stored
            return _TOO_SLOW
        most = max(self.budget.left // (2 * len(self.steps) * cost), _FEW)
        if self.grown:
            most = min(most, _MANY // math.isqrt(len(self.steps)))
        self.budget.left -= cost * min(most, step.source.count_witnesses() or most)
        return check_maps(step, good, most)

    def _parts(self, step: Reduced, optimal: Witness | None) -> Finding:
        optimum = self.optimum(step.target)
        listed = optimum.witnesses if optimum and optimum.complete else None
        return structure.one_from_each_part(step, optimal, listed)

    def _both(self, step: Reduced) -> tuple[Optimum, Optimum]:
        of_source = self.optimum(step.source)
        if of_source is None:
            raise _Unsolved(why_unsolved(step.source))
        of_target = self.optimum(step.target)
        if of_target is None:
            raise _Unsolved(why_unsolved(step.target))
        return of_source, of_target

    def _optima_agree(self, step: Reduced, claim: ValueMap) -> Finding:
        of_source, of_target = self._both(step)
        value, wanted = of_source.value, claim(of_source.value)
        require(
            of_target.value == wanted,
            f"the source's optimum {value} should map to {wanted}, but {_told(of_target)}",
        )
        return self._map_back(step, of_target, lambda score: score == value, f"not {value}")

    def _answers_agree(self, step: Reduced, claim: Threshold) -> Finding:
        of_source, of_target = self._both(step)
        yes = reaches(of_source.value, claim.source, step.source.sense)
        require(
            yes == reaches(of_target.value, claim.target, step.target.sense),
            f"the source is a {'YES' if yes else 'NO'} instance, of optimum {of_source.value}, so "
            f"the target {'should' if yes else 'must not'} reach {claim.target}; "
            f"but {_told(of_target)}",
        )
        return "exhaustive", f"{of_source.value} and {of_target.value}"

    def _gap(self, step: Reduced, claim: Threshold) -> Finding:
        of_source, of_target = self._both(step)
        require(
            step.agrees(of_source.value, of_target.value),
            f"the source is a NO instance, so the target should be no better than "
            f"{claim.otherwise}; but {_told(of_target)}",
        )
        return "exhaustive", f"{of_target.value}"

    def _answers_map_back(self, step: Reduced, claim: Threshold) -> Finding:
        def answers_yes(score: int) -> bool:
            return reaches(score, claim.source, step.source.sense)

        _, of_target = self._both(step)
        return self._map_back(step, of_target, answers_yes, f"short of {claim.source}")

    def _map_back(
        self, step: Reduced, optimum: Optimum, is_right: Callable[[int], bool], fault: str
    ) -> Finding:
        cost = 2 * oracle.score_cost(step.source) * len(step.steps)
        stride = 1 + len(optimum.witnesses) // max(self.budget.left // cost, 50)
        for witness in islice(optimum.witnesses, 0, None, stride):
            self.budget.left -= cost
            back, score = mapped(witness, step.backward, step.source, "maps back to")
            require(is_right(score), f"the optimum {witness} maps back to {back}: {score}, {fault}")
        complete = optimum.complete and stride == 1
        return "exhaustive" if complete else "sampled", f"{len(optimum.witnesses)} optima"


class _Unsolved(Exception):
    """An optimum is out of reach, so the claim stays unchecked."""


def _unfolded(result: Reduced) -> Iterator[Reduced]:
    """Yield the steps within a result, if any, and the result, which may claim something else."""
    yield from result.composed_of
    yield result


def _run(planned: Iterable[_Planned], only: Check | None) -> Iterator[Check]:
    for name, claim, test, arguments in planned:
        if only is None or only.claim == claim:
            yield attempt(name, claim, _within_limits, test, *arguments)


def _within_limits(test: Callable[..., Finding], *arguments: Any) -> Finding:
    try:
        return test(*arguments)
    except _Unsolved as reason:
        return "skipped", str(reason)
    except RecursionError:
        return "skipped", "out of stack"


def _chain_sizes(whole: Reduced) -> Finding:
    assert whole.reduction and whole.reduction.predict
    predicted = whole.reduction.predict(whole.source.shape())
    return lemmas.within(whole.target.shape(), predicted, list(predicted.sizes))


def _told(optimum: Optimum) -> str:
    if not optimum.witnesses:
        return "the target has no feasible witness"
    return f"the target's optimum is {optimum.value}, at {optimum.witnesses[0]}"
