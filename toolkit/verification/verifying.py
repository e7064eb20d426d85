"""Verify a config, in memory, or a generated folder, from disk."""

import os
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path

from hardcover.config.loading import ConfigLike, shipped_configs
from hardcover.config.planning import plan
from hardcover.config.recipes import Task
from hardcover.problems import CheckError, InputError
from hardcover.problems.errors import suggest
from hardcover.solvers.registry import SOLVERS
from hardcover.suites import manifest
from hardcover.suites.build_instance import build
from hardcover.verification.end_to_end import Effort, check_chain, check_solvers
from hardcover.verification.folders import check_entry
from hardcover.verification.lemmas import within
from hardcover.verification.results import Check, VerifyReport, attempt


def verify(
    subject: ConfigLike,
    *,
    time_limit: float = 1.0,
    solvers: Collection[str] | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> VerifyReport:
    """Check every lemma and run every solver, on each instance of a config or folder.

    Each solver gets `time_limit` seconds, and `auto` ten times that. `progress` is told how many
    instances are done, of how many, and what is going on.

    >>> verify({"source": {"problem": "k-ov", "k": 2, "n": 3}}, solvers=["exhaustive"]).ok
    True
    """
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    for name in solvers or ():
        if name not in SOLVERS:
            raise InputError(f"unknown solver '{name}'; {suggest(name, SOLVERS)}")
    jobs: list[tuple[str, Callable[[Effort], Iterator[Check]]]]
    if folder := as_folder(subject):
        jobs = [(entry.id, partial(check_entry, folder, entry)) for entry in _entries(folder)]
    else:
        jobs = [(task.recipe.id, partial(_check_task, task)) for task in plan(subject)]
    report = progress or (lambda _done, _total, _activity: None)
    results: dict[str, list[Check]] = {}
    for done, (name, checks) in enumerate(jobs):
        report(done, len(jobs), name)
        results[name] = list(checks(Effort(time_limit, solvers, partial(report, done, len(jobs)))))
    report(len(jobs), len(jobs), "")
    return VerifyReport(results)


def as_folder(subject: ConfigLike) -> Path | None:
    """Return the folder that is meant, if one is. Its manifest's path means it too."""
    if not isinstance(subject, str | os.PathLike):
        return None
    path = Path(subject)
    if path.name == manifest.NAME:
        return path.parent
    shadowed = os.fspath(subject) in shipped_configs() and not (path / manifest.NAME).exists()
    return path if os.path.isdir(path) and not shadowed else None


def _entries(folder: Path) -> list[manifest.Entry]:
    try:
        entries = manifest.read_manifest(folder).instances
    except manifest.DamagedManifest as error:
        raise CheckError(str(error)) from None
    if not entries or len({entry.id for entry in entries}) < len(entries):
        fault = "lists an id twice" if entries else "lists no instance"
        raise CheckError(f"{folder / manifest.NAME}: {fault}; run `hardcover generate` again")
    return entries


def _check_task(task: Task, effort: Effort) -> Iterator[Check]:
    try:
        compiled = build(task)
    except CheckError as error:
        yield Check("key", "maps from the source", "failed", "certified", str(error))
        return
    source, reduced = compiled.source, compiled.reduced
    assert source.optimum is not None
    # `build` has just run these two checks, and raises if either fails.
    detail = f"{source.optimum} maps to {compiled.optimum}"
    yield Check("key", "maps from the source", "passed", "exhaustive", detail)
    if source.certificate:
        detail = f"no tuple is better than {source.optimum}"
        yield Check("key", "certificate", "passed", "certified", detail)
    yield from check_chain(reduced, source.witness)
    predicted = task.predicted
    yield attempt(
        "chain", "sizes", within, reduced.target.shape(), predicted, list(predicted.sizes)
    )
    yield from check_solvers("source", source.instance, source.optimum, effort)
    yield from check_solvers("target", reduced.target, compiled.optimum, effort, reduced)
