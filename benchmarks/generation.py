"""The cost of generating, compiling and writing one instance, against `ndarray.tofile`.

    python benchmarks/generation.py

Targets: 10 million incidences take no longer than tofile(sep=" ") takes for as many integers, and
under 1 GB; ten times the size costs at most 13 times as much; a config that is too large is
refused within a second.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import fastest, heading, in_new_process, peak_megabytes, run_parts, verdict

from hardcover import generate

# A source, a target, and the two part sizes that give about 1 and 10 million incidences.
FAMILIES: list[tuple[dict[str, Any], dict[str, Any], tuple[int, int]]] = [
    ({"problem": "kh-ov", "k": 4, "h": 3, "d": 32}, {"groups": 2}, (175, 1750)),
    (
        {"problem": "kh-ov", "k": 4, "h": 3, "d": 32},
        {"groups": 2, "problem": "partial-ds"},
        (110, 1100),
    ),
    ({"problem": "k-ov", "k": 3, "d": 64, "mode": "near-miss"}, {}, (290, 2900)),
    ({"problem": "clique", "k": 5}, {"groups": 2}, (31, 66)),
    ({"problem": "hyperclique", "k": 4}, {}, (8, 15)),
]
SWEEP = list(range(1, 999))
REFUSED = {
    "too large": "source: {problem: hyperclique, k: 8, n: 100000}",
    "too many points": f"source: {{problem: kh-ov, k: 4, n: {SWEEP}, d: {SWEEP}}}",
    "runaway aliases": "a0: &a0 [x, x]\n"
    + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60)),
    "runaway nesting": "source: " + "[" * 100_000,
}


def cost(config: dict[str, Any]) -> tuple[int, float, float]:
    """Return the incidences, the seconds and the peak memory of one instance."""
    sizes = {}

    def make() -> None:
        with tempfile.TemporaryDirectory() as folder:
            sizes.update(generate(config, folder).instances[0].sizes)

    seconds = fastest(make, 3)
    return sizes.get("incidences") or sizes["edges"], seconds, peak_megabytes()


def tofile(count: int) -> float:
    numbers = np.random.default_rng(0).integers(1, 5000, count)
    with tempfile.TemporaryDirectory() as folder:
        return fastest(lambda: numbers.tofile(Path(folder, "numbers"), sep=" "), 2)


def costs() -> bool:
    columns = "incidences", "seconds", "÷ tofile", "peak MB", "cost of 10× the size", "targets"
    heading("Generating one instance", "source", "target", *columns)
    results = []
    for source, target, sizes in FAMILIES:
        configs = [{"source": source | {"n": n}, "target": target} for n in sizes]
        (few, quick, _), (many, seconds, peak) = (in_new_process(cost, c) for c in configs)
        ratio, growth = seconds / tofile(many), 10 * (seconds / many) / (quick / few)
        names = source["problem"], target.get("problem", "max-cover")
        cells = f"{many:,}", f"{seconds:.2f}", f"{ratio:.2f}", f"{peak:.0f}", f"{growth:.1f}×"
        results.append(verdict(ratio <= 1 and peak < 1000 and growth <= 13, *names, *cells))
    return all(results)


def refusals() -> bool:
    heading("Refusing a config, start-up included", "config", "seconds", "target")
    results = []
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "hardcover", "generate", "config.yaml"]

        def refuse() -> None:
            if subprocess.run(command, cwd=folder, capture_output=True).returncode != 2:
                raise SystemExit("a config was not refused")

        for name, text in REFUSED.items():
            Path(folder, "config.yaml").write_text(text)
            seconds = fastest(refuse, 3)
            results.append(verdict(seconds < 1, name, f"{seconds:.2f}"))
    return all(results)


if __name__ == "__main__":
    run_parts(__doc__, costs, refusals)
