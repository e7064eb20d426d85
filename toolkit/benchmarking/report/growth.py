"""Time against n: the exponent fitted to each family's runs, and the one the theorems predict."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from statistics import fmean
from typing import Any, Literal

import numpy as np

from hardcover.benchmarking.records import Fit, Run, Series
from hardcover.benchmarking.report.summary import by_solver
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
    runs_of = defaultdict(list)
    for run in runs:
        runs_of[run.instance].append(run)
    series = []
    for description, members in _alike(entries):
        own = [run for entry in members for run in runs_of[entry.id]]
        n = {run.instance: run.n for run in own}
        size = {entry.id: _size(entry) or n[entry.id] for entry in members}
        if len(set(size.values())) < 2 or len(set(n.values())) < 2:
            continue
        # Where k grows, the time is no power of n.
        one_k = len({entry.k for entry in members}) == 1
        fits = [_fit(solver_runs, size) for solver_runs in by_solver(own).values() if one_k]
        series.append(
            Series(
                family=members[0].family,
                description=description,
                problem=members[0].problem,
                instances=[*n],
                predicted=_predicted(members, n) if one_k else None,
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


def _alike(entries: Sequence[Entry]) -> Iterator[tuple[str, list[Entry]]]:
    """Split each family by what it sweeps. A setting that just follows the size splits nothing."""
    for kind in _grouped(entries, _kind):
        sizes = _grouped(kind, _size)
        swept = [
            name
            for name in _settings(kind[0])
            if any(len({_settings(entry)[name] for entry in same}) > 1 for same in sizes)
        ]
        for members in _grouped(kind, partial(_values, swept)):
            words = [f"{name} = {_settings(members[0])[name]}" for name in swept]
            yield ", ".join([_kind(kind[0])[2], *words]), members


def _grouped(entries: Sequence[Entry], key: Callable[[Entry], Hashable]) -> list[list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return [*groups.values()]


def _kind(entry: Entry) -> tuple[str, str, str]:
    words = f"k = {entry.k}"
    if entry.recipe:
        source = entry.recipe.source
        # The parity planting is made harder by raising k, so that counts as its size.
        words = "parity" if source.planting == "parity" else words
        words = f"{source.problem}, {words}, h = {source.h}, {source.mode}"
    return entry.family, entry.problem, words


def _size(entry: Entry) -> Hashable:
    """A graph's n varies a little at one parameter point, so sizes go by the recipe."""
    if entry.recipe is None:
        return None
    target = entry.recipe.target
    return entry.recipe.source.parts, target.groups if target.budget else 0


def _settings(entry: Entry) -> dict[str, Hashable]:
    if entry.recipe is None:
        return {}
    source, target = entry.recipe.source, entry.recipe.target
    names = "groups", "pack", "construction", "gadgets", "penalty"
    return {"d": source.d, "density": source.density} | {x: getattr(target, x) for x in names}


def _values(names: Sequence[str], entry: Entry) -> Hashable:
    return tuple(_settings(entry)[name] for name in names)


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
