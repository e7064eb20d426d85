"""What makes a compiled instance hard for `auto`, and how long the ladder's rungs take.

    python benchmarks/hardness.py [factors] [ladder] [source]

Time to find the optimum is kept apart from time to prove it. A proof that passes the limit is
estimated from the pace of the search, and marked with "≈".
"""

import math
from dataclasses import dataclass
from statistics import median
from typing import Any

from measuring import heading, row, run_parts

from hardcover import Compiled, build, plan, solve
from hardcover.solvers import Progress, warm_up

BASE = {"problem": "kh-ov", "k": 6, "h": 3, "n": 20, "mode": "near-miss"}
CHANGES: list[dict[str, Any]] = [
    {},
    {"h": 2},
    {"h": 4},
    {"k": 5},
    {"k": 7},
    {"n": 10},
    {"n": 30},
    {"d": 80},
    {"d": 640},
    {"density": 0.35},
    {"density": 0.65},
    {"groups": 2},
    {"mode": "planted"},
    {"mode": "random"},
    {"h": 2, "mode": "planted"},
]


@dataclass(frozen=True)
class Times:
    """Seconds. `find` is infinite if the optimum was not found."""

    find: float
    prove: float
    estimated: bool


def attempt(compiled: Compiled, limit: float) -> Times:
    reports: list[Progress] = []
    solution = solve(compiled.instance, time_limit=limit, progress=reports.append)
    if not solution.value <= compiled.optimum <= solution.bound:
        raise SystemExit(f"{compiled.recipe.id}: auto contradicts the key")
    find = solution.found_after if solution.value == compiled.optimum else math.inf
    if solution.optimal:
        return Times(find, solution.seconds, False)
    done = next((report.done for report in reversed(reports) if report.done), None)
    return Times(find, solution.seconds / done if done else math.inf, True)


def source_seconds(compiled: Compiled) -> float:
    solution = solve(compiled.source.instance, time_limit=60)
    return solution.seconds if solution.optimal else math.inf


def duration(seconds: float, estimated: bool = False) -> str:
    if math.isinf(seconds):
        return "–"
    units = (86_400, "days"), (3600, "h"), (60, "min"), (1, "s"), (0.001, "ms")
    size, unit = next((pair for pair in units if seconds >= pair[0]), units[-1])
    return f"{'≈ ' * estimated}{float(f'{seconds / size:.2g}'):,g} {unit}"


def factors(seeds: int = 5, limit: float = 20) -> None:
    columns = "incidences", "find", "prove", "source", "prove ÷ source"
    heading(f"One change at a time, median of {seeds}", "change", *columns)
    for change in CHANGES:
        source = BASE | change
        target = {"groups": source.pop("groups", 1)}
        made = [build(task) for task in plan({"count": seeds, "source": source, "target": target})]
        runs = [attempt(compiled, limit) for compiled in made]
        middle = sorted(runs, key=lambda times: times.prove)[seeds // 2]
        direct = median(map(source_seconds, made))
        row(
            ", ".join(f"{key} = {value}" for key, value in change.items()) or "none",
            f"{made[0].instance.shape().sizes['incidences']:,}",
            duration(median(times.find for times in runs)),
            duration(middle.prove, middle.estimated),
            duration(direct),
            f"{float(f'{middle.prove / direct:.2g}'):,g}",
        )


def ladder(limit: float = 30) -> None:
    columns = (f"{mode}: {what}" for mode in ("planted", "near miss") for what in ("find", "prove"))
    heading(f"The ladder, {limit:g} s a run", "source", "k", "n", "incidences", *columns)
    tasks = [task for task in plan("ladder") if task.recipe.target.problem == "max-cover"]
    tasks.sort(key=lambda task: task.recipe.source.problem)
    for pair in zip(tasks[::2], tasks[1::2], strict=True):
        source, cells = pair[0].recipe.source, []
        for task in pair:
            times = attempt(build(task), limit)
            cells += [duration(times.find), duration(times.prove, times.estimated)]
        size = f"{pair[0].predicted.sizes['incidences']:,}"
        row(source.problem, len(source.parts), source.parts[0], size, *cells)


def source(limit: float = 40) -> None:
    heading("The hard suite, against its sources", "mode", "prove", "source")
    for task in plan("hard"):
        if task.recipe.target.problem == "max-cover" and task.recipe.index == 0:
            compiled = build(task)
            times, direct = attempt(compiled, limit), source_seconds(compiled)
            row(task.recipe.source.mode, duration(times.prove, times.estimated), duration(direct))


if __name__ == "__main__":
    warm_up()
    run_parts(__doc__, factors, ladder, source)
