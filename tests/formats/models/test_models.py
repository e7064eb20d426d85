"""Outside solvers read each model, reach the optimum, and their answers are read back."""

import csv
from itertools import combinations, count, product

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import brute_force, covers, graphs, neighbourhoods

from hardcover.formats import parse_answer, read, read_answer, write
from hardcover.formats.models import cardinality
from hardcover.problems import DominatingSet, MaxCover, SetCover

rc2 = pytest.importorskip("pysat.examples.rc2")
formula = pytest.importorskip("pysat.formula")
sat = pytest.importorskip("pysat.solvers")

instances = (covers() | graphs()).map(lambda x: x.with_k(x.k or 2))
minimum_covers = covers().map(lambda x: SetCover.from_sets(x.to_sets())) | graphs().map(
    lambda x: DominatingSet(x.n, x.edges)
)


def smallest(instance):
    sets = neighbourhoods(instance.with_k(1))
    choices = (choice for size in range(len(sets) + 1) for choice in combinations(sets, size))
    return next(len(choice) for choice in choices if set().union(*choice) == set().union(*sets))


def elements(instance):
    return instance.shape().sizes.get("elements", instance.n)


def highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    return solver


@pytest.mark.parametrize("format", ["lp", "mps"])
@given(instance=instances)
def test_highs(tmp_path, format, instance):
    write(instance, tmp_path / f"a.{format}", comments=["long " * 200, "é" * 300])
    solver, optimum = highs(tmp_path / f"a.{format}"), brute_force(instance)
    assert round(solver.getObjectiveValue()) == optimum
    for style in 0, 1, 3, 4:  # Raw, pretty, pretty as glpsol, and sparse.
        solver.writeSolution(str(tmp_path / "a.sol"), style)
        answer = read_answer(tmp_path / "a.sol", instance.n, instance.k)
        assert (instance.score(answer.witness), answer.format) == (optimum, "highs")
        assert answer.claims_optimal
        assert (answer.claimed_value or 0) == optimum


@pytest.mark.parametrize("format", ["lp", "mps", "opb"])
@settings(max_examples=25)
@given(instance=instances)
def test_scip(tmp_path, format, instance):
    write(instance, tmp_path / f"a.{format}", comments=["a remark"])
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(tmp_path / f"a.{format}"))
    solver.optimize()
    optimum = brute_force(instance)
    assert round(solver.getObjVal()) == (
        elements(instance) - optimum if format == "opb" else optimum
    )
    solver.writeBestSol(str(tmp_path / "a.sol"))
    answer = read_answer(tmp_path / "a.sol", instance.n, instance.k)
    assert instance.score(answer.witness) == optimum
    assert answer.claimed_value in (None, optimum)
    assert answer.claimed_cost in (None, elements(instance) - optimum)


@pytest.mark.parametrize("format", ["wcnf", "wcnf-old"])
@given(instance=instances)
def test_maxsat(tmp_path, format, instance):
    write(instance, tmp_path / "a", format)
    with rc2.RC2(formula.WCNF(from_file=str(tmp_path / "a"))) as solver:
        model, cost = solver.compute(), solver.cost
    assert elements(instance) - cost == brute_force(instance)
    true = set(model)
    bits = "".join("01"[v in true] for v in range(1, max(map(abs, model)) + 1))
    for values in " ".join(map(str, model)), bits:
        answer = parse_answer(
            f"o {cost}\ns OPTIMUM FOUND\nv {values}\n", "log", instance.n, instance.k
        )
        assert instance.score(answer.witness) == elements(instance) - answer.claimed_cost


def check_header(path):
    header, *clauses = (line.split() for line in path.read_text().splitlines() if line[0] != "c")
    literals = [int(x) for clause in clauses for x in clause[header[1] == "wcnf" :]]
    assert int(header[2]) >= max(map(abs, literals), default=0)
    assert int(header[3]) == len(clauses)


@settings(max_examples=80)
@given(instance=instances)
def test_the_cnf_is_satisfiable_up_to_the_optimum(tmp_path, instance):
    optimum, path = brute_force(instance), tmp_path / "a.cnf"
    for threshold in optimum // 2, optimum, optimum + 1:
        write(instance, path, threshold=threshold)
        check_header(path)
        with sat.Solver(bootstrap_with=formula.CNF(from_file=str(path))) as solver:
            assert solver.solve() == (threshold <= optimum)
            if threshold <= optimum:
                chosen = [v - 1 for v in solver.get_model() if 0 < v <= instance.n]
                assert instance.score(chosen) >= threshold
    write(instance, path, "wcnf-old")
    check_header(path)


@pytest.mark.parametrize("registers", [0, 1000], ids=["adders", "counter"])
@given(st.lists(st.integers(1, 40), max_size=6) | st.lists(st.just(3), max_size=7), st.data())
def test_at_most_admits_just_the_light_assignments(monkeypatch, registers, weights, data):
    monkeypatch.setattr(cardinality, "MAX_REGISTERS", registers)
    n, bound = len(weights), data.draw(st.integers(0, sum(weights)))
    clauses = cardinality.at_most(range(1, n + 1), weights, bound, count(n + 1))
    with sat.Solver(bootstrap_with=list(clauses)) as solver:
        for signs in product([-1, 1], repeat=n):
            weight = sum(w for w, sign in zip(weights, signs, strict=True) if sign > 0)
            assert solver.solve([s * v for v, s in enumerate(signs, 1)]) == (weight <= bound)


@given(instance=instances)
def test_the_minimising_mps_counts_what_is_missed(tmp_path, instance):
    write(instance, tmp_path / "a.min.mps")
    assert "OBJSENSE" not in (tmp_path / "a.min.mps").read_text()
    missed = round(highs(tmp_path / "a.min.mps").getObjectiveValue())
    assert missed == elements(instance) - brute_force(instance)


@pytest.mark.parametrize("ending", ["lp", "mps", "min.mps", "opb", "old.opb"])
@settings(max_examples=20)
@given(instance=minimum_covers)
def test_the_programs_of_a_minimum_cover(tmp_path, ending, instance):
    write(instance, tmp_path / f"a.{ending}", comments=["a remark"])
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(tmp_path / f"a.{ending}"))
    solver.optimize()
    solver.writeBestSol(str(tmp_path / "a.sol"))
    answer = read_answer(tmp_path / "a.sol", instance.n, instance.n)
    assert round(solver.getObjVal()) == instance.score(answer.witness) == smallest(instance)


@given(instance=minimum_covers)
def test_the_clauses_of_a_minimum_cover(tmp_path, instance):
    optimum, path = smallest(instance), tmp_path / "a"
    for format in "wcnf", "wcnf-old":
        write(instance, path, format)
        with rc2.RC2(formula.WCNF(from_file=str(path))) as solver:
            chosen = [v - 1 for v in solver.compute() if v > 0]
            assert instance.score(chosen) == solver.cost == optimum
    check_header(path)
    for size in max(optimum - 1, 0), optimum, 10**12:
        write(instance, path, "cnf", threshold=size)
        check_header(path)
        with sat.Solver(bootstrap_with=formula.CNF(from_file=str(path))) as solver:
            assert solver.solve() == (size >= optimum)


def test_identical_elements_become_one_weight(tmp_path):
    cover = MaxCover.from_elements([[0, 1]] * 500 + [[2]], 3, 1, [10**9] * 500 + [1])
    for format in "lp", "mps", "wcnf", "wcnf-old", "opb", "cnf":
        write(cover, tmp_path / "a", format, threshold=7)
        text = (tmp_path / "a").read_text()
        assert len(text) < 5000
        assert format == "cnf" or str(500 * 10**9) in text


def test_lines_of_an_lp_file_stay_short(tmp_path):
    write(MaxCover.from_elements([range(2000)], 2000, 1), tmp_path / "a.lp", comments=["x" * 999])
    assert max(map(len, (tmp_path / "a.lp").read_bytes().splitlines())) < 255


@pytest.mark.parametrize("format", ["lp", "mps"])
def test_a_proved_optimum_of_a_public_file(public_data, tmp_path, format):
    with (public_data / "optima.tsv").open() as file:
        row = next(csv.DictReader(file, delimiter="\t"))
    write(read(public_data / row["file"]).instance.with_k(int(row["k"])), tmp_path / f"a.{format}")
    assert round(highs(tmp_path / f"a.{format}").getObjectiveValue()) == int(row["optimum"])
