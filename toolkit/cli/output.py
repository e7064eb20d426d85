"""Printing for all commands: results to standard output, progress and notes to standard error."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"(≤ )?[-\d,.]+%?|")
_QUIET_SECONDS = 5

# How much is done, of how much (None: unknown), and what is going on.
Update = Callable[[float, float | None, str], None]


def plain(text: object) -> str:
    """Spell out control characters, so that a name from a file cannot steer the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", str(text))


def say(message: str) -> None:
    """Print a message that is not a result."""
    print(plain(message), file=sys.stderr, flush=True)


def notes(messages: Iterable[str]) -> None:
    """Say each note once."""
    for message in dict.fromkeys(messages):
        say(f"note: {message}")


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=1))


def print_fields(fields: Iterable[tuple[str, object]]) -> None:
    """Print one name and value a line."""
    rows = [(name.replace("_", " "), value) for name, value in fields]
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        print(f"{name:<{width}}  {_cell(value, grouped=False)}")


def print_table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, numbers to the right. Nothing is cut or wrapped, so ids stay whole."""
    body = [[_cell(value, grouped=True) for value in row] for row in rows]
    columns = [[row[i] for row in body] for i in range(len(head))]
    widths = [max(map(len, [title, *column])) for title, column in zip(head, columns, strict=True)]
    numeric = [all(map(_NUMBER.fullmatch, column)) and any(column) for column in columns]
    for row in [head, ["-" * width for width in widths], *body]:
        cells = zip(row, widths, numeric, strict=True)
        print("  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in cells).rstrip())


def _cell(value: object, grouped: bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return " ".join(_cell(item, grouped=False) for item in value)
    text = f"{value:,}" if grouped and isinstance(value, int) else "" if value is None else value
    return plain(text).replace("\n", "\\n")


@contextmanager
def progress(title: str) -> Iterator[Update]:
    """Show a bar in a terminal. In a log, write a line now and then, and when the work ends."""
    if not sys.stderr.isatty():
        yield _logger(title)
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn(title, markup=False),
        bars.BarColumn(20),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total, text: bar.update(
            task, completed=done, total=total, description=plain(text)
        )


def _logger(title: str) -> Update:
    last, announced = time.monotonic(), False

    def update(done: float, total: float | None, text: str) -> None:
        nonlocal last, announced
        news = "compiling" in text and not announced
        announced |= news
        if news or time.monotonic() - last > _QUIET_SECONDS or done == total:
            last = time.monotonic()
            say(" ".join(filter(None, [f"{title}:", f"{done / total:.0%}" if total else "", text])))

    return update
