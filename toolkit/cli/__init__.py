"""The `hardcover` command: one module a subcommand, and one place where errors become statuses."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from hardcover.cli import output
from hardcover.problems import CheckError, HardcoverError

# For each subcommand, the module here whose `command` it is, and its line in the top-level help.
COMMANDS = {
    "generate": ("generate", "Write the instances of a config, with their proved optima."),
    "verify": ("verify", "Check each lemma, and confirm the optima with the solvers."),
    "solve": ("solve", "Solve the instance in a file."),
    "info": ("info", "Print a file's format and sizes."),
    "convert": ("convert", "Write an instance in another format, or as a model."),
    "check": ("check", "Score one answer against the key, and map it back."),
    "bench": ("bench", "Run solvers under limits, and write a report."),
    "explain": ("explain", "Show step by step why a reduction works."),
    "exercise": ("exercise", "Make exercise sheets for a class, and grade them."),
    "bounds": ("bounds", "Print the paper's upper and lower bounds for given sizes."),
    "list": ("listing", "List solvers, reductions, generators, formats or configs."),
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


def _unloaded() -> None:
    """Stands in the top-level help for a subcommand that will not run."""


def application(arguments: Sequence[str] = ()) -> typer.Typer:
    """Return the command line. Only the subcommand that the arguments name is loaded."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
    )
    app.callback()(_hardcover)
    wanted = next((word for word in arguments if not word.startswith("-")), None)
    for name, (module, summary) in COMMANDS.items():
        command = import_module(f"hardcover.cli.{module}").command if name == wanted else _unloaded
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, short_help=summary)
        else:
            app.command(name, short_help=summary)(command)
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
            output.say(f"error: {error.filename or 'output'}: {error.strerror}; fix that and retry")
        sys.exit(2)
