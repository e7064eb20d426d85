"""Does a table hold a matrix, pairs or lists? Its header, or the way its names recur, must tell."""

import re
from collections import Counter
from dataclasses import replace
from itertools import filterfalse

from hardcover.formats.detection.by_counts import TWO_WAYS, read_numbers
from hardcover.formats.detection.by_recurrence import Lists, settle_first_row, starts_with_header
from hardcover.formats.files.input_file import Source, is_natural, quote
from hardcover.formats.loaded import Loaded
from hardcover.formats.names import readers_of_ending
from hardcover.formats.tables import headings
from hardcover.formats.tables.layout import below_titles, find_layout
from hardcover.formats.tables.lists import as_lists, heads_lists, read_gmt, read_lists
from hardcover.formats.tables.matrix import read_matrix
from hardcover.formats.tables.numbered_pairs import has_split_cells, is_marked
from hardcover.formats.tables.pairs import holds_sets, plain_extras, read_pairs
from hardcover.formats.tables.table import BRACKETED, NUMERAL, Table, cells, filled, list_separator

_SIZE = (
    rb"(?im)\b(?:n|nodes|vertices)[ \t=:]*(\d{1,18})\b"
    rb"|\b(\d{1,18})[ \t]*(?:nodes|vertices)\b|^(\d{1,18})[ \t,;]*$"
)


def read_table(source: Source) -> Loaded:
    """Read a file that has no mark of a format."""
    whole = Table.of(source)
    if _is_gmt(whole):
        return read_gmt(whole)
    if not is_marked(source) and (matrix := read_matrix(whole)):
        return matrix
    table = find_layout(whole)
    if not table.known:
        _refuse_damaged_matrix(whole)
    size = re.compile(_SIZE).search(source.data, whole.start, below_titles(table).start)
    line = source.line_at(size.start()) if size else None
    loaded = _read_rows(table)
    if size and not loaded.origins[0] and int(size[1] or size[2] or size[3]) > len(loaded.labels):
        raise source.error(
            line,
            f"{quote(size[0].decode())} is a size, but {len(loaded.labels)} vertices occur, so "
            "the isolated ones would be lost; remove the line, or save the graph as GraphML",
        )
    return loaded


def _is_gmt(table: Table) -> bool:
    """Without their ending, gene sets are told by a link, `na` or their name as a description."""
    if "gmt" in readers_of_ending(table.source.ending):
        return True
    form = r"[^\t]+\t(https?://\S+|na)\t|(\D[^\t]*)\t\2\t"
    described = all(re.match(form, text) for text in table.texts)
    return described and len({text.count("\t") for text in table.texts}) > 1


def _refuse_damaged_matrix(table: Table) -> None:
    """Named rows of mostly 0 and 1 that are no matrix would pass for lists or pairs."""
    first, *rows = (cells(text, table.separator) for text in table.texts)
    body = [cell for row in rows for cell in row[1:] if cell]
    if all(map(NUMERAL.fullmatch, first)) or len(body) < 2.5 * len(rows) or "0" not in body:
        return
    if body.count("0") + body.count("1") > 0.7 * len(body):
        raise table.source.doubt(
            table.source.line_at(table.start),
            "this is nearly a matrix of 0 and 1",
            "incidence-matrix",
            fix="give it rows of one length, one column of names that differ, and only 0 and 1",
        )


def _read_rows(table: Table) -> Loaded:
    lists = table if table.numeric else as_lists(table)
    # Among numbers, a tab is a blank like any other, unless it stands before a list.
    tabbed = table.numeric and all(text.count("\t") == 1 for text in table.texts)
    celled = replace(table, separator="\t") if tabbed and not table.separator else lists
    if readings := _lists_in_cells(celled):
        return _read_lists(celled, readings)
    if table.numeric and not _needs_cells(table):
        return read_numbers(table.numbers(), table)
    pairs = below_titles(table)
    if not pairs.sample or _are_pairs(pairs, table):
        pairs = settle_first_row(pairs)
        return read_pairs(pairs, "csv" if pairs.header and pairs.separator else "edge-list")
    return _read_lists(lists, Lists(lists).readings())


def _read_lists(table: Table, readings: list[str]) -> Loaded:
    """Read the lists if one reading fits, and the file or the user says that they are lists."""
    source, rows = table.source, [(line, filled(row)) for line, row in table.sample]
    said = table.sets or source.options.sets or table.notation
    unmistakable = ("adjacency-list", *readers_of_ending(source.ending))
    # To drop a column of descriptions, or to take any number for 1, is for the user to decide.
    sure = len(readings) == 1 and readings[0] not in ("gmt", "incidence-matrix")
    if sure and (said or readings[0] in unmistakable):
        return read_lists(table, readings[0]).noting(*Lists(table).notes(readings[0]))
    width = Counter(len(row) for _, row in rows).most_common(1)[0][0]
    odd = (line for line, row in rows if len(row) != width or not plain_extras(row))
    if len(readings) > 1 and (source.options.sets or "baskets" not in readings):
        raise source.doubt(rows[0][0], TWO_WAYS, *readings)
    raise source.doubt(
        next(odd, rows[0][0]),
        "this is in no known format, and the line is no plain pair",
        "max-cover",
        *readings,
        fix="correct it",
    )


def _needs_cells(table: Table) -> bool:
    """Say whether a table of numbers has a header, or cells, that bare numbers would lose."""
    if table.columns != (0, 1) or not table.lines or has_split_cells(table):
        return True
    if not (table.header and (holds_sets(table) or _heads_lists(table))):
        return False
    return any(len(cells(text, table.separator)) != 2 for text in table.texts)


def _heads_lists(table: Table) -> bool:
    """Under headings that a program made up, a pair and its weight are still a pair."""
    first = table.header or filled(table.sample[0][1])
    if len(filled(list(first))) - (not first[0]) < 3 or not heads_lists(table, first):
        return False
    rows = [row[min(table.columns) :] for _, row in table.sample[not table.header :]]
    weighted = all(len(row) == len(filled(row)) and plain_extras(row) for row in rows)
    if table.numeric and holds_sets(table) and not table.source.options.weights:
        weighted = False
    return not (weighted and headings.are_defaults(first))


def _lists_in_cells(table: Table) -> list[str]:
    """Return the readings, if each row seems to be a name and a whole list: `S1,"a;b"`."""
    (owner, column), header = table.columns, table.header
    if not table.separator or table.notation or (table.known and not table.sets):
        return []
    rows = [filled(cells(text, table.separator)) for text in table.texts]
    if not table.names_lists or any(not owner < len(row) <= table.width for row in rows):
        return []
    names, lists = {row[owner] for row in rows}, [row[column] for row in rows if row[column:]]
    several = [text for text in lists if re.search(r"[\s,;|]", text)]
    plural = any(map(headings.is_plural, header[column : column + 1]))
    if len(names) < len(rows) and plural and holds_sets(table) and list_separator(several):
        raise table.source.doubt(
            table.header_line,
            "the cells seem to hold lists, but a set has several rows",
            f"memberships if {quote(several[0])} is one name",
            fix="give each set one row",
        )
    if len(names) < len(rows) or not several:
        return []
    words = Counter(word for text in lists for word in re.findall(r"[^\s,;|\[\]{}']+", text))
    blanks = not any(re.search("[,;|]", text) for text in several)
    if blanks and table.numeric and len({len(text.split()) for text in lists}) == 1:
        return []
    if words.keys() <= names and not (holds_sets(table) or table.numeric):
        return ["adjacency-list"]
    plain = all(BRACKETED.fullmatch(text) or re.fullmatch(r"[\d\s,;|]+", text) for text in several)
    if plain and not holds_sets(table) and not names.isdisjoint(words):
        return ["adjacency-list"] if table.source.options.graph else ["max-cover", "partial-ds"]
    if plain or plural:
        return ["labelled-sets"]
    # Names of several words seldom share them, and sets their elements often.
    if max(words.values(), default=1) == 1 or (blanks and not names.isdisjoint(lists)):
        return []
    two_words = {len(text.split()) for text in several} == {2} and not table.sets
    if blanks and (2 * len(several) < len(rows) or two_words):
        return []
    pairs = "memberships" if holds_sets(table) else "edge-list"
    return [f"labelled-sets if {quote(several[0])} is a list", f"{pairs} if it is one name"]


def _are_pairs(table: Table, whole: Table) -> bool:
    """Tell pairs, perhaps with further columns, from lists. `whole` still has its titles."""
    rows, sets = [row for _, row in table.sample], holds_sets(table)
    widths = {len(row) for row in rows[1:] or rows}
    if table.notation == "brackets":
        weighted = table.texts[0].lstrip()[0] == "(" and all(map(plain_extras, rows))
        return not sets and widths == {len(rows[0])} and (widths == {2} or weighted)
    if table.notation or _heads_lists(table):
        return table.notation in ("arrow", "tuples")
    lists = Lists(table)
    if table.known or table.columns != (0, 1):
        longer = any(any(row[table.width :]) for row in rows)
        return not (table.sets and longer and lists.distinct)
    if "adjacency-list" in readers_of_ending(table.source.ending) and lists.distinct:
        return bool(table.header)
    title = whole.sample[0][1][0] if whole.start != table.start else ""
    if sets and (title in lists.others or title in lists.firsts):
        return False
    # `S1 4 7` is a set, rather than an edge from a name to a number.
    numbered = all(is_natural(name) for row in rows[1:] for name in row[1:] if name)
    labelled = numbered and lists.distinct and max(map(len, lists.rows)) > 2
    if labelled and table.source.options.weights:
        return True
    if labelled and (sets or (lists.apart and not table.header and not table.numeric)):
        return False
    if table.header or table.numeric:
        return True
    headed = widths == {len(rows[0])} and len(rows) > 1
    if all(len(filled(row)) > 1 and plain_extras(row) for row in rows[headed:]):
        return len(widths) == 1 or any(re.match("[{#%]", row[2]) for row in rows if row[2:])
    # Columns of different kinds, the first of which repeats its names.
    columns = [
        {*filterfalse(NUMERAL.fullmatch, names)} - {""} for names in zip(*rows, strict=False)
    ]
    separate = sum(map(len, columns)) == len(set[str]().union(*columns))
    complete = len(widths) == 1 and all(len(row) > 1 and all(row[:2]) for row in rows)
    if not (sets and complete and separate and not lists.distinct):
        return False
    if table.source.options.format or starts_with_header(table):
        return True
    raise table.source.doubt(table.sample[0][0], TWO_WAYS, "memberships", "baskets")
