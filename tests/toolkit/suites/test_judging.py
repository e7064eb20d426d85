"""`check` on every kind of target, and the way back to the source."""

import json
from itertools import combinations

import pytest

import hardcover

TARGETS = [
    {"problem": "max-cover", "construction": "direct"},
    {"problem": "max-cover", "construction": "unbalanced"},
    {"problem": "set-cover"},
    {"problem": "dominating-set"},
]
PARITY = {"problem": "kh-ov", "planting": "parity", "k": 5, "n": 4, "h": 3}


@pytest.fixture
def check(tmp_path, hardcover_cli):
    def check(entry, text, *options):
        (tmp_path / "answer").write_text(text)
        arguments = tmp_path / "out", entry.id, tmp_path / "answer", "--json", *options
        status, out, _ = hardcover_cli("check", *arguments)
        verdict = json.loads(out)
        assert status == (verdict["outcome"] != "optimal")
        return verdict

    return check


def generated(tmp_path, source, target):
    return hardcover.generate({"source": source, "target": target}, tmp_path / "out").instances


def pace(ids):
    return "".join(f"{number}\n" for number in [len(ids), *ids])


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_a_formulas_assignment_comes_back_as_literals(tmp_path, check, target):
    source = {"problem": "cnf", "k": 3, "variables": 6, "clauses": 14}
    (entry,) = generated(tmp_path, source, target)
    literals = check(entry, pace(entry.witness))["source_witness"]
    formula = hardcover.build(hardcover.plan({"source": source, "target": target})[0]).source
    assert [abs(literal) for literal in literals] == [1, 2, 3, 4, 5, 6]
    assert all(set(clause) & set(literals) for clause in formula.instance.clauses)


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_a_clique_comes_back_in_the_files_names(tmp_path, check, target):
    edges = [*combinations(["Ada", "Bo", "Cy"], 2), ("Di", "Ada"), ("Di", "Ed")]
    (tmp_path / "g.csv").write_text("Source,Target\n" + "".join(f"{u},{v}\n" for u, v in edges))
    source = {"problem": "clique", "k": 3, "file": str(tmp_path / "g.csv")}
    (entry,) = generated(tmp_path, source, target)
    verdict = check(entry, pace(entry.witness))
    assert sorted(verdict["source_witness"]) == ["Ada", "Bo", "Cy"]
    assert verdict["source_witness"] == entry.source_witness_labels


@pytest.mark.parametrize("problem", ["set-cover", "dominating-set"])
@pytest.mark.parametrize(("mode", "minimum"), [("planted", 5), ("near-miss", 6)])
def test_a_minimum_cover_of_any_size(tmp_path, check, problem, mode, minimum):
    (entry,) = generated(tmp_path, PARITY | {"mode": mode}, {"problem": problem})
    n = hardcover.load_instance(tmp_path / "out", entry).n
    best, whole = check(entry, pace(entry.witness)), check(entry, pace(range(1, n + 1)))
    assert (best["outcome"], best["value"]) == ("optimal", minimum)
    assert best["source_value"] == (0 if mode == "planted" else None)
    assert (whole["outcome"], whole["value"]) == ("suboptimal", n)
    short = check(entry, pace(entry.witness[1:]))
    assert short["outcome"] == "wrong" and "uncovered" in short["reason"]


@pytest.mark.parametrize("target", TARGETS[::2], ids=str)
@pytest.mark.parametrize(("mode", "outcome"), [("planted", "wrong"), ("near-miss", "optimal")])
def test_unsat_is_held_against_the_threshold(tmp_path, check, target, mode, outcome):
    (entry,) = generated(tmp_path, PARITY | {"mode": mode}, target)
    for text in "c a log\ns UNSATISFIABLE\n", "UNSAT\n":
        assert check(entry, text)["outcome"] == outcome
