"""Time and memory of loading an edge list, against networkx.read_edgelist, and of writing.

    python benchmarks/loading.py [--lines 5000000]

Each load runs in a process of its own. Time is its processor time, and memory is its peak,
interpreter included.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from hardcover.formats import write
from hardcover.problems import MaxCover, PartialDS

LOADERS = {
    "hardcover": (
        "from hardcover.formats import read",
        "edges = len(read(path).instance.edges)",
    ),
    "networkx": (
        "import networkx as nx",
        "graph = nx.read_edgelist(path, nodetype=int)",
    ),
}
# Linux hands a parent's ru_maxrss down to its child, so the peak comes from /proc where it can.
CHILD = """
import json, os, re, resource, sys, time
{0}
path, start = sys.argv[1], time.process_time()
{1}
seconds = time.process_time() - start
if os.path.exists("/proc/self/status"):
    peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
if "graph" in dir():
    edges = graph.number_of_edges() - nx.number_of_selfloops(graph)
print(json.dumps([seconds, peak, edges]), flush=True)
os._exit(0)
"""


def make_edge_list(path, lines, gaps):
    """Write random edges among lines/10 vertices, numbered from 0 or by nine-digit ids."""
    rng = np.random.default_rng(1)
    n = lines // 10
    ids = rng.choice(10**9, n, replace=False) if gaps else np.arange(n)
    with path.open("w") as file:
        file.write("# FromNodeId\tToNodeId\n")
        for done in range(0, lines, 100_000):
            ends = ids[rng.integers(0, n, 2 * min(100_000, lines - done))]
            file.write("%d\t%d\n" * (len(ends) // 2) % tuple(ends.tolist()))


def load(loader, path, repeats=1):
    """Return the seconds, peak bytes and edges of the fastest run."""
    command = [sys.executable, "-c", CHILD.format(*LOADERS[loader]), str(path)]
    return min(json.loads(subprocess.check_output(command)) for _ in range(repeats))


def compare(path, lines):
    print("| ids | Hardcover | NetworkX | speed-up | Hardcover | NetworkX | share of memory |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, gaps in ("from 0", False), ("nine digits", True):
        make_edge_list(path, lines, gaps)
        seconds, peak, edges = load("hardcover", path)
        their_seconds, their_peak, their_edges = load("networkx", path)
        if edges != their_edges:
            sys.exit(f"the readers disagree: {edges} edges against {their_edges}")
        print(
            f"| {name} | {seconds:.2f} s | {their_seconds:.2f} s | {their_seconds / seconds:.1f}× "
            f"| {peak / 1e6:.0f} MB | {their_peak / 1e6:.0f} MB | {peak / their_peak:.2f} |"
        )


def growth(path, lines):
    print("\n| lines | seconds | ns a line |\n|--:|--:|--:|")
    for size in lines // 4, lines // 2, lines, 2 * lines:
        make_edge_list(path, size, gaps=False)
        seconds = load("hardcover", path, repeats=3)[0]
        print(f"| {size:,} | {seconds:.2f} | {1e9 * seconds / size:.0f} |")


def writing(path, lines):
    rng = np.random.default_rng(1)
    n, m = lines // 10, lines // 5
    cover = MaxCover(n, np.arange(m + 1) * 10, rng.integers(0, n, 10 * m), np.ones(m, int), 3)
    graph = PartialDS(n, rng.integers(0, n, (lines, 2)), 3)
    print("\n| written as | ids | seconds |\n|---|--:|--:|")
    for format, instance, ids in ("hgr", cover, cover.members), ("gr", graph, graph.edges):
        start = time.process_time()
        write(instance, path, format)
        print(f"| {format} | {ids.size:,} | {time.process_time() - start:.2f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lines", type=int, default=5_000_000)
    lines = parser.parse_args().lines
    with tempfile.TemporaryDirectory() as folder:
        for part in compare, growth, writing:
            part(Path(folder) / "edges.txt", lines)


if __name__ == "__main__":
    main()
