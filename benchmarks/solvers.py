"""Run auto beside a plain bitset search, HiGHS, CP-SAT and RC2, and print Markdown tables.

    python benchmarks/solvers.py --data DIR --plain plain_search.py [--parts compiled public ...]

docs/solvers.md gives the method. The status is 1 if any two proved optima differ.
"""

import argparse
import platform
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from importlib import metadata
from pathlib import Path
from statistics import geometric_mean
from unittest import mock

import numpy as np
import solver_commands
import solver_rivals
from measuring import heading, in_new_process, peak_megabytes, row

from hardcover import (
    InputError,
    MaxCover,
    PartialDS,
    generate,
    generate_source,
    pipeline,
    read,
    solve,
    write,
)
from hardcover.solvers import warm_up
from hardcover.solvers.cover.decompiling import Decompiler
from hardcover.solvers.registry import SOLVERS
from hardcover.solvers.runtime.run import processors

# Source, k, n, d and groups, sized so that the plain search takes 2 to 60 s.
COMPILED = [
    ("kh-ov", 4, 80, 160, 1),
    ("kh-ov", 4, 70, 64, 2),
    ("kh-ov", 4, 125, 160, 1),
    ("kh-ov", 5, 32, 120, 1),
    ("kh-ov", 5, 28, 60, 2),
    ("kh-ov", 5, 46, 120, 1),
    ("kh-ov", 6, 17, 100, 1),
    ("kh-ov", 6, 16, 60, 2),
    ("kh-ov", 6, 23, 100, 1),
    ("hyperclique", 5, 12, None, 1),
]
# Beyond optima.tsv: where the linear relaxation is weak, and where k nearly covers everything.
BEYOND = [
    ("orlib-scp/scp41.txt", 30),
    ("snap/CA-GrQc.txt", 500),
    ("networks/bio-dmela.edges", 1400),
]
PLAIN_LIMIT = 60
RIVALS = ["plain", "HiGHS", "CP-SAT", "RC2"]
COLUMNS = ["auto, 1 thread", "auto, 2 threads", *RIVALS]
# Each rival is set against auto on as many threads as it has.
EQUAL_THREADS = {"plain": COLUMNS[0], "HiGHS": COLUMNS[0], "CP-SAT": COLUMNS[1], "RC2": COLUMNS[0]}

Seconds = float | str
Case = tuple[str, int, int | None]  # file, k, and the optimum if it is known


class Bench:
    """Times solvers. A time is a float, or a string that says why there is none."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.rivals = solver_rivals.Rivals(options.plain)

    def row(
        self,
        name: str,
        instance: MaxCover | PartialDS,
        optimum: int | None = None,
        plain_limit: float | None = None,
    ) -> dict[str, Seconds]:
        """Return the seconds of every column."""
        cover = instance.to_cover()
        times, proved = {}, {} if optimum is None else {"the key": optimum}
        runs = self._auto(instance)
        results = {column: runs[threads] for threads, column in enumerate(COLUMNS[:2], 1)}
        results |= {rival: self._rival(rival, cover, plain_limit) for rival in RIVALS}
        for column, (value, seconds) in results.items():
            times[column] = seconds
            if value is not None:
                proved[column] = value
        if len(set(proved.values())) > 1:
            sys.exit(f"{name}, k = {instance.k}: the optima differ: {proved}")
        return times

    def _auto(self, instance: MaxCover | PartialDS) -> dict[int, tuple[int | None, Seconds]]:
        """Alternate between one thread and two; keep the median run of each."""
        runs, limit = {1: [], 2: []}, self.options.limit
        for _ in range(self.options.repeats):
            for threads, found in runs.items():
                found.append(solve(instance, threads=threads, time_limit=limit))
            if runs[1][-1].seconds > 2:
                break
        medians = {}
        for threads, found in runs.items():
            middle = sorted(found, key=lambda solution: solution.seconds)[len(found) // 2]
            result = (middle.value, middle.seconds) if middle.optimal else (None, f"> {limit:g}")
            medians[threads] = result
        return medians

    def _rival(
        self, rival: str, cover: MaxCover, plain_limit: float | None
    ) -> tuple[int | None, Seconds]:
        options, limit = self.options, self.options.limit
        if rival.lower() not in options.rivals or (rival == "plain" and not options.plain):
            return None, "skipped"
        if rival == "plain":
            limit = plain_limit or limit
            result = self.rivals.run(solver_rivals.plain, cover, limit)
        elif rival == "HiGHS":
            result = self.rivals.run(solver_rivals.highs, cover, limit)
        else:
            solution = solve(cover, rival.lower(), time_limit=limit, threads=2)
            result = (solution.value, solution.seconds) if solution.optimal else None
        return result or (None, f"> {limit:g}")


def show(*cells: object) -> None:
    row(*(f"{cell:.3f}" if isinstance(cell, float) else cell for cell in cells))


def summarize(rows: dict[str, dict[str, Seconds]]) -> None:
    """Print geometric means of ratios, over the rows that both sides proved."""
    print()
    for rival, own in [*EQUAL_THREADS.items(), COLUMNS[:2]]:
        pairs = {name: (times[rival], times[own]) for name, times in rows.items()}
        if any("skipped" in pair for pair in pairs.values()):
            continue
        both = {name: pair for name, pair in pairs.items() if str not in map(type, pair)}
        open_rows = [sum(isinstance(pair[i], str) for pair in pairs.values()) for i in (0, 1)]
        text = f"- {rival} against {own}: not proved on {open_rows[0]} and {open_rows[1]} rows"
        if both:
            ratio = geometric_mean(max(theirs, 1e-5) / ours for theirs, ours in both.values())
            leads = {name: ours - theirs for name, (theirs, ours) in both.items() if theirs < ours}
            text += f"; {ratio:.2f} times the time on the other {len(both)}, ahead on {len(leads)}"
            if leads:
                text += f", by up to {max(leads.values()):.3f} s ({max(leads, key=leads.get)})"
        print(text)


def compiled(bench: Bench) -> None:
    heading("Compiled instances", "instance", "sets", "elements", *COLUMNS)
    rows = {}
    for problem, k, n, d, groups in COMPILED:
        source = {"problem": problem, "k": k, "h": 3, "n": n, "mode": "near-miss"}
        source |= {"d": d} if d else {}
        target = {"problem": "max-cover", "groups": groups}
        config = {"name": "race", "seed": 1, "source": source, "target": target, "formats": ["hgr"]}
        with tempfile.TemporaryDirectory() as folder:
            (entry,) = generate(config, folder).instances
            cover = read(Path(folder, entry.files["hgr"])).instance.with_k(k)
        name = f"{problem}, k={k}, n={n}" + (f", d={d}" if d else "") + f", groups={groups}"
        rows[name] = bench.row(name, cover, entry.optimum, PLAIN_LIMIT)
        show(name, cover.n, f"{entry.sizes['elements']:,}", *rows[name].values())
    summarize(rows)


def files(bench: Bench, title: str, cases: Callable[[Path], Iterable[Case]]) -> None:
    """Print a table of (file, k, optimum) rows, and its summary."""
    if not bench.options.data:
        print(f"\n{title}: skipped, since there is no --data.")
        return
    heading(title, "file", "k", *COLUMNS)
    rows = {}
    for name, k, optimum in cases(bench.options.data):
        times = bench.row(name, read(bench.options.data / name).instance.with_k(k), optimum)
        rows[f"{Path(name).name} at k={k}"] = times
        show(Path(name).name, k, *times.values())
    summarize(rows)


def known_optima(data: Path) -> Iterator[Case]:
    for line in (data / "optima.tsv").read_text().splitlines()[1:]:
        name, k, optimum, *_ = line.split("\t")
        yield name, int(k), int(optimum)


def public(bench: Bench) -> None:
    files(bench, "Public files", known_optima)


def overhead(bench: Bench) -> None:
    """Time auto's attempts to decompile from within, since they are far below the noise."""
    if not (data := bench.options.data):
        print("\nThe cost of decompiling: skipped, since there is no --data.")
        return
    heading("The cost of decompiling, on one thread", "file", "k", "seconds", "share")
    spent, shares = [], []

    def timed(function: Callable) -> Callable:
        def wrapper(*args: object) -> object:
            start = time.perf_counter()
            result = function(*args)
            spent.append(time.perf_counter() - start)
            return result

        return wrapper

    with (
        mock.patch.object(Decompiler, "trim", timed(Decompiler.trim)),
        mock.patch.object(Decompiler.tables, "func", timed(Decompiler.tables.func)),
    ):
        for name, k, *_ in [*known_optima(data), *BEYOND[1:]]:
            instance, runs = read(data / name).instance.with_k(k), []
            for _ in range(bench.options.repeats):
                spent.clear()
                solution = solve(instance, threads=1, time_limit=bench.options.limit)
                if "tables" in solution.work:
                    sys.exit(f"{name} was decompiled, so this method does not measure the cost")
                runs.append((sum(spent) / solution.seconds, solution.seconds))
            share, seconds = sorted(runs)[len(runs) // 2]
            shares.append(share)
            show(Path(name).name, k, seconds, f"{share:.1%}")
    print(f"\nThe largest share is {max(shares):.1%}, and the mean {np.mean(shares):.1%}.")


def threads(bench: Bench) -> None:
    """Near misses of the parity family, on which the search outweighs the set-up."""
    heading("Forward checking", "threads", "nodes", "seconds", "million nodes a second")
    source = generate_source("kh-ov", k=24, n=8, planting="parity", mode="near-miss", seed=0)
    cover = pipeline(source.instance)(source.instance).target
    for count in 1, 2:
        solution = solve(cover, "decompile", threads=count, time_limit=bench.options.limit)
        nodes = solution.work["nodes"]
        show(count, f"{nodes:,}", solution.seconds, nodes / solution.seconds / 1e6)


def hard(bench: Bench) -> None:
    solver_commands.hard(bench.options.seeds)


def startup(bench: Bench) -> None:
    solver_commands.startup(bench.options.data, bench.options.repeats)


def beyond(bench: Bench) -> None:
    rows = [(name, k, None) for name, k in BEYOND]
    files(bench, "Public files at large k", lambda _data: rows)


def large_graphs(n: int) -> Iterator[tuple[str, np.ndarray]]:
    """Yield named edge lists. Twin hubs keep the trimming by size from removing anything."""
    random = np.random.default_rng(1)
    yield "power law", (n * random.random((5 * n, 2)) ** 3).astype(np.int64)
    yield "uniform", random.integers(n, size=(5 * n, 2))
    near = random.integers(n, size=5 * n)
    local = np.column_stack([near, (near + random.integers(1, 30, len(near))) % n])
    yield "local", local
    twins = np.column_stack([np.repeat(np.arange(10), 3000), np.tile(np.arange(100, 3100), 10)])
    yield "local, with twin hubs", np.vstack([local, twins])


def solve_large(path: Path) -> tuple[object, ...]:
    graph = read(path).instance.with_k(10)
    start = time.perf_counter()
    solution = solve(graph, threads=2, time_limit=60)
    seconds, proved = time.perf_counter() - start, "yes" if solution.optimal else "no"
    return f"{len(graph.edges):,}", f"{solution.value:,}", proved, seconds, round(peak_megabytes())


def sparse(_bench: Bench) -> None:
    heading("A million vertices, k = 10", "graph", "edges", "value", "proved", "seconds", "peak MB")
    for name, edges in large_graphs(10**6):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.gr")
            write(PartialDS(10**6, edges[edges[:, 0] != edges[:, 1]], 10), path)
            show(name, *in_new_process(solve_large, path))


def popcount(_bench: Bench) -> None:
    import solver_popcount

    heading("Popcount rate on one thread", "loop", "billion words a second", "share")
    machine = solver_popcount.machine_rate()
    rates = {"a simple blocked loop": machine, "auto's inner loop": solver_popcount.kernel_rate()}
    for name, rate in rates.items():
        show(name, f"{rate / 1e9:.1f}", f"{rate / machine:.0%}")
    scaling = solver_popcount.machine_rate(threads=2) / machine
    print(f"\nOn two threads the simple loop is {scaling:.2f} times as fast.")


PARTS = {
    part.__name__: part
    for part in (compiled, public, beyond, overhead, sparse, popcount, threads, hard, startup)
}


def describe_machine() -> None:
    from llvmlite import binding

    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    features = binding.get_host_cpu_features()
    vectors = next((name for name in ("avx512vpopcntdq", "avx2") if features.get(name)), "no AVX2")
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numba", "highspy"))
    print(
        f"{model[1] if model else platform.machine()} ({binding.get_host_cpu_name()}, {vectors}), "
        f"{processors()} cores, Python {platform.python_version()}, {versions}. Times in seconds."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    rivals = [rival.lower() for rival in RIVALS]
    parser.add_argument("--data", type=Path, help="the public files, with optima.tsv")
    parser.add_argument("--plain", type=Path, help="a script with solve(matrix, k): the yardstick")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--rivals", nargs="*", choices=rivals, default=rivals)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--repeats", type=int, default=5, help="runs of auto for each median")
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1], help="for the suite hard")
    options = parser.parse_args()
    for path in options.plain, options.data and options.data / "optima.tsv":
        if path and not path.is_file():
            parser.error(f"{path} is not a file")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    for peer in sorted({"cp-sat", "rc2"} & set(options.rivals)):
        try:
            SOLVERS[peer].require(peer)
        except InputError as error:
            print(f"skipped: {error}", file=sys.stderr)
            options.rivals.remove(peer)
    warm_up()
    describe_machine()
    bench = Bench(options)
    try:
        for name in options.parts:
            PARTS[name](bench)
    finally:
        bench.rivals.close()


if __name__ == "__main__":
    main()
