"""The table of writers, and the functions that write through it."""

import operator
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import PurePath
from types import MappingProxyType
from typing import IO, Any

from hardcover.formats import names
from hardcover.formats.files.atomic import atomic_writer
from hardcover.formats.files.compression import compressor, split_ending
from hardcover.formats.instances import dimacs, graphml, hc, orlib, pace, txt
from hardcover.formats.loaded import Label
from hardcover.formats.models import mip, sat
from hardcover.formats.tables import written_edges
from hardcover.formats.write_request import WriteRequest
from hardcover.problems import (
    CNF,
    KOV,
    Clique,
    DominatingSet,
    InputError,
    Instance,
    KHVectors,
    MaxCover,
    PartialDS,
    PartiteClique,
    SetCover,
)


@dataclass(frozen=True)
class Writer:
    """A format that can be written.

    Parameters
    ----------
    summary : str
        What the format is, in a few words.
    extension : str
        The ending of its files, with the dot.
    types : tuple of type
        The problems that it can hold.
    pieces : callable
        Takes a request, and yields the file's bytes. It refuses before its first piece.
    expands : bool
        Whether multiplicities are spelt out.
    first_id : int
        The id under which set or vertex 0 appears.
    """

    summary: str
    extension: str
    types: tuple[type[Instance], ...]
    pieces: Callable[[WriteRequest], Iterator[bytes]]
    expands: bool = False
    first_id: int = 1

    def holds(self, instance: Instance) -> bool:
        """Say whether the format is one for this problem.

        Parameters
        ----------
        instance : Instance
            What is to be written.

        Returns
        -------
        bool
            Whether it is of one of the `types`.
        """
        return isinstance(instance, self.types)


_COVERS = (MaxCover, PartialDS, SetCover, DominatingSet)
_GRAPHS = (PartialDS, DominatingSet, Clique, PartiteClique)
_SOURCES = (Clique, PartiteClique, KOV, KHVectors)


def _writer(
    key: str,
    types: tuple[type[Instance], ...],
    pieces: Callable[[WriteRequest], Iterator[bytes]],
    expands: bool = False,
) -> tuple[str, Writer]:
    format = names.WRITTEN[key]
    return key, Writer(format.summary, format.endings[0], types, pieces, expands)


WRITERS: Mapping[str, Writer] = MappingProxyType(
    dict(
        [
            _writer("hgr", _COVERS, pace.write_hs, expands=True),
            _writer("gr", _GRAPHS, pace.write_ds),
            _writer("scp", _COVERS, orlib.write_scp, expands=True),
            _writer("dimacs", _GRAPHS, dimacs.write_dimacs),
            _writer("edges", _GRAPHS, written_edges.write_edges),
            _writer("graphml", _GRAPHS, graphml.write_graphml),
            _writer("lp", _COVERS, mip.write_lp),
            _writer("mps", _COVERS, mip.write_mps),
            _writer("mps-min", _COVERS, mip.write_minimising_mps),
            _writer("wcnf", _COVERS, sat.write_wcnf),
            _writer("wcnf-old", _COVERS, sat.write_wcnf),
            _writer("opb", _COVERS, sat.write_opb),
            _writer("opb-old", _COVERS, sat.write_opb),
            _writer("cnf", (*_COVERS, CNF), sat.write_cnf),
            _writer("txt", _SOURCES, txt.write_txt),
            _writer("hc", (*_COVERS, *_SOURCES, CNF), hc.write_hc),
        ]
    )
)
_BUFFER = 1 << 16


def write(
    instance: Instance,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    comments: Sequence[str] = (),
    threshold: int | None = None,
    labels: Sequence[Any] | None = None,
) -> None:
    """Write an instance to a file, which appears whole or not at all.

    Parameters
    ----------
    instance : Instance
        What to write.
    path : str or path
        The file. A further ending .gz, .bz2 or .xz compresses it.
    format : str, optional
        A key of `WRITERS`, or another name of one. By default the ending decides.
    comments : sequence of str
        Lines for the head of the file, where the format has comments.
    threshold : int, optional
        What the `cnf` model asks for: a coverage, or the size of a complete cover.
    labels : sequence, optional
        A name for each set or vertex. They name the vertices in `edges` and `graphml`, are kept
        by `hc`, and are listed in comments elsewhere.

    Raises
    ------
    InputError
        If the format is unknown or cannot hold the instance, or the file cannot be written.
    """
    name, ending = split_ending(PurePath(path).name)
    pieces = _pieces(instance, format or _format_of(name, path), comments, threshold, labels)
    try:
        with atomic_writer(path) as file, compressor(file, ending) as stream:
            _copy(pieces, stream)
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot be written ({error.strerror or error}); choose another path"
        ) from None


def write_stream(
    instance: Instance,
    stream: IO[bytes],
    format: str,
    *,
    comments: Sequence[str] = (),
    threshold: int | None = None,
    labels: Sequence[Any] | None = None,
) -> None:
    """Write an instance to an open binary stream.

    Parameters
    ----------
    instance : Instance
        What to write.
    stream : binary file
        Where to write it. The stream stays open.
    format : str
        A key of `WRITERS`, or another name of one.
    comments : sequence of str
        Lines for the head of the file, where the format has comments.
    threshold : int, optional
        What the `cnf` model asks for: a coverage, or the size of a complete cover.
    labels : sequence, optional
        A name for each set or vertex, as for `write`.

    Raises
    ------
    InputError
        If the format is unknown or cannot hold the instance. Nothing is written then.

    Examples
    --------
    >>> import io
    >>> stream = io.BytesIO()
    >>> write_stream(PartialDS(3, [(0, 1)], k=1), stream, "gr")
    >>> stream.getvalue()
    b'c k 1\\np ds 3 1\\n1 2\\n'
    """
    _copy(_pieces(instance, format, comments, threshold, labels), stream)


def _format_of(name: str, path: str | os.PathLike[str]) -> str:
    if (key := names.writer_of_file(name)) is None:
        known = ", ".join(writer.extension for writer in WRITERS.values())
        raise InputError(f"{os.fspath(path)}: the ending names no format; use one of {known}")
    return key


def _pieces(
    instance: Instance,
    format: str,
    comments: Sequence[str],
    threshold: int | None,
    labels: Sequence[Any] | None,
) -> Iterator[bytes]:
    key = names.writer_key(format)
    if not WRITERS[key].holds(instance):
        fitting = [name for name, writer in WRITERS.items() if writer.holds(instance)]
        kind = instance.shape().problem if fitting else type(instance).__name__
        raise InputError(
            f"the {key} format cannot hold a {kind} instance; "
            f"choose from {', '.join(fitting or WRITERS)}"
        )
    remarks = [comments] if isinstance(comments, str) else comments
    plain = _plain_labels(labels, hc.label_count(instance))
    pieces = WRITERS[key].pieces(WriteRequest(instance, key, remarks, threshold, plain))
    # Writers refuse before their first piece, and that should come before a file is opened.
    return chain([next(pieces)], pieces)


def _plain_labels(labels: Sequence[Any] | None, count: int) -> list[Label] | None:
    if labels is None or (isinstance(labels, range) and labels == range(1, count + 1)):
        return None
    if len(labels) != count:
        raise InputError(f"there are {len(labels)} labels for {count} sets or vertices")
    plain = [operator.index(x) if hasattr(x, "__index__") else str(x) for x in labels]
    if len(set(map(str, plain))) < count:
        raise InputError("two sets or vertices have the same label; make the labels differ")
    return None if all(label == i for i, label in enumerate(plain, 1)) else plain


def _copy(pieces: Iterator[bytes], stream: IO[bytes]) -> None:
    """Write the pieces, joining small ones: each call of a compressor or a hash has its price."""
    waiting: list[bytes] = []
    size = 0
    for piece in pieces:
        waiting.append(piece)
        size += len(piece)
        if size >= _BUFFER:
            stream.write(b"".join(waiting))
            waiting, size = [], 0
    stream.write(b"".join(waiting))
