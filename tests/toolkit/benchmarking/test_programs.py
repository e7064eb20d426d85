"""The outside solvers, really run by name.

One that is absent is skipped. With HARDCOVER_REQUIRE_SOLVERS=1, one that Debian has must be there.
"""

import json
import os
import shlex
import sys

import pytest

import hardcover
from hardcover import InputError, bench
from hardcover.benchmarking import programs
from hardcover.benchmarking.programs import PROGRAMS

# It prints its cover when it gets SIGTERM, as the heuristic track of PACE asks.
GREEDY = """import signal, sys
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
(_, kind, n, _), *rows = (line.split() for line in sys.stdin if line[0] != "c")
if kind == "ds":
    near = {str(v): {str(v)} for v in range(1, int(n) + 1)}
    for u, v in rows:
        near[u].add(v), near[v].add(u)
    rows = near.values()
chosen = set()
for row in rows:
    if chosen.isdisjoint(row):
        chosen.add(min(row))
signal.sigwait([signal.SIGTERM])
print(len(chosen), *chosen, sep="\\n")"""


@pytest.fixture(params=PROGRAMS)
def name(request):
    name = request.param
    if not programs.installed(name):
        if PROGRAMS[name].debian and os.environ.get("HARDCOVER_REQUIRE_SOLVERS") == "1":
            pytest.fail(f"{name} is required; install the package {PROGRAMS[name].debian}")
        pytest.skip(f"the program {name} is not on the PATH")
    return name


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    def family(name, problem, mode, k=5, n=4):
        source = {"problem": "kh-ov", "planting": "parity", "k": k, "n": n, "h": 3, "mode": mode}
        target = {"problem": problem, "construction": "direct"}
        return {"name": name, "source": source, "target": target}

    families = [
        family("easy", "max-cover", "planted"),
        family("easy", "set-cover", "near-miss"),
        family("easy", "dominating-set", "planted"),
        family("hard", "set-cover", "planted", k=48, n=8),
    ]
    folder = tmp_path_factory.mktemp("programs")
    hardcover.generate({"families": families}, folder)
    return folder


def test_a_program_proves_the_optimum(name, folder, tmp_path, no_plots, monkeypatch):
    (tmp_path / "a b").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "a b"))
    monkeypatch.chdir(tmp_path)
    report = bench(folder, tmp_path / "out", solvers=name, only="easy")
    assert sorted(os.listdir()) == ["a b", "out"], "the program left a log in the user's folder"
    assert [(run.outcome, run.proved_after is not None) for run in report.runs] == 3 * [
        ("optimal", True)
    ]
    # A SAT solver refutes the near miss, which takes no witness.
    expected = [run.optimum for run in report.runs]
    if name == "cadical":
        expected[1] = None
    assert [run.value for run in report.runs] == expected
    assert report.solvers[0].version.split(", ")[0] == programs.release(name) != ""


def test_a_program_runs_into_its_time_limit(name, folder, tmp_path, no_plots):
    (run,) = bench(folder, tmp_path / "out", solvers=name, only="hard", time_limit=0.7).runs
    assert (run.outcome, run.proved_after) == ("time-out", None), run.reason
    # It ends by itself, or answers SIGTERM; CaDiCaL has nothing to say then.
    assert run.exit_status >= 0 or name == "cadical"
    # These two meet a first cover at once, and the limit must not lose it.
    if name in ("clasp", "toulbar2"):
        assert run.gap > 0


def test_a_missing_program_is_named_with_its_package(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt install coinor-cbc"):
        bench(folder, tmp_path / "out", solvers="cbc")


def test_the_heuristic_protocol_of_pace(folder, tmp_path, hardcover_cli, no_plots):
    (tmp_path / "greedy.py").write_text(GREEDY)
    command = shlex.join([sys.executable, "-S", str(tmp_path / "greedy.py")])
    options = ["--only", "set-cover", "--only", "dominating-set", "--time-limit", 0.7, "--json"]
    status, out, _ = hardcover_cli(
        "bench", folder, "--command", command, "--heuristic", *options, "-o", tmp_path / "out"
    )
    runs = json.loads(out)["runs"]
    assert status == 0 and len(runs) == 3 and runs[-1]["outcome"] == "suboptimal"
    assert all(run["optimum"] + run["gap"] == len(run["witness"]) for run in runs)
