"""What a reader returns, and the steps that all readers end with."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import overload

import numpy as np

from hardcover.problems import Instance, MaxCover, PartialDS
from hardcover.problems.base import Ints, distinct, offsets

Label = int | str

WEIGHTS = "edge weights are ignored"
VERTEX_WEIGHTS = "vertex weights are ignored"
EXTRA_COLUMNS = "columns beside the two vertices, such as weights, are ignored"
DIRECTIONS = "edge directions are ignored"


@dataclass(frozen=True)
class Loaded:
    """An instance as read from a file.

    `k` is None, and the instance's k is 0, where the file states none. `labels[i]` is the file's
    own name for set or vertex i. `notes` say what was ignored or assumed.
    """

    instance: Instance
    format: str
    k: int | None
    labels: Sequence[Label]
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> Loaded:
        """Return this with more notes, each said once."""
        return replace(self, notes=tuple(dict.fromkeys([*self.notes, *notes])))


class Numbers(Sequence[int]):
    """Numeric labels that stay in their array, and come out as plain ints."""

    def __init__(self, array: Ints) -> None:
        self._array = array

    def __len__(self) -> int:
        return len(self._array)

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> Numbers: ...
    def __getitem__(self, index: int | slice) -> int | Numbers:
        return Numbers(self._array[index]) if isinstance(index, slice) else int(self._array[index])

    def __iter__(self) -> Iterator[int]:
        return map(int, self._array)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"Numbers({self._array})"


def renumber(ids: Ints, reuse: bool = False) -> tuple[Ints, Sequence[int]]:
    """Replace non-negative ids by their ranks. Return those, and the distinct ids.

    With `reuse` the ranks may overwrite `ids`.
    """
    high = int(ids.max(initial=-1))
    ranks = ids if reuse and ids.flags.c_contiguous else np.empty(ids.shape, np.int32)
    # In pieces, because indexing widens its indices to 64 bits.
    pieces = [slice(i, i + (1 << 18)) for i in range(0, len(ids), 1 << 18)]
    if high <= ids.size + (1 << 20):
        present = np.zeros(high + 1, bool)
        for piece in pieces:
            present[ids[piece]] = True
        labels = np.flatnonzero(present)
        table = np.cumsum(present, dtype=np.int32) - 1
        for piece in pieces:
            ranks[piece] = table[ids[piece]]
    else:
        labels = distinct(ids.flatten())
        for piece in pieces:
            flat = ids[piece].ravel()
            order = flat.argsort()  # Sorted look-ups stay in the cache.
            ranks[piece].reshape(-1)[order] = np.searchsorted(labels, flat[order])
    gapless = len(labels) == 0 or high - labels[0] + 1 == len(labels)
    return ranks, range(high + 1 - len(labels), high + 1) if gapless else Numbers(labels)


def as_graph(
    format: str,
    labels: Sequence[Label],
    pairs: Ints,
    notes: Iterable[str] = (),
    k: int | None = None,
) -> Loaded:
    """Finish reading a graph, whose `pairs` are positions in `labels`."""
    pairs = pairs.reshape(-1, 2)
    graph = PartialDS(len(labels), pairs, k or 0)
    loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
    repeats = len(pairs) - loops - len(graph.edges)
    dropped = [
        f"{count} {noun}{' is' if count == 1 else 's are'} ignored"
        for count, noun in ((loops, "loop"), (repeats, "repeated or reversed edge"))
        if count
    ]
    return Loaded(graph, format, k, labels).noting(*notes, *dropped)


def as_cover(
    format: str,
    n: int,
    frequencies: Ints,
    members: Ints,
    notes: Iterable[str] = (),
    k: int | None = None,
) -> Loaded:
    """Finish reading a set system that lists, element by element, sets counted from 1."""
    weights = np.ones(len(frequencies), np.int64)
    cover = MaxCover(n, offsets(frequencies), members - 1, weights, k or 0)
    return Loaded(cover, format, k, range(1, n + 1)).noting(*notes)


def by_element(sizes: Ints, elements: Ints, universe: int) -> tuple[Ints, Ints]:
    """Turn sets of elements counted from 0 into the frequencies and members of `as_cover`."""
    owners = np.repeat(np.arange(1, len(sizes) + 1, dtype=np.int32), sizes)
    return np.bincount(elements, minlength=universe), owners[np.argsort(elements, kind="stable")]
