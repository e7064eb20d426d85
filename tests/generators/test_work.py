import decimal
import math
from itertools import product

import numpy as np
import pytest

from hardcover.generators import GENERATORS, estimate_work, generate_source, work
from hardcover.generators.parameters import ParameterError
from hardcover.generators.registry import parameters


def cheapest(**point):
    return min(estimate_work(parameters("kh-ov", planting="parity", **point)).values())


def forward_checking(instance):
    """Count the nodes of a real search, which takes the part with the fewest members left."""
    vectors, active = instance.vectors, instance.active

    def search(left, ones):
        is_left = np.isin(active, left).sum(axis=1)
        options = {}
        for part in left:
            closing = ones & (is_left == 1) & (active == part).any(axis=1)
            options[part] = np.flatnonzero(~vectors[part][:, closing].any(axis=1))
        if not left or min(map(len, options.values())) == 0:
            return not left
        urgency = 3.0**-is_left * (is_left > 0)
        part = min(left, key=lambda p: (len(options[p]), -urgency @ (active == p).any(axis=1)))
        rest = [other for other in left if other != part]
        return 1 + sum(search(rest, ones & vectors[part][row]) for row in options[part])

    return search(list(range(instance.k)), np.ones(instance.d, bool))


@pytest.mark.parametrize(
    "point",
    [
        {"k": 8, "n": 6, "planting": "parity"},
        {"k": 10, "n": 8, "h": 3, "planting": "parity"},
        {"k": 6, "n": 16, "h": 3},
        {"k": 6, "n": 16, "h": 3, "density": 0.55},
    ],
)
def test_forward_checking_takes_the_estimated_steps(point):
    nodes = forward_checking(generate_source("kh-ov", **point, seed=0).instance)
    estimate = estimate_work(parameters("kh-ov", **point))["forward-checking"]
    assert abs(math.log2(nodes) - estimate) < 2


def test_guessing_keeps_half_of_each_part_of_eight():
    # 3k equations solve for four members of each part, so 2^k guesses are needed.
    with decimal.localcontext(prec=28):
        guesses = work._guessing(40, 8, 120, 6, 0, 0) / work.guess_steps(40, 8, 120, 0)
    assert round(guesses) == 2**40


def test_linear_parts_are_called_easy():
    assert cheapest(k=64, n=2) < 7 and cheapest(k=64, n=4) < 7


def test_the_hard_suite_is_called_easy():
    point = parameters("kh-ov", k=8, h=4, n=30, d=420, density=0.5)
    assert 15 < estimate_work(point)["forward-checking"] < 22


def test_many_chance_optima_lower_the_estimate():
    sparse, dense = (parameters("clique", k=20, n=20, density=p) for p in (None, 0.9))
    assert estimate_work(dense)["forward-checking"] < 6 < estimate_work(sparse)["forward-checking"]


@pytest.mark.parametrize("problem", GENERATORS)
def test_estimates_are_finite_at_the_edges(problem):
    densities = [None] if problem == "cnf" else [None, 0, 1]
    for n, mode, density in product([2, 2**50], ["planted", "random"], densities):
        point = parameters(problem, k=4, n=n, mode=mode, density=density)
        assert all(0 <= value < 300 for value in estimate_work(point).values())


@pytest.mark.parametrize(
    ("asked", "k", "n"), [(10, 18, 6), (30, 51, 6), (40, 51, 8), (50, 63, 8), (80, 62, 18)]
)
def test_the_dial_keeps_its_sizes(asked, k, n):
    """Configs with `work` keep their bytes only while these stay."""
    point = parameters("kh-ov", work=asked)
    assert (point.parts, point.h, point.planting) == ((n,) * k, 4, "parity")
    assert cheapest(k=k - 1, n=n) < asked <= cheapest(k=k, n=n) < asked + 2


def test_the_dial_chooses_only_what_is_left_out():
    n = parameters("kh-ov", work=30, k=16, h=5).parts[0]
    assert cheapest(k=16, h=5, n=n - 2) < 30 <= cheapest(k=16, h=5, n=n)
    k = parameters("kh-ov", work=30, n=16, h=3).k
    assert cheapest(k=k - 1, h=3, n=16) < 30 <= cheapest(k=k, h=3, n=16)
    assert parameters("kh-ov", work=10, k=40, n=8).parts == (8,) * 40


def test_the_callers_decimal_context_changes_nothing():
    expected = work.parity_work.__wrapped__(20, 4, 8)
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN):
        assert work.parity_work.__wrapped__(20, 4, 8) == expected


@pytest.mark.parametrize(
    ("change", "key", "message"),
    [
        ({"k": 10, "n": 8}, "work", "10 parts of 8 reach .* raise or remove k or n"),
        ({"n": 4}, "work", "64 parts of 4 reach"),
        ({"k": 4}, "work", "4 parts of 65,536 reach"),
        ({"work": 5000}, "work", "lower work$"),
        ({"work": 0}, "work", "above 0"),
        ({"work": math.nan}, "work", "above 0"),
        ({"work": "40"}, "work", "above 0"),
        ({"n": 9}, "n", "even"),
        ({"h": 2}, "h", "h ≥ 3"),
        ({"problem": "clique"}, "work", "kh-ov only"),
    ],
)
def test_refusals(change, key, message):
    with pytest.raises(ParameterError, match=message) as caught:
        parameters(**{"problem": "kh-ov", "work": 40} | change)
    assert caught.value.key == key
