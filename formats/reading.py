"""The table of readers, and the function that reads through it."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

from hardcover.formats import names
from hardcover.formats.detection import by_mark
from hardcover.formats.detection.by_counts import read_unmarked
from hardcover.formats.files.input_file import DEFAULT_LIMIT, Source
from hardcover.formats.files.number_lines import NumberLines
from hardcover.formats.instances import (
    cnf,
    dimacs,
    gml,
    graphml,
    hc,
    matrix_market,
    metis,
    orlib,
    pace,
    txt,
)
from hardcover.formats.loaded import Loaded
from hardcover.formats.tables import lists, numbered_pairs, written_edges
from hardcover.formats.tables.layout import Layout, find_layout
from hardcover.formats.tables.pairs import has_split_cells, read_table
from hardcover.problems import InputError


@dataclass(frozen=True)
class Reader:
    """A format that can be read."""

    summary: str
    parse: Callable[[Source], Loaded]


def _scan(source: Source, layout: Layout) -> NumberLines:
    return NumberLines.scan(source, layout.start, "#%@", layout.separator)


def _numbers(parse: Callable[[NumberLines], Loaded]) -> Callable[[Source], Loaded]:
    """Adapt a parser of bare numbers."""

    def reader(source: Source) -> Loaded:
        layout = find_layout(source, "edge-list")
        return parse(_scan(source, layout)).noting(*layout.notes)

    return reader


def _edges(format: str, source: Source) -> Loaded:
    if stated := written_edges.declaration(source):
        return written_edges.read_declared(source, stated)
    # Its size line would pass for a loop.
    if format != "edge-list" and matrix_market.banner(source):
        return matrix_market.read_mtx(source)
    layout = find_layout(source, format)
    if not layout.numeric:
        return read_table(source, layout, format)
    return numbered_pairs.read_edges(_scan(source, layout), layout, format)


_PARSERS: dict[str, Callable[[Source], Loaded]] = {
    "pace-hs": pace.read_hs,
    "hmetis": _numbers(metis.read_hmetis),
    "orlib-scp": _numbers(orlib.read_scp),
    "orlib-rail": _numbers(orlib.read_rail),
    "steiner": _numbers(orlib.read_steiner),
    "fimi": _numbers(lists.read_fimi),
    "pace-ds": pace.read_ds,
    "dimacs": dimacs.read_dimacs,
    "dimacs-binary": dimacs.read_binary,
    **{key: partial(_edges, key) for key in ("snap", "konect", "nr-edges", "edge-list", "csv")},
    "counted-edges": _numbers(numbered_pairs.read_counted),
    "adjacency-list": _numbers(lists.read_adjacency_list),
    "adjacency-matrix": _numbers(matrix_market.read_matrix),
    "mtx": matrix_market.read_mtx,
    "metis": _numbers(metis.read_metis),
    "gml": gml.read_gml,
    "graphml": graphml.read_graphml,
    "cnf": cnf.read_cnf,
    "txt": txt.read_txt,
    "hc": hc.read_hc,
}
READERS: Mapping[str, Reader] = MappingProxyType(
    {key: Reader(format.summary, _PARSERS[key]) for key, format in names.READ.items()}
)
_BINARY = ("hc", "dimacs-binary")


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    limit: int = DEFAULT_LIMIT,
    encoding: str | None = None,
) -> Loaded:
    """Read an instance from a file, or from standard input for "-".

    Without `format` the content decides. A graph becomes a PartialDS and a set system a MaxCover.
    `limit` bounds, in bytes, the file, its decompressed content and the sizes that it declares.
    `encoding` names a code page that cannot be guessed. Any fault raises InputError.
    """
    key = None if format is None else _key(format)
    try:
        source = Source.open(path, limit, encoding)
        loaded = _parse(source, key)
    except MemoryError:
        raise InputError(f"{os.fspath(path)}: too large for the free memory; free some") from None
    guessed = source.guessed_encoding and not isinstance(loaded.labels, range)
    if guessed and not all(str(label).isascii() for label in loaded.labels):
        return loaded.noting(
            "what is not UTF-8 is read as Windows-1252; if names look wrong, give --encoding or "
            "save the file as UTF-8"
        )
    return loaded


def _key(format: str) -> str:
    name = names.spelling(format)
    return name if name in ("hgr", "auto") else names.reader_key(format)


def _parse(source: Source, key: str | None) -> Loaded:
    binary = by_mark.binary_format(source)
    if binary and key in (None, "auto", "dimacs"):
        key = binary
    if key in _BINARY:
        return READERS[key].parse(source)
    by_mark.refuse_foreign(source)
    if key == "hgr":  # Two formats share this ending.
        key = "pace-hs" if source.header(pace.COMMENTS)[0][:1] == ["p"] else "hmetis"
    if key in (None, "auto"):
        key = by_mark.marked_format(source)
    if key is not None:
        return READERS[key].parse(source)
    layout = find_layout(source)
    if not layout.numeric or has_split_cells(source, layout):
        return read_table(source, layout, None)
    rows = _scan(source, layout)
    if not len(rows) or (layout.known and layout.columns != (0, 1)):
        return read_table(source, layout, None)
    return read_unmarked(rows, layout)
