"""Composition of claims, users' own problems, and what a reduction says about itself."""

from dataclasses import dataclass, replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardcover import KOV, InputError, Reduced, Reduction, ValueMap, WitnessError, generate_source
from hardcover import reductions as r
from hardcover.problems import Instance
from hardcover.reductions import Claims, Threshold


@dataclass(frozen=True)
class Table(Instance):
    """A problem whose witnesses are letters."""

    scores: tuple[int, ...]
    sense: str = "min"

    def witnesses(self):
        return "abcdef"[: len(self.scores)]

    def score(self, witness):
        return self.scores["abcdef".index(witness)]


def step(claim, sense="min", scores=(0,), **fields):
    return Reduction("mine", lambda source: Reduced(source, Table(scores, sense), claim, **fields))


def good(value, goal, sense):
    return value <= goal if sense == "min" else value >= goal


@given(st.integers(-4, 4).filter(bool), st.integers(-9, 9), st.integers(-9, 9), st.booleans())
def test_a_threshold_after_a_value_map_asks_the_same_question(scale, offset, goal, maximise):
    senses = ["max", "min"] if maximise else ["min", "max"]
    first, middle = senses[0], senses[scale < 0]
    chain = step(ValueMap(scale, offset), middle) >> step(Threshold(goal, 5, 7))
    claim = chain(Table((0,), first)).value_map
    assert (claim.target, claim.otherwise) == (5, 7)
    for value in range(-20, 21):
        assert good(value, claim.source, first) == good(offset + scale * value, goal, middle)


def test_a_value_map_after_a_threshold_moves_its_target_and_gap():
    chain = step(Threshold(0, 3, 2), "max") >> step(ValueMap(-2, 10))
    assert chain(Table((0,))).value_map == Threshold(0, 4, 6)


def test_rounding_needs_the_sense():
    assert ValueMap(2, 0).then(Threshold(4, 1)) == Threshold(2, 1)
    with pytest.raises(InputError, match="sense"):
        ValueMap(2, 0).then(Threshold(3, 1))


@pytest.mark.parametrize(
    ("sense", "otherwise"), [("min", None), ("min", 6), ("max", None), ("max", 0), ("max", 2)]
)
def test_two_thresholds_compose_exactly_where_that_is_sound(sense, otherwise):
    first = step(Threshold(0, 3, otherwise), sense)
    allowed = [
        (source == 0, middle)
        for source, middle in product((0, 1), range(-5, 12))
        if first(Table((0,))).agrees(source, middle)
    ]
    for goal in range(-2, 9):
        chain = first >> step(Threshold(goal, 8, 9))
        if all(yes == good(middle, goal, sense) for yes, middle in allowed):
            assert chain(Table((0,))).value_map == Threshold(0, 8, 9)
        else:
            with pytest.raises(InputError, match="do not compose"):
                chain(Table((0,)))


def test_a_gap_lies_on_the_worse_side():
    with pytest.raises(InputError, match="cannot reach"):
        Threshold(0, 3, 3)
    with pytest.raises(ValueError, match="make it worse"):
        step(Threshold(0, 3, 2), "min")(Table((0,)))


def test_a_threshold_has_only_the_witness_maps_that_it_was_given():
    half = step(Threshold(0, 0), forward=str.upper)
    for reduction in half, step(ValueMap()) >> half >> step(ValueMap()):
        reduced = reduction(Table((0,)))
        assert (reduced.has_forward, reduced.has_backward) == (True, False)
        assert reduced.forward("ab") == "AB"
        with pytest.raises(WitnessError, match="no such witness map"):
            reduced.backward("a")


@pytest.mark.parametrize("witness", [3, "ab", frozenset({1}), ((0, 1), "x")])
def test_witnesses_of_any_kind_pass_through_a_chain(witness):
    reduced = (step(ValueMap()) >> step(ValueMap()))(Table((0,)))
    assert reduced.forward(witness) == reduced.backward(witness) == witness
    assert reduced.forward([1, 2]) == (1, 2)


@pytest.mark.parametrize(
    ("source", "image", "bound", "optimum"),
    [(0, 3, 3, 13), (0, 3, None, None), (0, 3, 2, None), (1, 4, 3, 14), (2, 5, 3, None)],
)
def test_an_optimum_follows_only_where_a_bound_is_attained(source, image, bound, optimum):
    first = step(Threshold(0, 3), scores=(image,), forward=str, claims=Claims(bound=bound))
    chain = first >> step(ValueMap(1, 10), scores=(image + 10,))
    assert chain(Table((source,))).target_optimum("a") == optimum


def test_only_an_unaltered_step_cites_its_proof():
    source, ours = KOV(([[1]], [[0]])), r.kov_to_vectors()
    assert all(step.proof and step.title and step.role for step in r.STEPS.values())
    assert ours(source).proved and r.pipeline(source)(source).proved
    for other in (
        Reduction(ours.name, ours.build),
        replace(ours, build=ours.build),
        Reduction("wrapped", r.pipeline(source)),
        replace(ours, name="mine") >> r.ov_to_minip(),
    ):
        assert not other.proof and not other(source).proved
    assert not replace(ours(source), value_map=ValueMap(1, 1)).proved


@pytest.mark.parametrize(
    ("problem", "h", "name"),
    [("clique", 2, "k-Clique"), ("hyperclique", 3, "h-Uniform Hyperclique"), ("k-ov", 4, "k-OV")],
)
def test_every_step_names_the_hypothesis_of_its_source(problem, h, name):
    source = generate_source(problem, k=4, h=h, n=2, seed=0).instance
    for done in r.pipeline(source)(source).steps:
        shape = done.source.shape()
        assert done.reduction.assumes(shape).name == f"{name} Hypothesis"
        assert shape.problem in done.reduction.sources
        assert done.target.shape().problem in done.reduction.targets


def test_pipeline_refuses_a_problem_without_a_chain():
    with pytest.raises(InputError, match="Table instance is no source"):
        r.pipeline(Table((0,)))
