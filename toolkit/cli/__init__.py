"""The `hardcover` command: one module a subcommand, and one place where errors become statuses."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from hardcover.cli import output
from hardcover.problems import CheckError, HardcoverError

# Each subcommand is the function `command` of a module here.
COMMANDS = {
    "generate": "generate",
    "verify": "verify",
    "solve": "solve",
    "info": "info",
    "convert": "convert",
    "check": "check",
    "bench": "bench",
    "explain": "explain",
    "bounds": "bounds",
    "list": "listing",
}


def _version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print(f"hardcover {metadata.version('hardcover')}")
        raise typer.Exit


def _hardcover(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Hard Max k-Cover and Partial k-Dominating Set instances with a proved optimum.

    Start with: hardcover generate quickstart

    Exit status: 0 success, 1 a check failed, 2 bad input, 130 interrupted.
    """


def application(arguments: Sequence[str] = ()) -> typer.Typer:
    """Return the command line. If the arguments name a subcommand, only that one is loaded."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_hardcover)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        app.command(name)(import_module(f"hardcover.cli.{COMMANDS[name]}").command)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    arguments = sys.argv[1:] if arguments is None else [*arguments]
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            application(arguments)(arguments, prog_name="hardcover")
        finally:
            sys.stdout.flush()
    except HardcoverError as error:
        output.say(f"error: {error}")
        sys.exit(1 if isinstance(error, CheckError) else 2)
    except MemoryError:
        output.say("error: out of memory; choose a smaller instance")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        # Python would try to flush once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            output.say(
                f"error: {error.filename or 'output'}: {error.strerror}; mend that and retry"
            )
        sys.exit(2)
