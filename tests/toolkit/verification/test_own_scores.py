"""Users' problems with infeasible candidates, real scores, or fields that can change."""

import json
import math
import re
from dataclasses import dataclass

import pytest

from hardcover import (
    InputError,
    Instance,
    Reduced,
    Reduction,
    Threshold,
    ValueMap,
    WitnessError,
    check_reduction,
    explain,
    solve,
)


@dataclass(frozen=True)
class Least(Instance):
    """The least of some numbers. A place that holds None cannot be chosen."""

    numbers: tuple
    sense = "min"

    def witnesses(self):
        return [(i,) for i in range(len(self.numbers))]

    def score(self, witness):
        if self.numbers[witness[0]] is None:
            raise WitnessError("nothing is there")
        return self.numbers[witness[0]]


def test_infeasible_candidates_are_passed_over():
    source = Least((None, 5, None, 3, None))
    solution = solve(source)
    assert (solution.value, solution.witness, solution.optimal) == (3, (3,), True)
    assert "finds the optimum 3" in str(explain(Reduced(source, source)))
    with pytest.raises(InputError, match="no witness"):
        solve(Least((None, None)))


@pytest.mark.parametrize(("number", "verdict"), [(5, "As it should be"), (0, "is wrong")])
def test_a_target_without_a_feasible_witness_answers_no(number, verdict):
    assert verdict in str(explain(Reduced(Least((number,)), Least((None,)), Threshold(0, 0))))


def test_a_score_just_past_the_threshold_answers_no(tmp_path):
    source, target = Least((1, 2)), Least((2.25, math.inf))
    lesson = explain(Reduced(source, target, Threshold(0, 2.1), forward=tuple))
    assert "finds the optimum 2.25" in str(lesson) and "wrong" not in str(lesson)
    lesson.save(tmp_path / "page.html")
    (data,) = re.findall(r'json">(.+?)</script>', (tmp_path / "page.html").read_text())
    assert "∞" in str(json.loads(data, parse_constant=pytest.fail))


def test_no_threshold_is_rounded_for_scores_that_need_not_be_whole():
    def double(source):
        return Reduced(source, Least(tuple(2 * x for x in source.numbers)), ValueMap(2, 0))

    ask = Reduction("ask", lambda source: Reduced(source, source, Threshold(1, 1)))
    sources = [Least((x,)) for x in (0, 0.25, 0.5, 0.75, 1)]
    report = check_reduction(Reduction("double", double) >> ask, sources)
    assert report.ok and (report.answers["YES"], report.answers["NO"]) == (3, 2)


def test_a_reduction_that_changes_its_source_is_caught():
    def drop_last(source):
        source.numbers.pop()
        return Reduced(source, Least(source.numbers))

    found = check_reduction(drop_last, Least([3, 2, 1])).counterexample
    assert "changed the field 'numbers'" in found.check.detail
