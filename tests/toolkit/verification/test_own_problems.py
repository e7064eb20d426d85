"""A user's problem works as source and as target, and a limit is never a counterexample."""

import random
from dataclasses import dataclass
from itertools import combinations, product

import pytest

from hardcover import (
    KOV,
    InputError,
    Instance,
    MaxCover,
    Reduced,
    Reduction,
    Threshold,
    ValueMap,
    WitnessError,
    check_reduction,
)
from hardcover import reductions as r
from hardcover.problems import Shape


@dataclass(frozen=True)
class Longest(Instance):
    """A witness is one of the words."""

    words: tuple[str, ...]
    sense = "max"

    def witnesses(self):
        return self.words

    def score(self, witness):
        return len(witness)

    def smaller(self):
        return (Longest(words) for words in combinations(self.words, len(self.words) - 1))


@dataclass(frozen=True)
class Least(Instance):
    """A witness is an index, so 0 is one."""

    numbers: tuple[float, ...]
    sense = "min"

    def witnesses(self):
        return range(len(self.numbers))

    def score(self, witness):
        return self.numbers[witness]


@dataclass(frozen=True)
class Orthogonal(Instance):
    """It lists only solutions, so a NO instance has no witness."""

    source: KOV
    sense = "max"

    def witnesses(self):
        return (
            frozenset(enumerate(w)) for w in self.source.witnesses() if not self.source.score(w)
        )

    def score(self, witness):
        return 1


@dataclass(frozen=True)
class Padded(Instance):
    """The source, with far too many witnesses."""

    source: KOV
    sense = "min"

    def witnesses(self):
        return product(*map(range, self.source.parts), *[(0, 1)] * 80)

    def score(self, witness):
        return self.source.score(witness[: self.source.k])


class Old(Instance):
    """Written before problems could list their witnesses."""

    sense = "min"

    def __init__(self, source):
        self.source = source

    def score(self, witness):
        return self.source.score(witness)

    def shape(self):
        return Shape("old", self.source.k)


def words(seed):
    draw = random.Random(seed)
    return Longest(tuple({"x" * draw.randint(0, 9) for _ in range(draw.randint(1, 6))}))


def negated(source, cap=99):
    target = Least(tuple(-min(len(word), cap) for word in source.words))
    return Reduced(source, target, ValueMap(-1, 0), source.words.index, source.words.__getitem__)


def test_witnesses_need_not_be_tuples():
    report = check_reduction(negated, words, trials=30)
    assert report.ok and report.answers == {"other": 30} and "no YES" not in str(report)
    assert report.coverage["chain", "optima map back"] == {"exhaustive": 30}


def test_a_counterexample_of_an_own_problem_shrinks_and_prints():
    found = check_reduction(lambda source: negated(source, cap=8), words).counterexample
    assert found.code == "Longest(words=('xxxxxxxxx',))"


def test_an_own_problem_composes_with_our_steps():
    def to_sets(source):
        cover = MaxCover.from_sets([range(len(word)) for word in source.words], 1)
        maps = (lambda word: [source.words.index(word)]), (lambda ids: source.words[ids[0]])
        return Reduced(source, cover, ValueMap(), *maps)

    assert check_reduction(Reduction("sets", to_sets) >> r.shuffle(0), words, trials=20).ok


def test_a_function_with_a_size_gets_growing_sizes():
    def family(seed, size):
        return Longest(tuple("x" * i for i in range(size)))

    assert check_reduction(negated, family).counterexample.source == Longest(("x" * 100,))


def test_an_instance_without_witnesses_is_a_no_instance():
    def right(source):
        return Reduced(source, Orthogonal(source), Threshold(0, 1))

    report = check_reduction(right, "k-ov", trials=20)
    assert report.ok and report.answers["NO"]
    wrong = check_reduction(lambda x: Reduced(x, Orthogonal(x), Threshold(1, 1)), "k-ov")
    assert "no feasible witness" in wrong.counterexample.check.detail


@pytest.mark.parametrize(
    ("reduction", "family", "said"),
    [
        (lambda x: Reduced(x, Old(x)), "k-ov", "give it a method witnesses()"),
        (lambda x: Reduced(x, x.source), Old(KOV([[[0]], [[1]]])), "give it a method witnesses()"),
        (lambda x: Reduced(x, Padded(x), Threshold(0, 0)), "k-ov", "Padded is too large to solve"),
        (lambda x: bytes(2**60), "k-ov", "MemoryError"),
        (lambda x: Reduced(x, x), [], "no source was taken"),
    ],
)
def test_a_limit_is_neither_a_counterexample_nor_ok(reduction, family, said):
    report = check_reduction(reduction, family, trials=5)
    assert report.counterexample is None and not report.ok and said in report.doubt


def test_the_maps_into_an_old_subclass_are_still_checked():
    report = check_reduction(lambda x: Reduced(x, Old(x), ValueMap(1, 1)), "k-ov")
    assert report.counterexample.check.claim == "value map"


def test_an_old_subclass_may_stand_inside_a_chain():
    there = Reduction("there", lambda x: Reduced(x, Old(x)))
    back = Reduction("back", lambda x: Reduced(x, x.source))
    assert check_reduction(there >> back, "k-ov", trials=10).ok


def test_a_subclass_of_our_type_is_scored_by_its_own_rule():
    class Odd(MaxCover):
        def score(self, witness):
            if 0 in witness:
                raise WitnessError("set 0 is barred")
            return super().score(witness)

    def barred(source):
        return Reduced(source, Odd.from_sets(source.to_sets(), source.k), Threshold(2, 2))

    assert check_reduction(barred, MaxCover.from_sets([[0, 1], [0]], 1)).counterexample


def test_a_source_that_cannot_score_itself_is_not_the_reductions_fault():
    with pytest.raises(InputError, match=r"Longest.*raised TypeError.*fix its class"):
        check_reduction(negated, Longest((3,)))


def test_a_misspelt_sense_is_named():
    class Most(Least):
        sense = "maximum"

    report = check_reduction(lambda source: Reduced(source, Most((1,)), Threshold(0, 1)), words)
    assert "must be 'min' or 'max', not 'maximum'" in report.counterexample.check.detail


def test_an_input_error_in_an_own_constructor_is_a_crash():
    @dataclass(frozen=True)
    class Careful(Least):
        def __post_init__(self):
            raise InputError("these numbers make no instance")

    report = check_reduction(lambda source: Reduced(source, Careful(())), words)
    assert report.counterexample.check.claim == "runs"
