"""Ordinary mistakes with the Python interface get a message that says how to mend them."""

import pytest

from hardcover import InputError, PartialDS, Reduced, check_reduction, reductions, solve

PATH = PartialDS(3, [(0, 1), (1, 2)], 2)
SAME = reductions.shuffle(0)


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (lambda source: source.to_cover(), "returned a MaxCover; return Reduced("),
        (lambda source: None, "returned a NoneType"),
        (lambda source: Reduced(source, source, lambda v: v), "value_map cannot be a function"),
        (lambda source: Reduced(source, [[0]]), "target cannot be a list"),
        (lambda source: Reduced(source, source, forward=lambda w: (0, 0)), "maps to (0, 0)"),
    ],
)
def test_a_malformed_result_is_a_counterexample_and_no_refusal(function, said):
    assert said in check_reduction(function, PATH).counterexample.check.detail


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: check_reduction(reductions.complement, "kh-minip"), "call it"),
        (lambda: reductions.balance() >> (lambda source: source), "wrap a function"),
        (lambda: check_reduction("complement", "kh-minip"), "give a Reduction"),
        (lambda: check_reduction(SAME, PartialDS), "no family of sources"),
        (lambda: check_reduction(SAME, [PATH.edges]), "must give instances"),
        (lambda: check_reduction(SAME, "kov"), "did you mean 'k-ov'"),
        (lambda: check_reduction(SAME, {"k": 2}), "needs the key 'problem'"),
        (lambda: check_reduction(SAME, {"problem": "cnf", "clause": 3}), "mean 'clauses'"),
        (lambda: check_reduction(SAME, {"problem": "cnf", "variables": 0}), "at least 1"),
        (lambda: check_reduction(SAME, {"problem": "k-ov", "n": []}), "no value for 'n'"),
        (lambda: check_reduction(SAME, {"problem": "kh-ov", "k": 2, "h": 3}), "2 ≤ h ≤ k"),
        (lambda: check_reduction(SAME, {"problem": "k-ov", "density": 2}), "between 0 and 1"),
        (lambda: check_reduction(SAME, "k-ov", trials=-1), "trials must be"),
        (lambda: solve("friends.csv"), "cannot solve a str"),
        (lambda: solve(Reduced(PATH, PATH)), "reduced.target"),
    ],
)
def test_a_wrong_argument_is_refused(call, said):
    with pytest.raises(InputError, match=said):
        call()


def test_a_report_of_refusals_says_why():
    report = check_reduction(reductions.complement(), "clique", trials=3)
    assert not report.ok
    assert str(report).startswith("nothing was checked")
    assert "not a PartiteClique" in str(report)
