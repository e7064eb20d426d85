"""A graph whose vertices have names, collected one vertex or edge at a time."""

import re
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from hardcover.formats.files.input_file import Source, quote
from hardcover.formats.loaded import Label, Loaded, as_graph
from hardcover.problems.base import Ints

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def as_labels(names: Sequence[str]) -> tuple[Label, ...]:
    """Return the names, as ints if that loses nothing."""
    return tuple(map(int, names)) if all(map(_INTEGER.fullmatch, names)) else tuple(names)


class NamedGraph:
    """`first_lines[name]` is the line on which a name first occurs in an edge."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.first_lines: dict[str, int] = {}
        self._ids: dict[str, int] = {}
        self._ends = array("i")
        self._declared: dict[str, int] = {}

    def declare(self, name: str, line: int) -> None:
        if name in self._declared:
            raise self.source.error(line, f"vertex {quote(name)} is declared twice; remove one")
        self._declared[name] = len(self._declared)

    def join(self, u: str, v: str, line: int) -> None:
        for name in (u, v):
            if name not in self._ids:
                self._ids[name] = len(self._ids)
                self.first_lines[name] = line
            self._ends.append(self._ids[name])

    def pairs(self, positions: Iterable[int]) -> Ints:
        """Return the edges, given a position for each name of `first_lines`."""
        return np.fromiter(positions, np.int32).take(np.asarray(self._ends)).reshape(-1, 2)

    def declared(self, format: str, notes: Iterable[str] = (), k: int | None = None) -> Loaded:
        """Finish a graph that declares all its vertices. They keep their order."""
        for name, line in self.first_lines.items():
            if name not in self._declared:
                raise self.source.error(
                    line, f"an edge names {quote(name)}, which is not a declared vertex; add it"
                )
        pairs = self.pairs(self._declared[name] for name in self.first_lines)
        return as_graph(format, as_labels(list(self._declared)), pairs, notes, k)
