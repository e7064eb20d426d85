"""Use every dependency once, through the installed command. `.ci/lowest` runs this."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

CONFIG = """
source: {problem: kh-ov, k: 4, h: 3, n: 14, mode: near-miss}
formats: [hgr, lp]
"""


def hardcover(*arguments):
    command = [sys.executable, "-m", "hardcover", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, f"{arguments}:\n{done.stdout}{done.stderr}"
    return done.stdout


def main(folder):
    import networkx as nx
    from distributed import LocalCluster

    from hardcover import PartialDS, solve
    from hardcover.solvers import warm_up

    assert "generate" in hardcover("--help") and "--seed" in hardcover("generate", "--help")
    (folder / "small.yaml").write_text(CONFIG)
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=1, processes=False, **local) as cluster:
        address = cluster.scheduler_address
        hardcover("generate", folder / "small.yaml", "-o", folder / "suite", "--scheduler", address)
    warm_up()
    hardcover("verify", folder / "suite", "--solver", "auto", "--solver", "decompile")

    graph = nx.gnm_random_graph(24, 50, seed=1)
    nx.write_gexf(graph, folder / "graph.gexf")
    optimum = solve(PartialDS.from_networkx(graph, 3), "exhaustive").value
    for solver in "auto", "milp", "cp-sat", "rc2", "paper", "local-search":
        options = "-k", 3, "--solver", solver, "--time-limit", 20, "--json"
        answer = json.loads(hardcover("solve", folder / "graph.gexf", *options))
        assert answer["value"] == optimum, (solver, answer)

    hardcover("bench", folder / "suite", "--solver", "greedy", "-o", folder / "report")
    hardcover("explain", "lesson", "-o", folder / "lesson.html")
    assert "<svg" in (folder / "lesson.html").read_text()
    assert (folder / "report" / "report.html").exists()
    print("the lowest stated versions work")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
