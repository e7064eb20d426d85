import json
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hardcover.generators import GENERATORS, Certificate, generate_source
from hardcover.generators.parameters import ParameterError
from hardcover.generators.registry import parameters
from hardcover.generators.scopes import scopes
from hardcover.problems import CheckError

PARITY = {"problem": "kh-ov", "planting": "parity"}


@st.composite
def points(draw):
    k = draw(st.integers(3, 6))
    n = draw(st.sampled_from([2, 4, 6, 8, 10][: 9 - k]))
    mode = draw(st.sampled_from(["planted", "near-miss"]))
    return PARITY | {"k": k, "n": n, "h": draw(st.integers(3, k)), "mode": mode}


def all_products(instance):
    """The inner product of every tuple, from the definition."""
    first, *middle, last = (part.astype(np.float32) for part in instance.vectors)
    for part in middle:
        first = (first[:, None] * part).reshape(-1, instance.d)
    return first @ last.T


def rank(matrix):
    rows, count = matrix.copy(), 0
    for column in range(rows.shape[1]):
        if len(holders := np.flatnonzero(rows[:, column])):
            rows[holders] ^= rows[holders[0]].copy()
            count += 1
    return count


@settings(max_examples=60)
@given(points(), st.integers(0, 99))
def test_the_optimum_is_what_brute_force_finds(point, seed):
    source = generate_source(**point, seed=seed)
    stored = Certificate.from_json(json.loads(json.dumps(source.certificate.to_json())))
    assert source.optimum == (point["mode"] == "near-miss")
    assert source.optimum == all_products(source.instance).min() == stored.check(source.instance)
    assert source.optimum == source.instance.score(source.witness)


@settings(max_examples=60)
@given(points(), st.integers(0, 99))
def test_the_prediction_is_exact_and_seeds_repeat(point, seed):
    instance = generate_source(**point, seed=seed).instance
    assert instance == generate_source(**point, seed=seed).instance
    assert instance.shape() == GENERATORS["kh-ov"].predict(parameters(**point))


@pytest.mark.parametrize(("h", "n"), [(3, 6), (4, 4), (5, 2)])
def test_fewer_than_h_members_all_have_one_product(h, n):
    instance = generate_source(**PARITY, k=6, h=h, n=n, mode="near-miss", seed=1).instance
    for r in range(1, h):
        for parts in combinations(range(6), r):
            choices = (dict(zip(parts, rows, strict=True)) for rows in product(range(n), repeat=r))
            assert set(map(instance.product, choices)) == {instance.shared(parts).sum() >> r}


def test_the_two_modes_differ_in_one_constraint_only():
    yes, no = (
        generate_source(**PARITY, k=9, n=8, mode=m, seed=2) for m in ("planted", "near-miss")
    )
    assert (yes.instance.active == no.instance.active).all()
    differing = (np.vstack(yes.instance.vectors) != np.vstack(no.instance.vectors)).any(axis=0)
    assert differing.reshape(-1, 8).sum(axis=1).tolist().count(8) == 1
    assert differing.sum() == 8
    with pytest.raises(CheckError, match="misses a violation"):
        no.certificate.check(yes.instance)


def test_a_certificate_fails_without_any_one_constraint():
    source = generate_source(**PARITY, k=6, n=6, mode="near-miss", seed=0)
    constraints = source.certificate.constraints
    for i in range(len(constraints)):
        fewer = replace(source.certificate, constraints=constraints[:i] + constraints[i + 1 :])
        with pytest.raises(CheckError, match="differ in parity"):
            fewer.check(source.instance)


@pytest.mark.parametrize("mode", ["planted", "near-miss"])
def test_chance_optima_are_rare(mode):
    sources = [generate_source(**PARITY, k=6, h=3, n=6, mode=mode, seed=s) for s in range(20)]
    assert np.mean([(all_products(s.instance) == s.optimum).sum() for s in sources]) < 3


@pytest.mark.parametrize(("n", "unknowns"), [(6, 5), (8, 6), (10, 9), (16, 14)])
def test_a_parts_bits_leave_linear_algebra_no_shortcut(n, unknowns):
    source = generate_source(**PARITY, k=20, n=n, mode="near-miss", seed=n)
    rows = {part: [] for part in range(20)}
    for constraint in source.certificate.constraints:
        for part, bits in zip(constraint.parts, constraint.arrays(), strict=True):
            rows[part].append(bits ^ bits[0])
    for own in map(np.array, rows.values()):
        assert rank(own) == unknowns
        assert n == 6 or len(np.unique(own, axis=0)) == len(own)


@pytest.mark.parametrize(("k", "h", "n"), [(64, 4, 8), (64, 3, 256), (33, 5, 10), (7, 7, 6)])
def test_scopes_are_spread_evenly(k, h, n):
    rows = scopes(k, h, n)
    assert (np.diff(rows, axis=1) > 0).all()
    assert np.ptp(np.bincount(rows.ravel(), minlength=k)) <= (2 if n % 4 else 1)
    pairs = Counter(pair for row in rows.tolist() for pair in combinations(row, 2))
    assert max(pairs.values()) <= pairs.total() / (k * (k - 1) / 2) + 2


def test_the_largest_sizes():
    source = generate_source(**PARITY, k=64, n=256, mode="near-miss", seed=0)
    assert source.instance.h == 4
    assert source.instance.score(source.witness) == source.certificate.check(source.instance) == 1


def test_parts_that_are_linear_get_a_note():
    assert "Gaussian" in generate_source(**PARITY, k=8, n=4, seed=0).notes[0]
    assert not generate_source(**PARITY, k=8, n=6, seed=0).notes


@pytest.mark.parametrize(
    ("change", "key", "message"),
    [
        ({"n": 7}, "n", "must be even, not 7; try 8"),
        ({"n": 1}, "n", "must be even"),
        ({"n": 10**9}, "n", "up to 65,536"),
        ({"n": [4, 6, 4, 4, 4, 4]}, "sizes", "one size"),
        ({"h": 2}, "h", "h ≥ 3"),
        ({"h": 7}, "h", "between 2 and k"),
        ({"h": 30, "k": 40}, "h", "lower h to 12"),
        ({"k": 2}, "k", "at least 3 parts"),
        ({"d": 50}, "d", "remove d"),
        ({"density": 0.3}, "density", "remove density"),
        ({"mode": "random"}, "mode", "nothing is planted"),
        ({"problem": "clique"}, "planting", "for kh-ov, not for clique"),
        ({"planting": "party"}, "planting", "parity"),
    ],
)
def test_refusals(change, key, message):
    with pytest.raises(ParameterError, match=message) as caught:
        generate_source(**PARITY | {"k": 6, "n": 8} | change, seed=0)
    assert caught.value.key == key
