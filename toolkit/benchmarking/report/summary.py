"""Each solver's counts, PAR-2 scores and gaps, and what a reader must know to compare them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean

from hardcover.benchmarking.records import OUTCOMES, Entrant, Limits, Run, Score


def by_solver(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """Group runs, keeping the solvers' order."""
    groups = defaultdict(list)
    for run in runs:
        groups[run.solver].append(run)
    return dict(groups)


def par2(times: Sequence[float | None], time_limit: float) -> float | None:
    """Return the mean time, with twice the limit for each failure.

    >>> par2([1.0, 3.0, None], time_limit=10)
    8.0
    """
    return fmean(2 * time_limit if time is None else time for time in times) if times else None


def summarize(runs: Sequence[Run], limits: Limits) -> list[Score]:
    """Return one score for each solver."""
    scores = []
    for solver, everything in by_solver(runs).items():
        own = [run for run in everything if run.outcome != "not-applicable"]
        gaps = [(run.gap, max(run.optimum, 1)) for run in own if run.gap is not None]
        counts = Counter(run.outcome for run in everything)
        scores.append(
            Score(
                solver=solver,
                instances=len(own),
                found=sum(run.found_after is not None for run in own),
                proved=sum(run.proved_after is not None for run in own),
                par2_found=par2([run.found_after for run in own], limits.time_limit),
                par2_proved=par2([run.proved_after for run in own], limits.time_limit),
                answers=len(gaps),
                mean_gap=fmean(gap for gap, _ in gaps) if gaps else None,
                max_gap=max(gap for gap, _ in gaps) if gaps else None,
                mean_relative_gap=fmean(gap / best for gap, best in gaps) if gaps else None,
                outcomes={outcome: counts[outcome] for outcome in OUTCOMES},
            )
        )
    return scores


def caveats(runs: Sequence[Run], entrants: Sequence[Entrant], limits: Limits) -> list[str]:
    """Return what would make a comparison of these runs unfair."""
    notes, groups = [], by_solver(runs)
    for entrant in entrants:
        name, own = entrant.name, groups[entrant.name]
        if skipped := [run for run in own if run.outcome == "not-applicable"]:
            notes.append(
                f"{name} applies to {len(own) - len(skipped)} of {len(own)} instances, and its "
                f"scores cover only those: {skipped[0].reason}."
            )
        if not entrant.outside:
            continue
        if any((r.cpu_seconds or 0) > 1.3 * limits.threads * (r.seconds or 0) + 0.5 for r in own):
            notes.append(f"By its CPU time, {name} used more threads than {limits.threads}.")
        optimal = [run for run in own if run.outcome == "optimal"]
        unproved = all(run.proved_after is None for run in optimal)
        if optimal and unproved and not (entrant.heuristic or entrant.named):
            notes.append(
                f"{name} claimed no optimum, so none counts as proved; an exact solver prints "
                "the line 'c optimal', or is run with --exact."
            )
        if any(run.value is None for run in optimal):
            notes.append(
                f"{name} only decided whether a threshold is reached; a right UNSAT counts as "
                "proved, but not as found."
            )
    if len({run.machine for run in runs} - {""}) > 1:
        notes.append("The runs took place on different machines, so their times may not compare.")
    return notes
