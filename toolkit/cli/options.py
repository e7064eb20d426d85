"""Options and arguments that several commands share, so that they read alike."""

from pathlib import Path
from typing import Annotated

import typer

from hardcover.cli import output
from hardcover.formats import DEFAULT_LIMIT, Loaded, read

Config = Annotated[
    str, typer.Argument(metavar="CONFIG", help="A YAML file, or the name of a shipped config.")
]
File = Annotated[
    str, typer.Argument(metavar="FILE", help="An instance in any known format; - reads stdin.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that generate has written.")]
K = Annotated[
    int | None,
    typer.Option("-k", metavar="K", help="Sets or vertices to choose. By default the file's k."),
]
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="The file's format. By default its content tells."),
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The file's code page, if names come out wrong.")
]
ReadLimit = Annotated[
    int, typer.Option("--limit", metavar="BYTES", help="Refuse a file that holds or declares more.")
]
SizeLimit = Annotated[
    int | None,
    typer.Option(
        "--limit",
        metavar="N",
        help="Refuse an instance predicted to have more entries. By default 100000000.",
    ),
]
Seed = Annotated[int | None, typer.Option(metavar="S", help="Replace the config's seeds.")]
Jobs = Annotated[int, typer.Option("--jobs", "-j", metavar="N", help="Local processes to use.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def load(
    file: str, format: str | None, limit: int = DEFAULT_LIMIT, encoding: str | None = None
) -> Loaded:
    """Read a user's file, and say what was ignored in it."""
    loaded = read(file, format, limit=limit, encoding=encoding)
    output.notes(loaded.notes)
    return loaded
