"""`hardcover list`: the names that other commands take."""

from collections.abc import Callable, Iterable
from typing import Annotated

import typer

from hardcover.cli import output
from hardcover.config.loading import load_config, shipped_configs
from hardcover.formats import READERS, WRITERS
from hardcover.generators import GENERATORS
from hardcover.problems import InputError
from hardcover.problems.errors import suggest
from hardcover.reductions import REDUCTIONS
from hardcover.solvers.registry import SOLVERS

_TOPICS: dict[str, Callable[[], Iterable[tuple[str, str]]]] = {
    "solvers": lambda: (
        (name, solver.summary + (f" (needs {solver.needs})" if solver.needs else ""))
        for name, solver in SOLVERS.items()
    ),
    "reductions": REDUCTIONS.items,
    "generators": lambda: ((name, row.summary) for name, row in GENERATORS.items()),
    "formats": lambda: (
        *((name, f"read: {row.summary}") for name, row in READERS.items()),
        *((name, f"write: {row.summary} ({row.extension})") for name, row in WRITERS.items()),
    ),
    "configs": lambda: (
        (name, load_config(path).description) for name, path in shipped_configs().items()
    ),
}


def command(
    topic: Annotated[
        str | None, typer.Argument(metavar="[TOPIC]", help=f"One of {', '.join(_TOPICS)}.")
    ] = None,
) -> None:
    """List the solvers, reductions, generators, formats or shipped configs."""
    if topic is not None and topic not in _TOPICS:
        raise InputError(f"cannot list '{topic}'; {suggest(topic, _TOPICS)}")
    for index, name in enumerate([topic] if topic else _TOPICS):
        print(end="\n" * bool(index))
        output.print_table([name, ""], _TOPICS[name]())
