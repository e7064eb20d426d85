"""Time against n: the exponent fitted to each family's runs, and the one the theorems predict."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from statistics import fmean
from typing import Any, Literal

import numpy as np

from hardcover.benchmarking.records import Fit, Run, Series
from hardcover.benchmarking.summary import by_solver
from hardcover.problems import InputError
from hardcover.suites.manifest import Entry

Measure = Literal["proved", "found"]

LEAST_SIZES = 3
# Shorter runs are mostly overhead.
SHORT = 0.01
_SIZES = {
    "max-cover": ("elements", "max_set_size", "max_frequency"),
    "partial-ds": ("max_degree", "edges"),
}


def fit_series(entries: Sequence[Entry], runs: Sequence[Run]) -> list[Series]:
    """Return the series that have more than one size."""
    groups: dict[tuple[str, str, str, Hashable], list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[entry.family, entry.problem, *_kind(entry)].append(entry)
    runs_of = defaultdict(list)
    for run in runs:
        runs_of[run.instance].append(run)
    series = []
    for (family, problem, description, _), members in groups.items():
        own = [run for entry in members for run in runs_of[entry.id]]
        n = {run.instance: run.n for run in own}
        # A graph's n varies a little at one parameter point, so sizes go by the recipe.
        size = {e.id: e.recipe.source.parts if e.recipe else n[e.id] for e in members}
        if len(set(size.values())) < 2 or len(set(n.values())) < 2:
            continue
        fits = [_fit(solver_runs, size) for solver_runs in by_solver(own).values()]
        series.append(
            Series(
                family=family,
                description=description,
                problem=problem,
                instances=[*n],
                predicted=_predicted(members, n),
                fits=[fit for fit in fits if fit],
            )
        )
    return series


def measure_of(runs: Sequence[Run]) -> Measure:
    """Time a solver by its proofs, unless it has none."""
    return "proved" if any(run.proved_after is not None for run in runs) else "found"


def time_of(run: Run, measure: Measure) -> float | None:
    """Return the run's time by this measure, which is fit for a logarithm."""
    time = run.proved_after if measure == "proved" else run.found_after
    return None if time is None else max(time, 1e-6)


def _kind(entry: Entry) -> tuple[str, Hashable]:
    """Return what the instances of a series share, in words and in full."""
    if entry.recipe is None:
        return f"k = {entry.k}", None
    source, target = entry.recipe.source, entry.recipe.target
    # With a budget, the groups follow from n.
    groups = "" if target.budget else f", {target.groups} group{'s' * (target.groups != 1)}"
    rest = source.density, target.construction, target.pack, target.gadgets, target.penalty
    return f"{source.problem}, k = {entry.k}, h = {source.h}{groups}, {source.mode}", rest


def _fit(runs: Sequence[Run], size: dict[str, Any]) -> Fit | None:
    """Use only sizes at which every run succeeded: the lucky ones alone would flatten the line."""
    measure, at_size = measure_of(runs), defaultdict(list)
    for run in runs:
        at_size[size[run.instance]].append((run.n, time_of(run, measure)))
    complete = [pairs for pairs in at_size.values() if all(time for _, time in pairs)]
    points = sorted(
        (fmean(math.log(n) for n, _ in pairs), fmean(math.log(t or 1) for _, t in pairs))
        for pairs in complete
    )
    # Where a solver's start hides its search, the times are flat.
    floor = max(math.log(SHORT), min([y for _, y in points], default=0) + math.log(2))
    while len(points) > LEAST_SIZES and points[0][1] < floor <= points[-1][1]:
        del points[0]
    if len({x for x, _ in points}) < LEAST_SIZES:
        return None
    x, y = np.array(points).T
    slope, intercept = np.polyfit(x, y, 1)
    variance = ((y - slope * x - intercept) ** 2).sum() / (len(x) - 2)
    if abs(intercept) > 700:  # The sizes are so close that the line is all but upright.
        return None
    return Fit(
        solver=runs[0].solver,
        measure=measure,
        exponent=slope,
        error=math.sqrt(variance / ((x - x.mean()) ** 2).sum()),
        coefficient=math.exp(intercept),
        sizes=len(x),
        smallest_n=round(math.exp(x[0])),
        largest_n=round(math.exp(x[-1])),
        rough=bool(y.min() < math.log(SHORT) or np.ptp(y) < math.log(3)),
    )


def _predicted(entries: Sequence[Entry], n: dict[str, int]) -> float | None:
    """Fit the same line to the theorem's running time at each instance's sizes."""
    from hardcover.bounds import compute_bounds

    x, y = [], []
    for entry in entries:
        try:
            sizes: dict[str, Any] = {
                name.replace("elements", "universe"): max(entry.sizes[name], 1)
                for name in _SIZES[entry.problem]
            }
            exponent = compute_bounds(k=entry.k, n=n[entry.id], **sizes).exponent
        except (KeyError, InputError):
            return None
        x.append(math.log(n[entry.id]))
        y.append(exponent * x[-1])
    return round(float(np.polyfit(x, y, 1)[0]), 6)
