"""`bench` and `generate` under real kills, on a really full disk, and on a real cluster."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import pytest

from hardcover import InputError, bench, generate

CONFIG = {"count": 16, "source": {"problem": "clique", "k": 3, "n": 4}}


@contextmanager
def running(*arguments, module="hardcover", **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def lines(path):
    return path.read_text().splitlines() if path.exists() else []


class Staller:
    """A solver that stalls on graphs, with a child, for as long as the file `hold` is there."""

    def __init__(self, folder):
        self.hold, self.log, self._pids = folder / "hold", folder / "log", folder / "pids"
        self.hold.touch()
        self.command = f"sh '{folder}/solver.sh' {{file}}"
        (folder / "solver.sh").write_text(
            f"""cd '{folder}'; echo "$1" >> log; trap '' INT TERM
            case "$1" in *.gr) if [ -e hold ]; then sleep 99 & echo $$ $! >> pids; wait; fi; esac
            echo 1 2 3"""
        )

    def stalled(self):
        wait_until(lambda: lines(self._pids))
        pids = [*map(int, lines(self._pids)[0].split())]
        self._pids.unlink()
        return pids


@pytest.mark.parametrize(("kill", "jobs"), [("SIGINT", 1), ("SIGKILL", 1), ("SIGKILL", 2)])
def test_a_killed_bench_ends_its_solver_and_resumes(suite, tmp_path, no_plots, kill, jobs):
    solver, out = Staller(tmp_path), tmp_path / "out"
    with running("bench", suite, "--command", solver.command, "-o", out, "-j", jobs) as run:
        pids = solver.stalled()
        wait_until(lambda: (out / "journal.jsonl").read_text().count('"key"') == 3)
        pids += [child.pid for child in psutil.Process(run.pid).children(recursive=True)]
        with pytest.raises(InputError, match="another run"):
            bench(suite, out, commands=solver.command, force=True)
        (os.killpg if jobs == 1 else os.kill)(run.pid, signal.Signals[kill])
        assert run.wait() == (130 if kill == "SIGINT" else -9)
        wait_until(lambda: not any(map(alive, pids)))
        assert "Traceback" not in run.stderr.read()
    assert not any(os.path.exists(os.path.dirname(file)) for file in lines(solver.log))
    with (out / "journal.jsonl").open("a") as journal:
        journal.write('{"key": "cut sh')
    (out / ".report.html.0123456789ab.part").write_text("half")
    solver.hold.unlink()
    report = bench(suite, out, commands=solver.command)
    assert len(report.runs) == 4 and len(lines(solver.log)) == 5 and not list(out.glob(".*"))


def test_generate_survives_a_rival_and_a_killed_worker(tmp_path):
    config, out = tmp_path / "config.yaml", tmp_path / "out"
    config.write_text(json.dumps(CONFIG | {"count": 96}))
    with running("generate", config, "-o", out, "--jobs", 2) as run:
        wait_until(lambda: any(out.glob("*.hgr")))
        family = psutil.Process(run.pid).children()
        os.killpg(run.pid, signal.SIGSTOP)
        with pytest.raises(InputError, match="another run"):
            generate(CONFIG, out, force=True)
        next(child for child in family if "spawn_main" in str(child.cmdline())).kill()
        os.killpg(run.pid, signal.SIGCONT)
        message = run.stderr.read()
        assert run.wait() == 2 and "a worker process died" in message
        assert "Traceback" not in message
    generate(config, out)
    generate(config, tmp_path / "serial")
    assert contents(out) == contents(tmp_path / "serial")


# It runs in a mount namespace of its own, on a small file system that a ballast file fills.
ON_A_FULL_DISK = """
import json, os, shutil, sys, tempfile, types
import hardcover
plots = types.SimpleNamespace(plot_files=lambda _: {"cactus.svg": b"", "gaps.svg": b""})
sys.modules["hardcover.benchmarking.report.plots"] = plots

def twice(work):
    with open("disk/ballast", "wb") as ballast:
        ballast.write(bytes(shutil.disk_usage("disk").free - work.room))
    try:
        work()
    except hardcover.InputError as error:
        print(error)
    os.unlink("disk/ballast")
    work()

def generate():
    hardcover.generate(json.loads(sys.argv[1]), "disk/suite")

def bench():
    hardcover.bench(sys.argv[2], "disk/report", commands=[["sh", "-c", "echo >> log"]])

def bench_in_scratch():
    tempfile.tempdir = "disk"
    hardcover.bench(sys.argv[2], "report", commands="true", only="graph")

for work, work.room in (generate, 40_960), (bench, 12_288), (bench_in_scratch, 0):
    twice(work)
shutil.copytree("disk", "copy")
"""


def test_both_resume_after_a_full_disk(suite, tmp_path):
    (tmp_path / "disk").mkdir()
    mount = 'unshare -rm sh -c \'mount -t tmpfs -o size=2m none disk && exec "$@"\' - "$@"'

    def on_disk(*command):
        return subprocess.run(["sh", "-c", mount, "-", *command], cwd=tmp_path, capture_output=True)

    if on_disk("true").returncode:
        pytest.skip("this system gives no mount namespace for a small file system")
    ended = on_disk(sys.executable, "-c", ON_A_FULL_DISK, json.dumps(CONFIG), suite)
    assert ended.returncode == 0, ended.stderr
    assert ended.stdout.count(b"No space left") == ended.stdout.count(b"same command again") == 3
    generate(CONFIG, tmp_path / "serial")
    assert contents(tmp_path / "copy/suite") == contents(tmp_path / "serial")
    report = json.loads((tmp_path / "copy/report/results.json").read_text())
    assert len(report["runs"]) == len(lines(tmp_path / "log")) == 4
    assert not list((tmp_path / "copy/report").glob(".*"))


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a working folder of their own."""
    distributed = pytest.importorskip("distributed")
    (home := tmp_path / "cluster").mkdir()
    where, quiet = home / "scheduler.json", {"stderr": subprocess.DEVNULL, "cwd": home}
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", where]
    worker = ["worker", *common, "--no-nanny", "--nthreads", 1, "--local-directory", home]
    with (
        running("scheduler", *common, "--port", 0, module="dask", **quiet) as scheduler,
        running(*worker, module="dask", **quiet) as first,
        running(*worker, module="dask", **quiet) as second,
    ):
        wait_until(lambda: where.exists() and where.read_text().strip().endswith("}"))
        address = json.loads(where.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, scheduler, [first, second]


def test_a_cluster_loses_its_client_a_worker_and_its_scheduler(
    suite, tmp_path, cluster, no_plots, monkeypatch
):
    address, scheduler, workers = cluster
    # The workers can reach neither this relative path nor that of the report.
    monkeypatch.chdir(tmp_path)
    os.symlink(suite, "suite")
    solver = Staller(tmp_path)
    with running("bench", "suite", "--command", solver.command, "--scheduler", address) as run:
        pids = solver.stalled()
        run.kill()
        wait_until(lambda: not any(map(alive, pids)))

    with ThreadPoolExecutor() as pool:
        future = pool.submit(bench, "suite", "out", commands=solver.command, scheduler=address)
        pids = solver.stalled()
        solver.hold.unlink()
        parents = [parent.pid for parent in psutil.Process(pids[0]).parents()]
        next(worker for worker in workers if worker.pid in parents).kill()
        wait_until(lambda: not any(map(alive, pids)))
        spread, serial = future.result(40), bench("suite", "serial", commands=solver.command)
        facts = [[(r.instance, r.outcome, r.value) for r in one.runs] for one in (spread, serial)]
        assert facts[0] == facts[1] and all(value for _, _, value in facts[0])

        solver.hold.touch()
        future = pool.submit(bench, "suite", "last", commands=solver.command, scheduler=address)
        pids = solver.stalled()
        scheduler.kill()
        with pytest.raises(InputError, match="same command again"):
            future.result(40)
        wait_until(lambda: not any(map(alive, pids)))
