"""Files with one list a line and no header: FIMI transactions, and adjacency lists."""

import numpy as np

from hardcover.formats.files.number_lines import NumberLines
from hardcover.formats.loaded import Loaded, as_cover, as_graph, by_element, renumber


def _check_numbers(rows: NumberLines, noun: str) -> None:
    if not len(rows):
        raise rows.source.error(None, "there is no data in it; check the file")
    if rows.values.min() < 0:
        raise rows.unexpected(int((rows.values < 0).argmax()), f"{noun}, a whole number from 0")


def read_fimi(rows: NumberLines) -> Loaded:
    """Read one set a line. The sets are numbered from 1, passing over blank lines."""
    _check_numbers(rows, "an item")
    elements, items = renumber(rows.values)
    frequencies, members = by_element(rows.widths, elements, len(items))
    blank = (np.trim_zeros(rows.lines, "b") == 0).any()
    notes = ["blank lines are not counted as sets"] if blank else []
    return as_cover("fimi", len(rows), frequencies, members, notes, rows.source.stated_k())


def read_adjacency_list(rows: NumberLines) -> Loaded:
    """Read one vertex a line, followed by some or all of its neighbours."""
    _check_numbers(rows, "a vertex")
    ids, labels = renumber(rows.values)
    owners = np.repeat(ids[rows.starts[:-1]], rows.widths)
    pairs = np.column_stack([owners, ids])[rows.positions() > 0]
    return as_graph("adjacency-list", labels, pairs, k=rows.source.stated_k())


def resembles_adjacency_list(rows: NumberLines) -> bool:
    """Every id begins exactly one line."""
    owners = rows.values[rows.starts[:-1]]
    return len(np.unique(owners)) == len(rows) and bool(np.isin(rows.values, owners).all())
