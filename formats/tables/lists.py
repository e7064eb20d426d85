"""One list a line: a set's elements, with or without its name, or a vertex and its neighbours."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hardcover.formats.files.input_file import quote
from hardcover.formats.files.number_lines import NumberLines
from hardcover.formats.loaded import DROPPED_REPEATS, Loaded, as_graph, as_sets, renumber
from hardcover.formats.tables import headings
from hardcover.formats.tables.layout import below_titles
from hardcover.formats.tables.relation import Relation
from hardcover.formats.tables.table import (
    BRACKETED,
    MISSING,
    NUMERAL,
    Table,
    filled,
    list_separator,
    members,
)

_LINES = ("the lines", "the items within the lines")
_LABELS = ("the names that begin the lines", "the items within the lines")
_BLANK_LINES = "blank lines are not counted as sets"
_UNIVERSE = re.compile(r"U|X|(?i:universe|elements|items|ground set)")
_SIZE = re.compile(r"[kKnNmM]|(?i:budget|sets|elements|nodes|vertices|edges)")
_SIZES = re.compile(r"\d+(?: \w+ ?[=:] ?\d+)*")


def as_lists(table: Table) -> Table:
    """Return the table with the separator, and below the header, that a file of lists may have."""
    if not (table.separator or table.notation or table.header):
        table = replace(table, separator=list_separator(table.texts).replace("\t", ""))
    if table.header or not table.sample:
        return table
    for start in table, below_titles(table):
        first, *rest = (filled(row) for _, row in start.sample)
        words = {word for row in rest for cell in row for word in re.split(r"\s*[,;|]\s*", cell)}
        new = rest and words.isdisjoint(filter(None, first))
        if new and (heads_lists(start, first) or _heads_cells(start, first, rest)):
            return start.under_header(first)
    return table


def heads_lists(table: Table, first: Sequence[str]) -> bool:
    """Say whether the table's header, or first row, stands above lists of several cells."""
    # Without a word from the user, `year,author1,author2` may as well stand above edges.
    options = table.source.options
    if table.known or not (options.sets or options.format in ("baskets", "labelled-sets")):
        return headings.heads_lists(first)
    rows = table.sample[not table.header :]
    return headings.heads_lists(first, {name for _, row in rows for name in row})


def _heads_cells(table: Table, first: list[str], rest: list[list[str]]) -> bool:
    """Say whether a first row such as `shop,streets` stands above a name and a list a line."""
    lists = [cell for row in rest for cell in row[1 : None if table.labelled else 2]]
    if len(first) < 2 or not lists or not re.fullmatch(r"[^\W\d][^\d,;|]*", first[1]):
        return False
    if table.notation:
        if not table.labelled:
            return False
    elif not {len(row) for row in rest} <= {1, len(first)}:
        return False
    elif sum(not BRACKETED.fullmatch(cell) for cell in lists) < len(lists) / 2:
        return not BRACKETED.fullmatch(first[1])
    elif not any(re.search(r"[\s,;|]", cell) for cell in lists):
        return False
    elif all(map(str.isalpha, first)) and headings.is_plural(first[1]):
        return True
    if len(first) > 2:
        return False
    inner = list_separator(lists)
    items = headings.styles_of(item for cell in lists for item in members(cell, inner))
    labels = headings.styles_of(row[0] for row in rest)
    odd_label = labels.isdisjoint(headings.styles_of(first[:1]))
    return items.isdisjoint(headings.styles_of(first[1:2])) and (odd_label or items == {"0"})


def read_lists(table: Table, format: str) -> Loaded:
    """Read `baskets`, `labelled-sets`, `gmt` or an `adjacency-list`, cell by cell."""
    source, relation = table.source, Relation(table, sets=format != "adjacency-list")
    repeating = count = 0
    for count, (line, name, items) in enumerate(_lists(table, format), 1):
        name = str(count) if format == "baskets" else name
        if not name or (relation.sets and name in relation.left):
            fault = f"a set named {quote(name)} is listed above" if name else "this set has no name"
            raise source.error(line, f"{fault}; give each line a name of its own")
        relation.add(line, name, items)
        repeating += len(set(items)) < len(items)
    if source.options.format is None:
        _check_lists(table, relation)
    notes = [DROPPED_REPEATS] if repeating > count / 4 else []
    if notes and source.options.format is None and all(map(NUMERAL.fullmatch, relation.right)):
        cause = "many lines repeat a number, so they are no lists of items"
        raise source.doubt(None, cause, "incidence-matrix", fix="write 1 for a member, else 0")
    if format == "labelled-sets" and not table.header and _begins_with_lone_word(relation):
        notes.append("the first row is read as a set; if it is a header, begin it with #")
    return relation.finish(format, _LINES if format == "baskets" else _LABELS, notes)


def _begins_with_lone_word(relation: Relation) -> bool:
    """The first set holds one word, which no other holds: a header would look the same."""
    sets, elements = relation.pairs().T
    lone = np.array_equal(np.flatnonzero((sets == 0) | (elements == 0)), [0])
    return lone and sets[0] == 0 and not re.search(r"\d", next(iter(relation.right)))


def _lists(table: Table, format: str) -> Iterator[tuple[int, str, list[str]]]:
    """Yield each line's number, its first cell and its items."""
    rows, (owner, column) = [filled(row) for _, row in table.sample], table.columns
    # `S1,"a;b"`: the whole list stands in one cell.
    in_one_cell = format not in ("baskets", "gmt") and table.separator and not table.notation
    in_one_cell = in_one_cell and all(len(row) <= table.width for row in rows)
    in_one_cell = in_one_cell and table.names_lists
    inner = list_separator([row[column] for row in rows if len(row) > column])
    # A header without a first heading stands above row numbers.
    first = 2 if format == "gmt" else int(format != "baskets" or table.header[:1] == ("",))
    # R fills short rows up with NA, and puts a name NA in quotation marks.
    padding = {mark for mark in MISSING if f'"{mark}"'.encode() not in table.source.data}
    for line, row in table.rows():
        if in_one_cell and len(filled(row)) <= table.width:
            row += [""] * table.width
            yield line, row[owner], members(row[column], inner)
            continue
        items = list(filter(None, row[first:]))
        while len(row) == len(table.header) > 2 and items and items[-1] in padding:
            items.pop()
        yield line, row[0], items


def read_gmt(table: Table) -> Loaded:
    """Read gene sets: a name, a description that may hold any sign, and the genes."""
    tabs = any("\t" in text for text in table.texts)
    if not (tabs or table.separator):
        raise table.source.error(1, "the cells of a gene set must be separated by tabs; save it so")
    separator = "\t" if tabs else table.separator
    return read_lists(Table(table.source, table.source.body("#"), separator), "gmt")


def _check_lists(table: Table, relation: Relation) -> None:
    source = table.source
    hashtag = re.search(rb"(?m)^#\w", source.data)
    if hashtag and any(name.startswith("#") for name in relation.right):
        line = source.line_at(hashtag.start())
        raise source.error(line, "a line that begins with # is a comment; remove # from the names")
    for line, (name, *items) in table.sample[:4] + table.sample[-2:] if table.labelled else []:
        everything = _UNIVERSE.fullmatch(name) and len(set(items)) == len(relation.right)
        if everything or (_SIZE.fullmatch(name) and _SIZES.fullmatch(" ".join(items))):
            raise source.doubt(
                line,
                f"{quote(name)} seems to describe the problem, and to be no set",
                fix="begin the line with #, or rename the set",
            )


def _check_numbers(rows: NumberLines, noun: str) -> None:
    if not len(rows):
        raise rows.source.error(None, "there is no data in it; check the file")
    if rows.values.min() < 0:
        raise rows.unexpected(int((rows.values < 0).argmax()), f"{noun}, a whole number from 0")


def read_fimi(rows: NumberLines) -> Loaded:
    """Read one set of numbers a line. The sets are numbered from 1, passing over blank lines."""
    _check_numbers(rows, "an item")
    if rows.values.max() <= 1 and rows.widths.max() > 2:
        raise rows.source.doubt(
            rows.line_of_row(0),
            "these lines of 0 and 1 are the rows of a matrix, not lists of items",
            "incidence-matrix",
            fix="give all rows one length",
        )
    elements, items = renumber(rows.values)
    owners = np.repeat(np.arange(len(rows), dtype=np.int32), rows.widths)
    sides = (range(1, len(rows) + 1), owners), (items, elements)
    notes = [_BLANK_LINES] if (np.trim_zeros(rows.lines, "b") == 0).any() else []
    loaded = as_sets("fimi", *sides, _LINES, notes, rows.source.stated_k())
    repeats = len(rows.values) - loaded.instance.shape().stored
    return loaded.noting(DROPPED_REPEATS) if repeats > len(rows) / 4 else loaded


def read_adjacency_list(rows: NumberLines) -> Loaded:
    """Read one numbered vertex a line, followed by some or all of its neighbours."""
    _check_numbers(rows, "a vertex")
    ids, labels = renumber(rows.values)
    owners = np.repeat(ids[rows.starts[:-1]], rows.widths)
    pairs = np.column_stack([owners, ids])[rows.positions() > 0]
    return as_graph("adjacency-list", labels, pairs, k=rows.source.stated_k())


def resembles_adjacency_list(rows: NumberLines) -> bool:
    """Every id begins exactly one line."""
    if len(rows) > rows.values.max() + 1:
        return False
    owners = rows.values[rows.starts[:-1]]
    return len(np.unique(owners)) == len(rows) and bool(np.isin(rows.values, owners).all())


def is_symmetric(rows: NumberLines) -> bool:
    """Say whether these are adjacency lists in which each neighbour returns the favour."""
    if len(rows) < 4 or not resembles_adjacency_list(rows):
        return False
    ids = renumber(np.abs(rows.values))[0].astype(np.int64)
    listed = rows.positions() > 0
    u, v = np.repeat(ids[rows.starts[:-1]], rows.widths)[listed], ids[listed]
    return bool((u != v).all() and np.isin(u << 32 | v, v << 32 | u).all())
