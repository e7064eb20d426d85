import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import brute_force, covers, graphs

from hardcover.solvers import solve


@pytest.mark.parametrize("solver", ["auto", "exhaustive", "branch-and-bound"])
@given(st.one_of(covers(), graphs()))
def test_exact_solvers_prove_the_optimum(solver, instance):
    solution = solve(instance, solver)
    assert solution.optimal
    assert solution.value == brute_force(instance)
