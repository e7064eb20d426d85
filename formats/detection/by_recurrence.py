"""Tell headings and labels from data: the names in data recur, and are spelt alike."""

import math
import re
from collections import Counter
from itertools import combinations

from hardcover.formats.files.input_file import is_natural, quote
from hardcover.formats.names import readers_of_ending
from hardcover.formats.tables import headings
from hardcover.formats.tables.headings import styles_of
from hardcover.formats.tables.lists import heads_lists
from hardcover.formats.tables.pairs import holds_sets, plain_extras
from hardcover.formats.tables.table import NUMERAL, Table

# What would happen by chance less often than this is taken to have a reason.
_CHANCE = 0.02


def starts_with_header(table: Table) -> bool:
    """Say whether neither of the first two cells recurs below, or is numbered like those below."""
    first, *rest = (row[:2] for _, row in table.sample)
    names = {name for row in rest for name in row}
    # Names in the style of the others, such as n7 among n1 and n2, are no headings either.
    styles = {re.sub(r"\d+", "0", name) for name in names if re.search(r"\d", name)}
    if first == ["0", "1"] and not any(is_natural(row[0]) for row in rest):
        return True
    return not any(x in names or re.sub(r"\d+", "0", x) in styles for x in first)


def settle_first_row(table: Table) -> Table:
    """Take the first of some pairs of names for a header, if it is one."""
    source, format, sets = table.source, table.source.options.format, holds_sets(table)
    if table.header or table.numeric or table.notation or not table.sample:
        return table
    (line, first), rest = table.sample[0], [row for _, row in table.sample[1:]]
    if format not in (None, "csv", "memberships") or len(first) < 2:
        return table
    third = first[2] if len(first) > 2 else ""
    if (NUMERAL.fullmatch(third) and not headings.are_defaults(first)) or third.startswith("{"):
        return table
    if headings.names_a_number(third):
        return table.under_header(first)
    if not starts_with_header(table):
        return table
    if format is None and all(map(is_natural, first)) and not headings.are_defaults(first):
        cause = "these numbers above names seem to be sizes"
        raise source.doubt(line, cause, fix="remove the line")
    weighted = third and rest and all(len(row) > 2 and NUMERAL.fullmatch(row[2]) for row in rest)
    if format == "csv" or weighted or (sets and _stands_out(first, rest)):
        return table.under_header(first)
    if format:
        return table
    raise source.doubt(
        line,
        f"{quote((table.separator or ' ').join(first))} may or may not be a header",
        "max-cover if it heads sets and their elements",
        "csv if it is a header" if sets else "csv if it heads edges",
        "edge-list if it is a pair" if sets else "edge-list if it is an edge",
    )


def _stands_out(first: list[str], rest: list[list[str]]) -> bool:
    """Among memberships, few rows share nothing with any other, as a header does."""
    rest = [row for row in rest if len(row) > 1]
    sets, elements = (Counter(row[i] for row in rest) for i in (0, 1))
    lone = sum(sets[row[0]] == 1 and elements[row[1]] == 1 for row in rest)
    return 2 * lone < len(rest) or styles_of(first[1:2]).isdisjoint(styles_of(list(elements)))


def _are_numbered_pairs(rows: list[list[str]]) -> bool:
    """The first column counts, and the other two hold names of two kinds, some of which repeat."""
    if {len(row) for row in rows} != {3}:
        return False
    numbers, sets, elements = zip(*rows, strict=True)
    counting = numbers[0].isdigit() and headings.is_series(numbers)
    return counting and len(set(sets)) < len(sets) and set(sets).isdisjoint(elements)


class Lists:
    """How the first cells of the rows, which may be labels, relate to the other cells.

    They are `distinct` if no two rows begin alike, and `apart` if none occurs later in a row.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self.rows = [list(filter(None, row)) for _, row in table.sample]
        self.firsts = [row[0] for row in self.rows]
        self.others = Counter(name for row in self.rows for name in row[1:])
        self.distinct = len(set(self.firsts)) == len(self.firsts)
        self.apart = self.others.keys().isdisjoint(self.firsts)

    def readings(self) -> list[str]:
        """Return the formats of lists that the rows may well have."""
        table, header, options = self.table, self.table.header, self.table.source.options
        if table.sets:
            return ["labelled-sets"]
        if header and heads_lists(table, header):
            numbered = not header[0] and all(map(is_natural, self.firsts))
            unnamed = len(header) == 1 or headings.is_series(header) or numbered
            return ["baskets" if unnamed else "labelled-sets"]
        if table.notation == "brackets":
            return ["baskets"]
        if not options.sets and self._are_neighbours():
            return ["adjacency-list"]
        if table.labelled:
            sure = self.apart or options.sets
            return ["labelled-sets"] if sure else ["max-cover", "partial-ds", "labelled-sets"]
        if not self.others:
            return []
        if self._are_damaged_pairs():
            return ["baskets", "memberships"]
        if header or self._heads_numbers():
            return ["incidence-matrix", "labelled-sets"] if header else ["incidence-matrix"]
        self._check_lines()
        if self.distinct and self.apart:
            return self._with_labels()
        if (self._is_closed() and len(self.rows) > 5) or (self.distinct and not options.sets):
            return ["baskets", "adjacency-list"]
        return ["baskets"]

    def _is_closed(self) -> bool:
        """Every name begins one line, and none lists itself."""
        own = any(row[0] in row[1:] for row in self.rows)
        return self.distinct and not own and not self.apart and self.others.keys() <= {*self.firsts}

    def _are_neighbours(self) -> bool:
        source, labelled = self.table.source, self.table.labelled
        if "adjacency-list" in readers_of_ending(source.ending):
            return True
        if self.apart or not (self.distinct or labelled):
            return False
        # Numbered sets may hold elements with the same numbers, but hardly in this pattern.
        arcs, firsts = {(row[0], x) for row in self.rows for x in row[1:]}, set(self.firsts)
        cut = len(self.rows) == Table.SAMPLE
        mutual = all(u != v and ((v, u) in arcs or (cut and v not in firsts)) for u, v in arcs)
        named = not all(map(is_natural, self.firsts))
        return mutual or source.options.graph or (named and self._is_closed())

    def _are_damaged_pairs(self) -> bool:
        pairs = sum(len(row) == 2 for row in self.rows)
        alike = self.apart or not self.table.source.options.sets
        return alike and not self.distinct and pairs >= 0.75 * len(self.rows)

    def _heads_numbers(self) -> bool:
        """The first row seems to name the columns of a table of numbers."""
        first, *rest = self.rows
        if not rest or not all(NUMERAL.fullmatch(x) for row in rest for x in row[1:]):
            return False
        words = not any(map(NUMERAL.fullmatch, first[1:])) and len(first) > 2
        return (words or headings.names_rows(first[0])) and len(set(map(len, rest))) == 1

    def _with_labels(self) -> list[str]:
        """The first cells occur nowhere else, as labels would."""
        rows = self.rows
        if _are_numbered_pairs(rows):
            raise self.table.source.doubt(
                self.table.sample[0][0],
                "the first column may number the rows of a table of pairs",
                "labelled-sets if it names sets",
                fix="add a header such as id,set,element",
            )
        described = self.table.separator == "\t" and min(map(len, rows)) > 2
        later = styles_of([name for row in rows for name in row[2:]])
        if described and later.isdisjoint(styles_of([row[1] for row in rows])):
            return ["gmt"]
        if styles_of(self.firsts).isdisjoint(styles_of(list(self.others))):
            weighted = all(len(row) == 3 and plain_extras(row) for row in rows)
            if weighted and not self.table.source.options.sets:
                return ["labelled-sets", "edge-list if it is an edge and its weight"]
            return ["labelled-sets"]
        # The chance that no first cell would recur, were they items like the others.
        chance = math.prod(
            (1 + sum(self.others[x] == 1 for x in row[1:])) / len(row) for row in rows
        )
        return ["baskets"] if chance > _CHANCE else ["baskets", "labelled-sets"]

    def notes(self, format: str) -> list[str]:
        table = self.table
        if (
            format != "baskets"
            or table.header
            or table.notation
            or not (self.distinct and self.apart)
        ):
            return []
        return ["a line's first cell is read as an item; for a name, give --format labelled-sets"]

    def _check_lines(self) -> None:
        """A title, a header or sizes would pass for a set, and a count for an item."""
        source, line = self.table.source, self.table.sample[0][0]
        first, below = self.rows[0], [name for row in self.rows[1:] for name in row]
        if len(self.rows) > 2 and styles_of(first).isdisjoint(styles_of(below)):
            raise source.doubt(
                line,
                f"{quote((self.table.separator or ' ').join(first))} is unlike the lines below",
                "max-cover",
                *(["baskets if it is a set"] if len(first) == 1 else []),
                fix="begin it with # if it is a title or a size",
            )
        numbered = [i for i, row in enumerate(self.rows) if re.search(r"\d", "".join(row))]
        if len(self.rows) > 3 and len(numbered) == 1 and numbered[0] < 3:
            line, row = self.table.sample[numbered[0]]
            if any(map(headings.is_series, combinations(sorted(row[:20]), 2))):
                raise source.doubt(
                    line,
                    "this line seems to number the columns",
                    "max-cover",
                    "baskets if it is a set",
                    fix="make it the first line, with a column of names and then those alone",
                )
        if all(row[0] == str(len(row) - 1) for row in self.rows):
            raise source.error(line, "each line begins with its number of items; remove those")
