"""Every problem describes itself: its witnesses, its bound and its smaller versions."""

import copy
import pickle
import random
from dataclasses import dataclass, field
from itertools import combinations, product

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hardcover
from hardcover import CNF, DominatingSet, InputError, Instance, SetCover, WitnessError
from hardcover.problems import Shape

set_covers = st.lists(st.sets(st.integers(0, 5)), max_size=6).map(SetCover.from_sets)
dominating_sets = oracles.graphs(max_vertices=6).map(lambda g: DominatingSet(g.n, g.edges))
literals = st.sampled_from([-3, -2, -1, 1, 2, 3])
formulas = st.lists(st.lists(literals, max_size=3), max_size=6).map(lambda rows: CNF(3, rows))
released = (
    oracles.covers(max_sets=5)
    | oracles.graphs(max_vertices=5)
    | oracles.cliques()
    | oracles.partite_cliques()
    | oracles.kovs()
    | oracles.kh_vectors()
)
instances = released | set_covers | dominating_sets | formulas


@given(released)
def test_witnesses_are_those_of_the_oracle(instance):
    listed = list(instance.witnesses())
    assert listed == list(oracles.witnesses(instance))
    assert instance.count_witnesses() == len(listed)


@given(set_covers | dominating_sets)
def test_a_minimum_cover_lists_and_scores_exactly_its_covers(instance):
    if isinstance(instance, SetCover):
        sets = [set(items) for items in instance.to_cover().to_sets()]
        union = set().union(*sets)

        def covers(ids):
            return set().union(*(sets[i] for i in ids)) == union
    else:

        def covers(ids):
            return nx.is_dominating_set(instance.to_networkx(), ids)

    subsets = [x for size in range(instance.n + 1) for x in combinations(range(instance.n), size)]
    assert sorted(instance.witnesses()) == sorted(filter(covers, subsets))
    for subset in subsets:
        if covers(subset):
            assert instance.score(subset) == len(subset)
        else:
            with pytest.raises(WitnessError, match="uncovered"):
                instance.score(subset)


@given(formulas)
def test_a_formula_counts_violated_clauses(formula):
    for values in product((0, 1), repeat=3):
        held = [any(values[abs(x) - 1] == (x > 0) for x in row) for row in formula.clauses]
        assert formula.score(values) == held.count(False)


@given(instances)
def test_samples_are_feasible_and_the_bound_holds(instance):
    listed, sign = list(instance.witnesses()), 1 if instance.sense == "max" else -1
    assert instance.random_witness(random.Random(0)) in listed
    assert all(sign * instance.score(w) <= sign * instance.trivial_bound() for w in listed)


@given(instances)
def test_code_and_pickles_build_the_instance_again(instance):
    assert eval(instance.as_code(), {**vars(hardcover), "numpy": np}) == instance
    assert pickle.loads(pickle.dumps(instance)) == instance


@given(instances)
def test_shrinking_ends(instance):
    for _ in range(200):
        smaller = list(instance.smaller())
        assert all(type(x) is type(instance) and x != instance for x in smaller)
        if not smaller:
            return
        instance = smaller[-1]
    raise AssertionError(instance.as_code())


@given(oracles.covers(max_sets=5) | oracles.graphs(max_vertices=5) | set_covers | dominating_sets)
def test_renaming_keeps_every_score(instance):
    new = np.random.default_rng(0).permutation(instance.n)
    renamed = instance.renamed(new)
    for witness in instance.witnesses():
        assert renamed.score(new[list(witness)]) == instance.score(witness)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: SetCover(2, [0, 1, 1], [0]), "element 1 .* lies in no set"),
        (lambda: CNF(2, [(1, 0)]), "0 is no literal"),
        (lambda: CNF(2, [(-3,)]), "between -2 and 2"),
        (lambda: DominatingSet(2, [(0, 2)]), "between 0 and 1"),
    ],
)
def test_malformed_instances(make, message):
    with pytest.raises(InputError, match=message):
        make()


@dataclass(frozen=True)
class Pairs(Instance):
    numbers: tuple[int, ...]
    k: int
    goal: int = field(default=0, kw_only=True)
    sense = "min"

    def witnesses(self):
        return combinations(range(len(self.numbers)), 2)

    def score(self, witness):
        return abs(sum(self.numbers[i] for i in witness) - self.goal)


class OnlyScores(Instance):
    """A subclass as the first release had them written, and not a dataclass."""

    sense = "max"

    def __init__(self, value):
        self.value = value

    def score(self, witness):
        return self.value

    def shape(self):
        return Shape("constant", 1)


def test_a_problem_of_ones_own_gets_the_defaults():
    own = Pairs((3, 5, 8), 2, goal=11)
    assert str(own.shape()) == "Pairs: k=2, numbers=3, goal=11"
    assert own.lists_witnesses() and list(own.smaller()) == []
    assert eval(own.as_code()) == own == pickle.loads(pickle.dumps(own))


def test_a_subclass_without_witnesses_says_what_it_lacks():
    old = OnlyScores(4)
    assert copy.deepcopy(old) == old != OnlyScores(5)
    assert not old.lists_witnesses()
    with pytest.raises(InputError, match="give it a method witnesses"):
        old.witnesses()


def test_witnesses_in_the_ids_of_a_file():
    names = list("abcde")
    assert hardcover.PartiteClique((2, 3), []).in_file_ids((1, 2), names) == ["b", "e"]
    assert hardcover.PartiteClique((2, 3), []).in_file_ids((1, 0)) == [2, 3]
    assert hardcover.KOV(([[1], [0]], [[1]])).in_file_ids((1, 0), names) == [2, 1]
    assert CNF(3, []).in_file_ids((0, 1, 0)) == [-1, 2, -3]
