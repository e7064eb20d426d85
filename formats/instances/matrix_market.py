"""Adjacency matrices: Matrix Market files, and bare tables of numbers."""

import re

import numpy as np

from hardcover.formats.files.input_file import Source
from hardcover.formats.files.number_lines import NumberLines
from hardcover.formats.files.scanner import NUMBER
from hardcover.formats.loaded import DIRECTIONS, WEIGHTS, Loaded, as_graph
from hardcover.problems.base import Bits

_BANNER = re.compile(rb"^[ \t%]*+MatrixMarket[ \t]+([^\n]*)\n?", re.I | re.M)


def banner(source: Source) -> re.Match[bytes] | None:
    """Find the banner among the first comments, however many percent signs it has left."""
    first = source.body("#%")
    return _BANNER.search(source.data, 0, first) or _BANNER.match(source.data, first)


def read_mtx(source: Source) -> Loaded:
    found = banner(source)
    words = found[1].decode(errors="replace").lower().split() if found else []
    start, dense = found.end() if found else 0, "array" in words
    rows = NumberLines.scan(source, start, separator="" if dense else source.separator(start))
    body = rows.after_header("rows columns" if dense else "rows columns entries", 2 if dense else 3)
    line, (n, columns, *entries) = rows.line_of_row(0), rows.first()
    if n != columns:
        raise source.error(
            line,
            f"a {n} by {columns} matrix is not square, so it is no adjacency matrix; if this line "
            "is an edge, use --format edge-list",
        )
    source.check_size(line, n, "vertices")
    general = not any("symmetric" in word or word == "hermitian" for word in words)
    if dense:
        return _read_array(body, n, general, "skew-symmetric" in words)
    pairs = body.pairs(n)
    body.check_count(entries[0], "entries")
    notes = [WEIGHTS] * bool((body.widths > 2).any()) + [DIRECTIONS] * general
    return as_graph("mtx", range(1, n + 1), pairs, notes, source.stated_k())


def _read_array(body: NumberLines, n: int, general: bool, skew: bool) -> Loaded:
    """The entries run down the columns, which start at the diagonal if the matrix is symmetric."""
    body.check_count(n * n if general else n * (n + 1) // 2 - skew * n, "entries")
    filled = np.flatnonzero(np.logical_or.reduceat(_non_zero(body), body.starts[:-1]))
    if general:
        pairs = np.column_stack(np.divmod(filled, n))
    else:
        pairs = np.column_stack(np.triu_indices(n, int(skew)))[filled]
    notes = ["entries other than 0 are edges, and their values are ignored"]
    return as_graph("mtx", range(1, n + 1), pairs, notes + [DIRECTIONS] * general)


def _non_zero(rows: NumberLines) -> Bits:
    wrong = (rows.values < 0) & (rows.values != NUMBER)
    if wrong.any():
        raise rows.unexpected(int(wrong.argmax()), "a number")
    if rows.values.min(initial=0) >= 0:
        return np.asarray(rows.values != 0)
    lines = rows.source.data.split(b"\n")[rows.first_line - 1 :]
    text = b" ".join(line for line, width in zip(lines, rows.lines, strict=False) if width > 0)
    words = text.replace(rows.separator.encode() or b" ", b" ").lower().split()
    return np.array([bool(word.partition(b"e")[0].strip(b"+-0.,")) for word in words])


def read_matrix(rows: NumberLines) -> Loaded:
    """Read a square table whose entries other than 0 are the edges."""
    n = len(rows)
    rows.refuse(rows.widths != n, f"a matrix of {n} lines needs {n} numbers a line; correct it")
    matrix = _non_zero(rows).reshape(n, n)
    symmetric = np.array_equal(matrix, matrix.T)
    notes = [WEIGHTS] * bool(rows.values.max(initial=0) > 1) + [DIRECTIONS] * (not symmetric)
    pairs = np.argwhere(np.triu(matrix | matrix.T))
    return as_graph("adjacency-matrix", range(1, n + 1), pairs, notes)


def is_matrix(rows: NumberLines) -> bool:
    """Say whether a table is square, and either of 0 and 1 or symmetric with an empty diagonal."""
    if not 2 < rows.width == len(rows) or not ((rows.values >= 0) | (rows.values == NUMBER)).all():
        return False
    matrix = _non_zero(rows).reshape(len(rows), -1)
    binary = rows.values.min() >= 0 and rows.values.max() <= 1
    return bool(binary or (np.array_equal(matrix, matrix.T) and not matrix.diagonal().any()))
