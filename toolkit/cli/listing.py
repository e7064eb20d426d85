"""`hardcover list`: the names that other commands take."""

from collections.abc import Callable, Iterator, Sequence
from typing import Annotated

import typer

from hardcover.benchmarking.programs import PROGRAMS, installed
from hardcover.cli import output
from hardcover.config.loading import load_config, shipped_configs
from hardcover.formats import READERS, WRITERS
from hardcover.generators import GENERATORS
from hardcover.problems import InputError
from hardcover.problems.errors import suggest
from hardcover.reductions import REDUCTIONS
from hardcover.solvers.registry import SOLVERS

Table = tuple[Sequence[str], Sequence[Sequence[object]]]


def _solvers() -> Iterator[Table]:
    rows = []
    for name, solver in SOLVERS.items():
        needs = f" (needs {solver.needs})" if solver.needs else ""
        rows.append((name, solver.installed(), solver.summary + needs))
    yield ("solvers", "installed", ""), rows
    programs = [(name, bool(installed(name)), row.summary) for name, row in PROGRAMS.items()]
    yield ("programs for bench", "installed", ""), programs


def _formats() -> Iterator[Table]:
    yield ("formats read", ""), [(name, row.summary) for name, row in READERS.items()]
    written = [(name, row.extension, row.summary) for name, row in WRITERS.items()]
    yield ("formats written", "ending", ""), written


def _reductions() -> Iterator[Table]:
    yield ("reductions", ""), [*REDUCTIONS.items()]


def _generators() -> Iterator[Table]:
    yield ("generators", ""), [(name, row.summary) for name, row in GENERATORS.items()]


def _configs() -> Iterator[Table]:
    shipped = shipped_configs().items()
    yield ("configs", ""), [(name, load_config(path).description) for name, path in shipped]


_TOPICS: dict[str, Callable[[], Iterator[Table]]] = {
    "solvers": _solvers,
    "reductions": _reductions,
    "generators": _generators,
    "formats": _formats,
    "configs": _configs,
}


def command(
    topic: Annotated[
        str | None, typer.Argument(metavar="[TOPIC]", help=f"One of {', '.join(_TOPICS)}.")
    ] = None,
) -> None:
    """List the solvers, reductions, generators, formats or shipped configs."""
    if topic is not None and topic not in _TOPICS:
        raise InputError(f"cannot list '{topic}'; {suggest(topic, _TOPICS)}")
    tables = (table for name in ([topic] if topic else _TOPICS) for table in _TOPICS[name]())
    for index, (head, rows) in enumerate(tables):
        if index:
            print()
        output.print_table(head, rows)
