"""`hardcover generate`: from a config to a folder of instances."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from hardcover.cli import options, output
from hardcover.config.loading import load_config
from hardcover.config.planning import plan
from hardcover.config.recipes import Recipe
from hardcover.suites.generate_suite import generate
from hardcover.suites.manifest import NAME, Entry

_MOST_ROWS = 100


def command(
    config: options.Config,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="The folder. By default instances/NAME."
        ),
    ] = None,
    seed: options.Seed = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print predicted sizes, and write nothing.")
    ] = False,
    limit: options.SizeLimit = None,
    force: Annotated[
        bool, typer.Option("--force", help="Build the folder anew, even another config's.")
    ] = False,
) -> None:
    """Write the instances of a config, and manifest.json with their proved optima.

    A run that was stopped goes on where it was when you repeat the command.
    """
    loaded = load_config(config, seed=seed, limit=limit)
    if dry_run:
        tasks = plan(loaded)
        points = [list(same) for _, same in groupby(tasks, lambda task: id(task.predicted))]
        rows = [(t[0].family, len(t), *_row(t[0].recipe, t[0].predicted.sizes)) for t in points]
        _print(("family", "count", *_HEAD), rows)
        print(f"\n{_instances(len(tasks))}. Sizes are upper bounds; nothing was written.")
        output.notes(note for task in tasks for note in task.notes)
        return
    folder = folder or Path("instances", re.sub(r"[^\w-]+", "-", loaded.name)[:80] or "config")
    with output.progress("generating") as update:

        def report(done: int, total: int) -> None:
            update(done, total, f"{done} of {total}")

        try:
            manifest = generate(
                loaded, folder, jobs=jobs, scheduler=scheduler, force=force, progress=report
            )
        except KeyboardInterrupt:
            output.say("interrupted; run the same command again to resume")
            raise
    entries = manifest.instances
    _print(("id", *_HEAD[2:], "optimum"), map(_entry_row, entries[:_MOST_ROWS]))
    more = f", of which the first {_MOST_ROWS} are shown" if len(entries) > _MOST_ROWS else ""
    print(output.plain(f"\n{_instances(len(entries))} in {folder}{more}. The key is {NAME}."))
    counts = Counter(note for entry in entries for note in dict.fromkeys(entry.notes))
    output.notes(
        f"{note} (for {count} of them, marked in {NAME})" if count < len(entries) else note
        for note, count in counts.items()
    )


_HEAD: tuple[str, ...] = ("source", "target", "mode", "groups", "sets", "elements", "incidences")
_HEAD += ("max set size", "max frequency", "vertices", "edges", "max degree")


def _row(recipe: Recipe, sizes: Mapping[str, int]) -> tuple[object, ...]:
    counts = (sizes.get(name.replace(" ", "_")) for name in _HEAD[4:])
    source, target = recipe.source, recipe.target
    return source.summary(), target.problem, source.mode, target.groups, *counts


def _entry_row(entry: Entry) -> tuple[object, ...]:
    assert entry.recipe
    return entry.id, *_row(entry.recipe, entry.sizes)[2:], entry.optimum


def _print(head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Leave out the columns of a target problem that does not occur."""
    body = list(rows)
    used = [i for i in range(len(head)) if any(row[i] is not None for row in body)]
    output.print_table([head[i] for i in used], ([row[i] for i in used] for row in body))


def _instances(count: int) -> str:
    return f"{count:,} instance{'s' * (count != 1)}"
