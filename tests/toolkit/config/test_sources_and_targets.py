"""The parity planting, formulas, the direct construction and minimum covers, through configs."""

import json
from itertools import combinations, product

import pytest
from oracles import brute_force

import hardcover
from hardcover import InputError, build, generate, plan

PARITY = {"problem": "kh-ov", "planting": "parity", "k": 4, "n": 2, "h": 3}
FORMULA = {"problem": "cnf", "variables": 5, "k": 3}
SOURCES = [PARITY, FORMULA] + [
    {"problem": problem, "k": 3, "n": 3}
    for problem in ("clique", "hyperclique", "k-ov", "kh-ov", "kh-minip", "kh-maxip")
]
MODES = ["planted", "near-miss"]


def minimum(instance):
    sets = [set(items) for items in instance.to_cover().to_sets()]
    everything = set().union(*sets)
    for size in range(instance.n + 1):
        if any(set().union(*chosen) == everything for chosen in combinations(sets, size)):
            return size
    raise AssertionError("all sets together are a cover")


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source["problem"])
def test_every_source_gives_minimum_covers_of_k_and_one_more(source):
    targets = {"problem": ["set-cover", "dominating-set"]}
    for task in plan({"source": source | {"mode": MODES}, "target": targets}):
        compiled, k = build(task), source["k"]
        assert compiled.threshold == k
        assert compiled.optimum == k + (task.recipe.source.mode == "near-miss")
        if task.recipe.target.problem == "set-cover":
            assert minimum(compiled.instance) == compiled.optimum
        else:
            assert hardcover.solve(compiled.instance, "milp").value == compiled.optimum


@pytest.mark.parametrize("construction", ["unbalanced", "direct"])
@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source["problem"])
def test_every_source_takes_the_small_constructions(source, construction):
    config = {"source": source | {"mode": MODES}, "target": {"construction": construction}}
    for compiled in map(build, plan(config)):
        assert brute_force(compiled.instance) == compiled.optimum


def test_a_minimum_that_does_not_follow_is_solved_or_refused():
    source = {"problem": "k-ov", "k": 3, "n": 4, "d": 40, "density": 0.7, "mode": "random"}
    config = {"count": 4, "source": source, "target": {"problem": "set-cover"}}
    tasks = plan(config)
    solved = [build(task) for task in tasks]
    assert all(minimum(compiled.instance) == compiled.optimum for compiled in solved)
    searched = [task for task, x in zip(tasks, solved, strict=True) if x.source.notes]
    assert searched and any(compiled.optimum > 4 for compiled in solved)


def test_an_unproved_minimum_is_never_written(monkeypatch, tmp_path):
    def hurried(instance, solver, **options):
        return hardcover.solve(instance, "greedy" if instance.shape().k == 0 else solver)

    monkeypatch.setattr("hardcover.suites.build_instance.solve", hurried)
    source = {"problem": "k-ov", "k": 4, "n": 8, "d": 200, "density": 0.7, "mode": "random"}
    with pytest.raises(InputError, match=r"set-cover instance .* no proved optimum"):
        generate({"source": source, "target": {"problem": "set-cover"}}, tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "clauses",
    [
        [(1, -2, 3), (-1, 4), (2, -4, 5), (-3, -5)],
        [(1, 2), (-1, 2), (1, -2), (-1, -2), (3,), (-3,), (4, 5)],
    ],
)
def test_a_users_formula_compiles_and_maps_back(clauses, tmp_path, hardcover_cli):
    lines = "".join(f" {' '.join(map(str, clause))} 0\n" for clause in clauses)
    (tmp_path / "own.cnf").write_text(f"c mine\np cnf 5  {len(clauses)}\n{lines}%\n0\n\n")
    source = {"problem": "cnf", "file": str(tmp_path / "own.cnf"), "k": [2, 4]}
    targets = {"problem": ["max-cover", "set-cover"]}
    manifest = generate({"source": source, "target": targets}, tmp_path / "out")

    def violated(literals):
        return sum(set(literals).isdisjoint(clause) for clause in clauses)

    best = min(map(violated, product(*[(x, -x) for x in range(1, 6)])))
    for entry in manifest.instances:
        assert entry.source_value == best == violated(entry.source_witness_labels)
        oracle = minimum if entry.problem == "set-cover" else brute_force
        assert oracle(hardcover.load_instance(tmp_path / "out", entry)) == entry.optimum
    (tmp_path / "own.cnf").unlink()
    assert hardcover_cli("verify", tmp_path / "out", "--solver", "auto")[0] == 0


def test_the_manifest_has_the_source_witness_as_check_prints_it(tmp_path, hardcover_cli):
    (tmp_path / "own.csv").write_text("from,to\nann,bo\nbo,cy\ncy,ann\ncy,di\n")
    sources = [{"file": str(tmp_path / "own.csv")}, {"n": 4}]
    config = {"source": {"problem": "clique", "k": 3}, "families": [{"source": x} for x in sources]}
    own, generated = generate(config, tmp_path / "out").instances
    assert sorted(own.source_witness_labels) == ["ann", "bo", "cy"]
    assert generated.source_witness_labels != generated.source_witness
    for entry in own, generated:
        (tmp_path / "answer").write_text(" ".join(map(str, entry.witness)))
        _, out, _ = hardcover_cli(
            "check", tmp_path / "out", entry.id, tmp_path / "answer", "--json"
        )
        assert json.loads(out)["source_witness"] == entry.source_witness_labels


def test_work_chooses_sizes_and_is_recorded(tmp_path, hardcover_cli):
    (tmp_path / "dial.yaml").write_text("source: {problem: kh-ov, work: [12, 24]}\n")
    low, high = generate(tmp_path / "dial.yaml", tmp_path / "out").instances
    assert 12 <= min(low.work.values()) < 24 <= min(high.work.values())
    assert {"forward-checking", "meet-in-the-middle", "linear-algebra"} <= set(high.work)
    for options in ["--dry-run"], ["-o", tmp_path / "out"]:
        out = hardcover_cli("generate", tmp_path / "dial.yaml", *options)[1]
        assert (
            f"2^{int(min(high.work.values()))}" in out and min(high.work, key=high.work.get) in out
        )


def test_a_resolved_config_plans_the_same_instances():
    targets = {"problem": ["max-cover", "set-cover"]}
    config = hardcover.load_config(
        {"families": [{"source": x, "target": targets} for x in SOURCES]}
    )
    assert [x.recipe for x in plan(config.resolved())] == [x.recipe for x in plan(config)]


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        (PARITY, {"problem": "set-cover", "construction": "regular"}, "target.construction: "),
        (PARITY, {"problem": "set-cover", "groups": 2}, "target.groups: .*remove groups"),
        (PARITY, {"problem": "dominating-set", "vertices": 9}, "target.vertices: .*no budget"),
        (PARITY, {"construction": "direct", "universe": 9}, "target.universe: "),
        (PARITY, {"construction": "direct", "sets": 9}, "target.sets: .*pad: true"),
        (PARITY | {"n": 3}, {}, "source.n: .*even"),
        (PARITY | {"problem": "clique", "h": 2}, {}, "source.planting: "),
        ({"problem": "clique", "work": 20}, {}, "source.work: "),
        ({"problem": "kh-ov", "work": 20}, {"sets": 99, "strict": True}, "target.strict: "),
        ({"problem": "cnf", "variables": 80}, {}, "source.variables: .*raise k"),
        ({"problem": "cnf", "k": 2}, {}, "source.variables: .*missing"),
        ({"problem": "cnf", "file": "a.cnf", "work": 9}, {}, "source.work: "),
        ({"problem": "cnf", "file": "wide.cnf"}, {}, "source.k: .*raise k"),
        ({"problem": "cnf", "file": "a.cnf", "k": 2}, {}, "source.file: .*raise k"),
        ({"problem": "k-ov", "file": "a.cnf"}, {}, "source.problem: .*'cnf'"),
    ],
)
def test_keys_that_do_not_go_together(source, target, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.cnf").write_text("p cnf 90 1\n1 -90 0\n")
    (tmp_path / "wide.cnf").write_text("p cnf 9000 1\n1 -90 0\n")
    with pytest.raises(InputError, match=message):
        plan({"source": source, "target": target})
