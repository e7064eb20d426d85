"""Whole `hardcover solve` commands, with start-up and reading, for solvers.py."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import networkx as nx
from measuring import heading, row

from hardcover import PartialDS, generate, write

PUBLIC_GRAPHS = ["mtx/soc-wiki-Vote.mtx", "nr-edges/fb-pages-food.edges", "snap/email.txt"]


def run(*arguments: object) -> tuple[float, str]:
    """Return the seconds and the output of a Python command."""
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    output = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    return time.perf_counter() - start, output


def proved(path: Path, k: int) -> tuple[float, int]:
    """Return the seconds of the command, and the optimum."""
    seconds, output = run("-m", "hardcover", "solve", path, "-k", k, "--json")
    answer = json.loads(output)
    if not answer["optimal"]:
        sys.exit(f"{path.name} was not proved")
    return seconds, answer["value"]


def hard(seeds: list[int]) -> None:
    heading("The suite hard, from its files", "seed", "instances", "median", "longest")
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            times = []
            for entry in generate("hard", folder, seed=seed).instances:
                seconds, value = proved(Path(folder, next(iter(entry.files.values()))), entry.k)
                if value != entry.optimum:
                    sys.exit(f"{entry.id}: proved {value}, but the key says {entry.optimum}")
                times.append(seconds)
        row(seed, len(times), f"{median(times):.2f}", f"{max(times):.2f}")


def startup(data: Path | None, repeats: int) -> None:
    heading("Graphs of about 900 vertices at k = 20", "graph", "seconds", "÷ importing NumPy")
    graphs = {
        "preferential, 3 edges a vertex": nx.barabasi_albert_graph(900, 3, seed=2),
        "preferential, 5 edges a vertex": nx.barabasi_albert_graph(900, 5, seed=3),
        "geometric": nx.random_geometric_graph(900, 0.06, seed=1),
        "small world": nx.watts_strogatz_graph(900, 6, 0.1, seed=1),
        "uniform, 3 edges a vertex": nx.gnm_random_graph(900, 2700, seed=1),
        "uniform, 5 edges a vertex": nx.gnm_random_graph(900, 4500, seed=1),
    }
    with tempfile.TemporaryDirectory() as folder:
        paths = {Path(name).name: data / name for name in PUBLIC_GRAPHS if data}
        for number, (name, graph) in enumerate(graphs.items()):
            paths[name] = Path(folder, f"{number}.gr")
            write(PartialDS(900, list(graph.edges), 20), paths[name])
        for name, path in paths.items():
            pairs = [(proved(path, 20)[0], run("-c", "import numpy")[0]) for _ in range(repeats)]
            seconds, numpy = map(median, zip(*pairs, strict=True))
            row(name, f"{seconds:.2f}", f"{seconds / numpy:.1f}")
