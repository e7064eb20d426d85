import hashlib
import json
import shutil
from dataclasses import replace

import pytest

import hardcover
from hardcover.reductions import REDUCTIONS
from hardcover.solvers.registry import SOLVERS
from hardcover.verification import end_to_end

CONFIG = {
    "source": {"problem": "kh-ov", "k": 3, "h": 2, "n": 3, "mode": ["near-miss", "random"]},
    "formats": ["hgr", "lp", "hc", "scp", "cnf"],
    "source_formats": "txt",
}


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    path = tmp_path_factory.mktemp("suite")
    hardcover.generate(CONFIG, path)
    return path


@pytest.fixture
def folder(pristine, tmp_path):
    return shutil.copytree(pristine, tmp_path / "suite")


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest["instances"][0])
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_a_whole_folder_passes(hardcover_cli, folder):
    status, out, _ = hardcover_cli("verify", folder, "--solver", "auto")
    assert status == 0 and "confirmed the optimum of 2 of 2" in out
    assert "skipped: not asked for" in out and "proved" in out


@pytest.mark.parametrize("ending", [".hgr", ".lp", ".hc", ".source.txt"])
@pytest.mark.parametrize("damage", ["cut", "gone"])
def test_a_damaged_file_gives_status_1(hardcover_cli, folder, ending, damage):
    path = min(folder.glob(f"*{ending}"))
    path.write_bytes(path.read_bytes()[:-3]) if damage == "cut" else path.unlink()
    status, out, err = hardcover_cli("verify", folder, "--solver", "auto")
    assert status == 1 and "FAILED" in out and path.name in err


@pytest.mark.parametrize(
    ("format", "old", "new"),
    [
        ("hgr", b"c k 3", b"c k 2"),
        ("hgr", b"\n1 ", b"\n"),
        ("hgr", b"p hs", b"p"),
        ("lp", b"x1", b"x2"),
    ],
)
def test_damage_shows_even_under_a_fresh_checksum(hardcover_cli, folder, format, old, new):
    def change(entry):
        path = folder / entry["files"][format]
        assert old in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(old, new, 1))
        entry["sha256"][path.name] = hashlib.sha256(path.read_bytes()).hexdigest()

    edit_manifest(folder, change)
    assert hardcover_cli("verify", folder, "--solver", "auto")[0] == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda e: e.update(optimum=e["optimum"] + 1),
        lambda e: e.update(source_value=0),
        lambda e: e.update(witness=[1, 1, 1]),
        lambda e: e.update(k=2),
        lambda e: e.update(threshold=1),
        lambda e: e["value_map"].update(offset=3),
        lambda e: e["certificate"]["constraints"].pop(),
        lambda e: e["recipe"].update(seed=5),
        lambda e: e["files"].update(hgr="../outside.hgr"),
        lambda e: e.pop("optimum"),
    ],
)
def test_a_tampered_key_gives_status_1(hardcover_cli, folder, change):
    edit_manifest(folder, change)
    assert hardcover_cli("verify", folder, "--solver", "auto")[0] == 1


def test_a_consistent_but_suboptimal_key_is_refuted_by_a_solver(folder):
    entry = hardcover.read_manifest(folder).instances[0]
    value = hardcover.load_instance(folder, entry).score([0])
    edit_manifest(folder, lambda e: e.update(optimum=value, witness=[1], recipe=None))
    failures = hardcover.verify(folder, solvers=["exhaustive"]).failures()
    assert [(check.lemma, check.claim) for _, check in failures] == [("target", "exhaustive")]


def test_a_solver_with_a_false_bound_is_caught(monkeypatch):
    def boastful(instance, name, **options):
        solution = hardcover.solve(instance, name, **options)
        return replace(solution, value=solution.value - 1, bound=solution.value - 1)

    monkeypatch.setattr(end_to_end, "solve", boastful)
    assert not hardcover.verify(CONFIG, solvers=["exhaustive"]).ok


def test_a_time_out_is_reported_as_skipped():
    config = {"source": {"problem": "kh-ov", "k": 6, "h": 3, "n": 25, "d": 40}}
    report = hardcover.verify(config, time_limit=0, solvers=["exhaustive"])
    (checks,) = report.instances.values()
    assert {(c.status, c.detail) for c in checks if c.claim == "exhaustive"} == {
        ("skipped", "out of time")
    }
    assert report.ok and report.confirmed() == 0


def test_the_shipped_config_runs_every_solver_and_reduction(hardcover_cli):
    status, out, _ = hardcover_cli("verify", "everything", "--json")
    report = json.loads(out)
    passed = [c for i in report["instances"] for c in i["checks"] if c["status"] == "passed"]
    assert status == 0 and report["confirmed"] == len(report["instances"])
    assert {c["claim"] for c in passed if c["lemma"] in ("source", "target")} == {
        name for name, solver in SOLVERS.items() if not solver.on_request
    }
    lemmas = {c["lemma"].replace("regularize-1", "regularize-r") for c in passed}
    assert lemmas >= set(REDUCTIONS)
