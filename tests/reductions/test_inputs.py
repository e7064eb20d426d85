"""What a caller passes in must not lead to a wrong value map."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import kh_vectors

from hardcover import InputError, KHVectors, generate_source, pipeline
from hardcover import reductions as r
from hardcover.reductions.shared.products import broken_promise


def products(vectors, size):
    return {
        vectors.product(dict(zip(parts, rows, strict=True)))
        for parts in combinations(range(vectors.k), size)
        for rows in product(*(range(vectors.parts[i]) for i in parts))
    }


@given(kh_vectors(), st.booleans(), st.data())
def test_a_promise_is_broken_exactly_when_a_product_differs(source, regular, data):
    source = r.regularize()(source).target if regular else source
    size = data.draw(st.integers(1, source.h - 1))
    found = products(source, size)
    for promised in min(found), max(found), max(found) + 1:
        promises = [promised if i == size else None for i in range(1, source.h)]
        broken = broken_promise(replace(source, regularity=promises))
        assert broken == (None if found == {promised} else size)


@pytest.mark.parametrize("step", [r.to_cover, r.to_domination])
def test_a_false_promise_of_regularity_is_refused(step):
    source = KHVectors(([[1, 0], [0, 1]],) * 3, [(0, 1, 2)] * 2, "maxip", (1, 0))
    with pytest.raises(InputError, match="not all of its 2-wise products are 0"):
        step()(source)


def test_numpy_integers_do_not_overflow():
    source = generate_source("kh-ov", k=np.int8(4), h=3, n=5, d=32, seed=0)
    reduced = pipeline(source.instance, groups=np.int32(5), penalty="printed")(source.instance)
    assert reduced.value_map(0) == reduced.target.score(reduced.forward(source.witness)) > 2**31
    assert r.edge_budget(3, np.int32(10**5)) == r.Budget(1000, 100)
    assert r.degree_budget(3, max_degree=np.int32(10**4)).part_size == 10**6
    assert r.cover_budget(3, None, np.int32(10**6), None, np.int32(100)).part_size == 10**4
