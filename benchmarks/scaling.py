"""How `generate` scales with the number of instances, and with --jobs.

    python benchmarks/scaling.py [--count 10000] [--repeats 1]

Each figure is the wall-clock time of a whole command, into an empty folder. The status is 1 if a
target is missed. Two jobs need two idle cores, so the last line says what the machine gave two
separate commands.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hardcover import read_manifest

SMALL = {"problem": "clique", "k": 3, "n": 4}
MOST_GROWTH, LEAST_SPEED_UP = 13, 1.7


def generate(count: int, jobs: int) -> tuple[float, float, list[dict[str, str]]]:
    """Return the wall-clock seconds, the CPU seconds and the files' checksums."""
    with tempfile.TemporaryDirectory() as folder:
        config, out = Path(folder, "small.yaml"), Path(folder, "out")
        config.write_text(json.dumps({"name": "small", "count": count, "source": SMALL}))
        command = [sys.executable, "-m", "hardcover", "generate", config, "-o", out]
        start, cpu = time.perf_counter(), cpu_seconds()
        subprocess.run([*command, "--jobs", str(jobs)], check=True, capture_output=True)
        seconds, cpu = time.perf_counter() - start, cpu_seconds() - cpu
        return seconds, cpu, [entry.sha256 for entry in read_manifest(out).instances]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--repeats", type=int, default=1, help="the fastest counts")
    arguments = parser.parse_args()
    count, cases = arguments.count, [(arguments.count // 10, 1), (arguments.count, 1)]
    cases.append((count, 2))
    rounds = [[generate(*case) for case in cases] for _ in range(arguments.repeats)]
    few, many, parallel = (min(runs, key=lambda run: run[0]) for runs in zip(*rounds, strict=True))
    if many[2] != parallel[2] or len(many[2]) != count:
        sys.exit("one job and two jobs wrote different files")
    print("| instances | jobs | seconds | CPU seconds | ms an instance |\n|--:|--:|--:|--:|--:|")
    for (size, jobs), (seconds, cpu, _) in zip(cases, (few, many, parallel), strict=True):
        print(f"| {size:,} | {jobs} | {seconds:.2f} | {cpu:.2f} | {1000 * seconds / size:.2f} |")
    growth, speed_up = many[0] / few[0], many[0] / parallel[0]
    rows = [
        ("ten times the instances", growth, f"at most {MOST_GROWTH}", growth <= MOST_GROWTH),
        ("two jobs' speed-up", speed_up, f"at least {LEAST_SPEED_UP}", speed_up >= LEAST_SPEED_UP),
    ]
    print("\n| | ratio | target | met |\n|---|--:|---|---|")
    for name, ratio, target, met in rows:
        print(f"| {name} | {ratio:.2f} | {target} | {'yes' if met else 'no'} |")
    with ThreadPoolExecutor(2) as pool:
        pair = max(run[0] for run in pool.map(generate, [count // 10] * 2, [1, 1]))
    print(f"| two separate commands' speed-up | {2 * few[0] / pair:.2f} | | |")
    sys.exit(not all(row[-1] for row in rows))


if __name__ == "__main__":
    main()
