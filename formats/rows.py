"""Lines of integers that remember where they came from, and the checks that readers share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from hardcover.formats.scanner import scan
from hardcover.formats.source import Source, quote
from hardcover.problems import InputError
from hardcover.problems.base import Bits, Ints, offsets


@dataclass(frozen=True, eq=False)
class Rows:
    """Consecutive lines of a file. `lines[i]` is the number of tokens on line `first_line + i`.

    A row is a line that is neither blank nor a comment; `values` holds their tokens in turn.
    """

    source: Source
    values: Ints
    lines: Ints
    first_line: int
    separator: str = ""

    @classmethod
    def scan(
        cls, source: Source, start: int = 0, comments: str = "#%", separator: str = ""
    ) -> Rows:
        """Read the file from the offset `start`."""
        values, lines = scan(source.data, start, comments, separator)
        return cls(source, values, lines, source.line_at(start), separator)

    def __len__(self) -> int:
        return len(self.widths)

    @cached_property
    def widths(self) -> Ints:
        filled = self.lines > 0
        return self.lines if filled.all() else self.lines[filled]

    @cached_property
    def starts(self) -> Ints:
        return offsets(self.widths)

    @cached_property
    def width(self) -> int:
        """The width that all rows share, or 0."""
        return int(self.widths[0]) if len(self) and np.ptp(self.widths) == 0 else 0

    def first(self) -> list[int]:
        """Return the first row."""
        return self.values[: self.widths[0] if len(self) else 0].tolist()

    def split(self, count: int) -> tuple[Rows, Rows]:
        """Return the first `count` rows, and the lines after them."""
        count = min(count, len(self))
        cut = self.line_of_row(count - 1) - self.first_line + 1 if count else 0
        tokens = int(self.widths[:count].sum())
        return (
            replace(self, values=self.values[:tokens], lines=self.lines[:cut]),
            Rows(
                self.source,
                self.values[tokens:],
                self.lines[cut:],
                self.first_line + cut,
                self.separator,
            ),
        )

    def columns(self, first: int, stop: int) -> Ints:
        """Return these columns as a matrix. Every row must have them."""
        if self.width:
            return self.values.reshape(-1, self.width)[:, first:stop]
        return np.column_stack([self.values[self.starts[:-1] + i] for i in range(first, stop)])

    def positions(self) -> Ints:
        """Return each token's position within its row."""
        return np.arange(len(self.values)) - np.repeat(self.starts[:-1], self.widths)

    def line_of_row(self, row: int) -> int:
        filled = self.lines > 0
        return self.first_line + int(np.flatnonzero(filled)[row] if row else filled.argmax())

    def locate(self, token: int) -> tuple[int, str]:
        """Return the line number and the text of a token."""
        row = int(np.searchsorted(self.starts, token, side="right")) - 1
        line = self.line_of_row(row)
        text = next(islice(self.source.lines(), line - 1, None))[0]
        words = text.replace(self.separator or " ", " ").encode().split()
        return line, words[token - self.starts[row]].decode(errors="replace")

    def refuse(self, faulty: Bits, message: str) -> None:
        """Raise an error about the first of the marked rows, if any is marked."""
        if faulty.any():
            raise self.source.error(self.line_of_row(int(faulty.argmax())), message)

    def check_count(self, declared: int, noun: str) -> None:
        """Demand exactly so many rows."""
        if len(self) < declared:
            raise self.source.cut_short(len(self), declared, noun)
        if len(self) > declared:
            raise self.source.error(
                self.line_of_row(declared),
                f"the file goes on after the {declared} {noun} that it declares; correct the count",
            )

    def check_ids(self, noun: str, high: int, where: Bits | None = None, low: int = 1) -> None:
        """Demand that all tokens, or the marked ones, are ids within low..high."""
        faulty = (self.values < low) | (self.values > high)
        if where is not None:
            faulty &= where
        if faulty.any():
            raise self._bad_id(int(faulty.argmax()), noun, low, high)

    def pairs(self, n: int, first: int = 0) -> Ints:
        """Return two neighbouring columns of vertices 1..n as a matrix of ids from 0."""
        self.refuse(self.widths < first + 2, "an edge needs two vertices; complete or remove it")
        pairs = self.columns(first, first + 2)
        faulty = (pairs < 1) | (pairs > n)
        if faulty.any():
            row, column = divmod(int(faulty.argmax()), 2)
            raise self._bad_id(int(self.starts[row]) + first + column, "vertex", 1, n)
        return pairs - 1

    def select(self, wanted: Bits) -> Rows:
        """Return the marked rows; the others become blank lines."""
        if wanted.all():
            return self
        lines = self.lines.copy()
        lines[lines > 0] *= wanted
        return replace(self, values=self.values[np.repeat(wanted, self.widths)], lines=lines)

    def _bad_id(self, token: int, noun: str, low: int, high: int) -> InputError:
        line, word = self.locate(token)
        if not word.removeprefix("-").isdigit():
            return self.source.error(
                line, f"expected a {noun} number, not {quote(word)}; correct or remove it"
            )
        mend = "ids start at 1 here" if self.values[token] == 0 else "correct it or the header"
        return self.source.error(
            line, f"{noun} {word[:40]} is out of the range {low} to {high}; {mend}"
        )
