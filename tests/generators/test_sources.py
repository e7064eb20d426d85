import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import brute_force, witnesses

from hardcover.generators import GENERATORS, Certificate, generate_source, planting
from hardcover.generators.randomness import Random
from hardcover.generators.registry import parameters
from hardcover.problems import CheckError, InputError, PartiteClique
from hardcover.problems.base import offsets


@st.composite
def points(draw, modes=("planted", "near-miss", "random")):
    problem = draw(st.sampled_from(list(GENERATORS)))
    n = draw(st.lists(st.integers(1, 4), min_size=2, max_size=4))
    point = {"problem": problem, "k": len(n), "n": n, "mode": draw(st.sampled_from(modes))}
    point["density"] = draw(st.sampled_from([None, None, 0, 0.3, 0.7, 1]))
    if not GENERATORS[problem].arity:
        point["h"] = draw(st.integers(2, len(n)))
    if GENERATORS[problem].dimension:
        point["d"] = draw(st.none() | st.integers(4 if problem == "kh-maxip" else 1, 70))
    return point


@settings(max_examples=300)
@given(points(["planted", "near-miss"]), st.integers(0, 99))
def test_the_optimum_is_what_brute_force_finds(point, seed):
    source = generate_source(**point, seed=seed)
    stored = Certificate.from_json(json.loads(json.dumps(source.certificate.to_json())))
    assert source.optimum == brute_force(source.instance) == stored.check(source.instance)
    assert source.optimum == source.instance.score(source.witness)
    assert abs(source.optimum - source.perfect) == (point["mode"] == "near-miss")


@settings(max_examples=200)
@given(points(), st.integers(0, 99))
def test_predictions_hold_and_seeds_repeat(point, seed):
    instance = generate_source(**point, seed=seed).instance
    assert instance == generate_source(**point, seed=seed).instance
    predicted = GENERATORS[point["problem"]].predict(parameters(**point))
    actual = instance.shape()
    assert (actual.problem, actual.parts, actual.h) == (
        predicted.problem,
        predicted.parts,
        predicted.h,
    )
    assert actual.load <= predicted.load
    assert all(actual.sizes[name] <= size for name, size in predicted.sizes.items())


@settings(max_examples=150)
@given(points(["planted", "near-miss"]), st.integers(0, 99), st.data())
def test_a_certificate_never_proves_too_much(point, seed, data):
    """Tamper with the instance: the check must fail, or its bound must still be true."""
    source = generate_source(**point, seed=seed)
    instance = source.instance
    if isinstance(instance, PartiteClique):
        chosen = offsets(instance.parts)[:-1] + source.witness
        extra = sorted(data.draw(st.permutations(chosen.tolist()))[: instance.h])
        instance = replace(instance, edges=np.vstack([instance.edges, extra]))
    else:
        vectors = [matrix.copy() for matrix in instance.vectors]
        for part, row in enumerate(source.witness):
            vectors[part][row, data.draw(st.integers(0, instance.d - 1))] ^= True
        instance = replace(instance, vectors=tuple(vectors))
    try:
        bound = source.certificate.check(instance)
    except CheckError:
        assume(False)
    best = brute_force(instance)
    assert best <= bound if instance.sense == "max" else best >= bound


@pytest.mark.parametrize("problem", GENERATORS)
def test_a_certificate_fails_on_a_yes_instance(problem):
    no = generate_source(problem, k=4, n=4, mode="near-miss", seed=1)
    with pytest.raises(CheckError):
        no.certificate.check(generate_source(problem, k=4, n=4, seed=1).instance)
    first, *others = no.certificate.constraints
    bits = (first.bits[0].translate(str.maketrans("01", "10")), *first.bits[1:])
    with pytest.raises(CheckError, match="sum to 0"):
        replace(no.certificate, constraints=(replace(first, bits=bits), *others)).check(no.instance)


def marks(instance):
    """Degrees or weights, one array a part."""
    if isinstance(instance, PartiteClique):
        return np.split(instance.to_plain().degrees(), offsets(instance.parts)[1:-1])
    return [matrix.sum(axis=1) for matrix in instance.vectors]


@pytest.mark.parametrize("mode", ["planted", "near-miss"])
@pytest.mark.parametrize("problem", GENERATORS)
def test_the_planted_tuple_does_not_stand_out(problem, mode):
    ranks, positions = [], []
    d = {"d": 32} if GENERATORS[problem].dimension else {}
    for seed in range(60):
        source = generate_source(problem, k=4, n=12, mode=mode, seed=seed, **d)
        for own, row in zip(marks(source.instance), source.witness, strict=True):
            ranks.append(((own < own[row]).sum() + (own <= own[row]).sum()) / 2 / len(own))
            positions.append(row)
    # 240 uniform ranks have a mean of 0.5 with a standard error of 0.019.
    assert abs(np.mean(ranks) - 0.5) < 0.06
    assert set(positions) == set(range(12))


@pytest.mark.parametrize("problem", ["clique", "hyperclique", "k-ov", "kh-ov"])
def test_chance_solutions_vanish_at_the_default_density(problem):
    def solutions(**options):
        sources = (generate_source(problem, k=4, n=5, seed=seed, **options) for seed in range(12))
        return np.mean(
            [sum(s.instance.score(w) == 0 for w in witnesses(s.instance)) for s in sources]
        )

    density = generate_source(problem, k=4, n=5, seed=0).density
    assert 1 <= solutions() < 4 < solutions(density=density * (1.7 if "clique" in problem else 0.8))


@pytest.mark.parametrize("problem", ["clique", "hyperclique", "k-ov", "kh-ov"])
def test_random_mode_gives_both_answers(problem):
    sources = [generate_source(problem, k=4, n=3, mode="random", seed=s) for s in range(25)]
    assert {source.optimum for source in sources} == {None}
    assert {brute_force(source.instance) == 0 for source in sources} == {True, False}


def test_the_chance_of_orthogonality_matches_a_count():
    rows = [row for row in product((0, 1), repeat=5) if sum(row) == 3]
    share = np.mean([not np.all(three, axis=0).any() for three in product(rows, repeat=3)])
    assert np.exp(planting._log_orthogonal(5, 3, 6000)) == pytest.approx(share)


def test_a_trade_keeps_every_pair_product():
    rows = np.array([[1, 1, 0, 0, 1], [1, 0, 1, 0, 1], [1, 0, 0, 1, 0]], bool)
    before = rows.astype(int) @ rows.T
    assert planting._trade(rows, 0, Random(0))
    assert (rows.astype(int) @ rows.T == before).all() and not rows.all(axis=0).any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "clicque"}, "did you mean 'clique'"),
        ({"h": 5}, "between 2 and k = 4"),
        ({"problem": "clique", "d": 3}, "remove d"),
        ({"problem": "k-ov", "h": 3}, "remove h"),
        ({"mode": "nearmiss"}, "near-miss"),
        ({"n": [2, 3]}, "2 part sizes"),
        ({"seed": -1}, "the seed"),
        ({"problem": "kh-maxip", "d": 2}, "raise d"),
    ],
)
def test_bad_parameters(options, message):
    with pytest.raises(InputError, match=message):
        generate_source(**{"problem": "kh-ov", "k": 4, "n": 3, "seed": 0} | options)
