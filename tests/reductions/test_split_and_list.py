"""Formulas to vectors, and on to covers, against evaluating every assignment."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from soundness import assert_predicted, optima

from hardcover import InputError, pipeline
from hardcover.problems import CNF
from hardcover.reductions import split_and_list


@st.composite
def formulas(draw, max_variables=6, max_clauses=7):
    n = draw(st.integers(1, max_variables))
    literals = st.integers(-n, n).filter(bool)
    return CNF(n, draw(st.lists(st.lists(literals, max_size=3), max_size=max_clauses)))


def violated(formula, values):
    return sum(all(values[abs(x) - 1] != (x > 0) for x in clause) for clause in formula.clauses)


@given(formulas(), st.sampled_from([(2, None), (3, None), (3, 3), (4, 3), (7, 4)]))
def test_the_inner_product_counts_the_violated_clauses(formula, arities):
    step = split_and_list(*arities)
    reduced, images = step(formula), set()
    for values in product((0, 1), repeat=formula.variables):
        images.add(image := reduced.forward(values))
        assert reduced.target.score(image) == violated(formula, values)
        assert reduced.backward(image) == values
    assert len(images) == reduced.target.count_witnesses()
    assert_predicted(step.predict(formula.shape()), reduced.target.shape())


@given(formulas(5, 4), st.integers(2, 4), st.sampled_from([None, "regular", "direct"]))
def test_an_optimal_cover_gives_a_best_assignment(formula, k, construction):
    reduced = pipeline(formula, k=k, construction=construction)(formula)
    fewest = min(violated(formula, x) for x in product((0, 1), repeat=formula.variables))
    best, covers = optima(reduced.target)
    assert best == reduced.value_map(fewest)
    assert {violated(formula, reduced.backward(cover)) for cover in covers} == {fewest}


def test_short_clauses_keep_h_small_and_long_ones_go_through_ov():
    formula = CNF(8, [(1, 4, -8)])
    assert pipeline(formula, k=4).steps[0](formula).target.h == 3
    assert pipeline(formula, k=2).assumes(formula.shape()).name.startswith("Strong")
    assert pipeline(formula, "partial-ds", k=4, construction="guards")(formula).value_map.scale < 0


def test_large_formulas_are_predicted_and_refused_without_being_listed():
    formula = CNF(600, [(1, 2, 600)])
    chain = pipeline(formula, k=4)
    assert chain.predict(formula.shape()).sizes["sets"] == 4 * 2**150
    with pytest.raises(InputError, match=r"2\^150 vectors"):
        chain(formula)
    with pytest.raises(InputError, match="raise k"):
        chain.predict(CNF(10**6, []).shape())


def test_a_formula_needs_k_and_enough_active_parts():
    formula = CNF(4, [(1, 2, 3)])
    with pytest.raises(InputError, match="needs k"):
        pipeline(formula)
    with pytest.raises(InputError, match="more than h = 2"):
        pipeline(formula, k=4, h=2)(formula)
