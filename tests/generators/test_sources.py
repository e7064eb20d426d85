import json
from dataclasses import replace
from itertools import combinations, product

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

PARTITE = [problem for problem in GENERATORS if problem != "cnf"]


@st.composite
def points(draw, modes=("planted", "near-miss", "random")):
    problem = draw(st.sampled_from(PARTITE))
    n = draw(st.lists(st.integers(1, 4), min_size=2, max_size=4))
    point = {"problem": problem, "k": len(n), "n": n, "mode": draw(st.sampled_from(modes))}
    point["density"] = draw(st.sampled_from([None, None, 0, 0.3, 0.7, 1]))
    if point["mode"] != "random":
        point["planting"] = draw(st.sampled_from([None, "twin"]))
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


@pytest.mark.parametrize("problem", PARTITE)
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
@pytest.mark.parametrize("problem", PARTITE)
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


@pytest.mark.parametrize(("problem", "k"), [("clique", 4), ("clique", 12), ("hyperclique", 7)])
def test_planted_and_near_miss_graphs_have_equal_sizes(problem, k):
    yes, no = (
        generate_source(problem, k=k, n=6, mode=mode, seed=0) for mode in ("planted", "near-miss")
    )
    assert yes.instance.shape() == no.instance.shape()
    assert (yes.density > 0.5) == (k > 4)
    shares = [block.mean() for block in yes.instance.blocks().values()]
    assert 0.2 < 6**k * np.prod(shares) < 5


def test_planted_pairs_lie_in_no_more_hyperedges_than_others():
    surplus = []
    for seed in range(40):
        source = generate_source("hyperclique", k=5, n=8, seed=seed)
        for (i, j, _), block in source.instance.blocks().items():
            shared = block.sum(axis=2)
            surplus.append(shared[source.witness[i], source.witness[j]] - shared.mean())
    # Adding the planted edge and no more would give a surplus of 0.57; the error is 0.07.
    assert abs(np.mean(surplus)) < 0.25


def test_the_chance_of_orthogonality_matches_a_count():
    rows = [row for row in product((0, 1), repeat=5) if sum(row) == 3]
    share = np.mean([not np.all(three, axis=0).any() for three in product(rows, repeat=3)])
    assert np.exp(planting._log_orthogonal(5, 3, 6000)) == pytest.approx(share)


@pytest.mark.parametrize(("h", "width", "density"), [(3, 12, 0.33), (4, 6, 0.5), (5, 20, 0.45)])
def test_fewer_than_h_planted_rows_have_the_product_of_decoys(h, width, density):
    chunks = np.array(list(planting.planted_rows(h, [width] * 200, density, Random(0))))
    assert not chunks.all(axis=1).any()
    assert (abs(chunks.sum(axis=2) - density * width) < 1).all()
    for r in range(1, h):
        shares = [
            chunks[:, rows].all(axis=1).mean() for rows in map(list, combinations(range(h), r))
        ]
        assert np.mean(shares) == pytest.approx(density**r, rel=0.03)


@given(st.integers(2, 7), st.integers(1, 32), st.floats(0, 1))
def test_planted_rows_are_orthogonal_at_any_density(h, width, density):
    for rows in planting.planted_rows(h, [width] * 3, density, Random(0)):
        assert not rows.all(axis=0).any()
        assert (abs(rows.sum(axis=1) - min(density, (h - 1) / h) * width) < 1.001).all()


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
