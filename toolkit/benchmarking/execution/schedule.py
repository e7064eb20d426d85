"""Pair every instance with every entrant, hand out the files, and score what comes back."""

import hashlib
import io
import json
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any

from hardcover.benchmarking.execution.limits import RunOrder, execute
from hardcover.benchmarking.records import Entrant, Limits, Run
from hardcover.benchmarking.scoring import score
from hardcover.config.schema import DEFAULT_LIMIT
from hardcover.formats import WRITERS, write_stream
from hardcover.formats.names import USUAL
from hardcover.solvers.registry import SOLVERS
from hardcover.suites.judging import threshold_of
from hardcover.suites.manifest import Entry
from hardcover.suites.reading import checked_path, load_instance
from hardcover.suites.workers import run_tasks


class Schedule:
    """`pairs` holds every run to be made, instance by instance, under its key."""

    def __init__(
        self, folder: Path, entries: Sequence[Entry], entrants: Sequence[Entrant], limits: Limits
    ) -> None:
        self._folder, self._limits = folder, limits
        self.pairs = {
            _key(entry, entrant, limits): (entry, entrant)
            for entry in entries
            for entrant in entrants
        }
        by_id = {entry.id: entry for entry in entries}
        self._instance = lru_cache(4)(lambda id: load_instance(folder, by_id[id]))

    def runs(
        self, keys: Iterable[str], jobs: int, scheduler: str | None
    ) -> Generator[tuple[str, Run], None, None]:
        """Yield these runs as they finish. Close the iterator to end those that are going on."""
        skipped: list[tuple[str, Run]] = []

        def applicable() -> Iterator[RunOrder]:
            for key in keys:
                if obstacle := self._obstacle(*self.pairs[key]):
                    skipped.append((key, self._run(key, outcome="not-applicable", reason=obstacle)))
                else:
                    yield self._job(key)

        with closing(run_tasks(execute, applicable(), jobs, scheduler)) as executions:
            for execution in executions:
                entry, entrant = self.pairs[execution.key]
                instance, format = self._instance(entry.id), _format(entry, entrant)
                fields = score(execution, entrant, self._limits, entry, instance, format)
                yield execution.key, self._run(execution.key, **fields)
                while skipped:
                    yield skipped.pop()
        yield from skipped

    def _obstacle(self, entry: Entry, entrant: Entrant) -> str:
        """Say why the entrant cannot take the instance, if it cannot."""
        instance, format = self._instance(entry.id), _format(entry, entrant)
        if not entrant.outside:
            solver = SOLVERS[entrant.name]
            if solver.applies(instance):
                return ""
            needs = f"; it needs {solver.needs}" if solver.needs else ""
            return f"it does not take this {entry.problem} instance{needs}"
        if not WRITERS[format].holds(instance):
            return f"the format {format} cannot hold a {entry.problem} instance"
        spelt_out = WRITERS[format].expands and format not in entry.files
        if spelt_out and (size := instance.shape().sizes.get("incidences", 0)) > DEFAULT_LIMIT:
            return f"the format {format} would spell out {size:,} incidences"
        return ""

    def _job(self, key: str) -> RunOrder:
        entry, entrant = self.pairs[key]
        format = _format(entry, entrant)
        if entrant.outside and format in entry.files:
            data = checked_path(self._folder, entry, entry.files[format]).read_bytes()
        else:
            threshold = threshold_of(entry)
            stream, instance = io.BytesIO(), self._instance(entry.id)
            write_stream(instance, stream, format, threshold=threshold if format == "cnf" else None)
            data = stream.getvalue()
        return RunOrder(key, entrant, self._limits, entry.k, WRITERS[format].extension, data)

    def _run(self, key: str, **fields: Any) -> Run:
        entry, entrant = self.pairs[key]
        return Run(
            solver=entrant.name,
            instance=entry.id,
            family=entry.family,
            problem=entry.problem,
            mode=entry.recipe.source.mode if entry.recipe else "",
            k=entry.k,
            n=self._instance(entry.id).n,
            optimum=entry.optimum,
            **fields,
        )


def _format(entry: Entry, entrant: Entrant) -> str:
    """Return the format in which the entrant gets the instance."""
    if not entrant.outside:
        return "hc"
    usual = USUAL[entry.problem]
    own = [
        format for format in (usual, *entry.files) if format in entry.files and format in WRITERS
    ]
    return entrant.format or (own or [usual])[0]


def _key(entry: Entry, entrant: Entrant, limits: Limits) -> str:
    instance = [entry.id, entry.family, entry.k, entry.optimum, entry.threshold, entry.sha256]
    # Left out where unset, so that journals from before these two fields can still be resumed.
    unset = {name for name in ("heuristic", "named") if not getattr(entrant, name)}
    everything = [instance, entrant.model_dump(exclude=unset), limits.model_dump()]
    return hashlib.sha256(json.dumps(everything, sort_keys=True).encode()).hexdigest()[:32]
