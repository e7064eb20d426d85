"""Where a table's rows begin: below which titles and header, and with which two columns."""

import re
from dataclasses import replace

from hardcover.formats.files.input_file import is_natural
from hardcover.formats.tables import headings
from hardcover.formats.tables.headings import end_columns
from hardcover.formats.tables.table import (
    COMMENTS,
    NUMERAL,
    Table,
    cells,
    separator_of,
    starts_with_numbers,
)

MAX_TITLE = 20


def find_layout(table: Table) -> Table:
    """Return the rows below what the words or the numbers show to be titles and a header."""
    if table.notation:
        return table
    found = _under_header(table) or _under_comment(table) or _above_numbers(table) or table
    return _with_row_numbers(found)


def below_titles(table: Table) -> Table:
    """Skip lone cells above pairs. Only where a sign separates cells do they look unlike one."""
    if table.header or table.numeric or table.notation or not table.separator:
        return table
    counts = (sum(map(bool, cells(text, table.separator))) for text in table.texts)
    return table.skipping(next((i for i, count in enumerate(counts) if count > 1), 0))


def _is_prose(header: list[str], columns: tuple[int, int], below: list[str]) -> bool:
    """Say whether words between blanks, such as `Mail from 2001 to 2002`, are a title."""
    others = [row for text in below[:3] if (row := cells(text, separator_of([text]))) != header]
    if len(header) > 2 and any(end_columns(row, below[1:]) for row in others):
        return True
    if not below or columns == (0, 1):
        return False
    between = {word.lower() for word in header[min(columns) : max(columns) + 1]}
    sentence = len(between) > 2 and bool(between & {"to", "and"})
    return sentence or len(cells(below[0], separator_of(below))) < len(header)


def _named_columns(header: list[str], separator: str, below: list[str]) -> tuple[int, int] | None:
    if columns := end_columns(header, below) or _set_columns(header, separator, below):
        return None if not separator and _is_prose(header, columns, below) else columns
    first = cells(below[0], separator) if below else []
    if all(map(NUMERAL.fullmatch, first)) and 0 <= len(first) - len(header) <= 1:
        return headings.lettered_columns(header)
    return None


def _set_columns(header: list[str], separator: str, below: list[str]) -> tuple[int, int] | None:
    # Between blanks, one telling word is too little: `Data set` is a title.
    columns = headings.set_columns(header, one_suffices=bool(separator))
    if columns is None or end_columns(header, below):
        return None
    if separator and headings.set_columns(header, one_suffices=False):
        return columns
    # A heading that recurs below is rather a name.
    rows = (cells(text, separator) for text in below)
    names = {name for row in rows if row != header for name in row}
    return None if any(header[i] in names for i in columns) else columns


def _under_header(table: Table) -> Table | None:
    texts = table.texts
    for row, text in enumerate(texts[:MAX_TITLE]):
        separator, below = separator_of([text]), texts[row + 1 :]
        header = cells(text, separator)
        if (columns := _named_columns(header, separator, below)) is None:
            continue
        sets = columns == _set_columns(header, separator, below)
        if below and len(cells(below[0], separator)) < 2:
            separator = separator_of(below)
        numeric = bool(below) and starts_with_numbers(cells(below[0], separator))
        # Among edges between words, `from to` may be just another edge.
        alike = any(sum(map(bool, cells(above, separator))) == len(header) for above in texts[:row])
        if alike and not numeric and "source" not in text.lower():
            return None
        table = table.skipping(row).under_header(header, said=False)
        return replace(
            table, separator=separator, numeric=numeric, known=True, sets=sets, columns=columns
        )
    return None


def _above_numbers(table: Table) -> Table | None:
    """Return the table of numbers under a few lines of words, or under none."""
    texts = table.texts
    words = [re.findall(r'[^\s,;|"]+', text)[:2] for text in texts]
    numeric = [starts_with_numbers(first) for first in words]
    row = numeric.index(True) if any(numeric) else len(texts)
    if row > MAX_TITLE or 2 * sum(numeric) <= len(texts) - row:
        return None
    separator = separator_of(texts[row:])
    # `1,4;5` under `shop,streets` is split as its header is.
    if (
        separator
        and row
        and all(len(cells(text, table.separator)) > 1 for text in texts[row - 1 :])
    ):
        separator = table.separator or separator
    width = len(cells(texts[row], separator))
    titles = [cells(text, separator) for text in texts[:row] if not re.match(r"c\s", text)]
    alike = [title for title in titles if len(title) == width and all(title[:2])]
    # Such lines are rather edges: a damaged one, or several between names.
    if len(alike) > 1 or any(NUMERAL.fullmatch(cell) for title in alike for cell in title[:2]):
        return None
    ids = {word for pair in words[row:] for word in pair}
    if any(title[-1] in ids and len(title) <= width + 1 for title in titles if title):
        return None
    if any(title[0].isdigit() and title[-1].isdigit() for title in titles if title):
        return None
    table = replace(table, separator=separator, numeric=True)
    if titles and (len(titles[-1]) == width or _from_r(texts[row - 1], texts[row], separator)):
        return replace(table.skipping(row - 1).under_header(titles[-1]), start=table.lines[row][1])
    return table.skipping(row)


def _under_comment(table: Table) -> Table | None:
    """Use a header that is written as the last comment, as in `# time source target`."""
    above = table.source.data[max(table.start - 4096, 0) : table.start]
    text = above.rstrip().rpartition(b"\n")[2].decode(errors="replace").lstrip(COMMENTS + " \t")
    header = cells(text, separator_of([text]) if text.split() else "")
    first = cells(table.texts[0], table.separator)
    if len(header) != len(first):
        return None
    sets = headings.set_columns(header, one_suffices=False)
    columns = end_columns(header, table.texts) or sets
    # Over numbers the ends of an edge are no news, unless they are not the first two columns.
    if columns is None or (columns == (0, 1) != sets and starts_with_numbers(first)):
        return None
    return replace(table, header=tuple(header), known=True, sets=columns == sets, columns=columns)


def _from_r(first: str, second: str, separator: str) -> bool:
    """R quotes its headings and each row's number, and gives that column no heading."""
    longer = len(cells(second, separator)) == len(cells(first, separator)) + 1
    return longer and first.startswith('"') and re.match(r'"\d+"', second) is not None


def _with_row_numbers(table: Table) -> Table:
    """Pass over a first column that numbers the rows, as pandas and R write it."""
    source, format, texts = table.source, table.source.options.format, table.texts
    if not table.header and len(texts) > 1:
        first = cells(texts[0], table.separator)
        indexed = headings.has_index(first, source.options.sets)
        if table.numeric:
            indexed = indexed and headings.are_defaults(first)
        if indexed or _from_r(texts[0], texts[1], table.separator):
            headed = _with_row_numbers(table.under_header(first))
            return table if headed.columns == (0, 1) else headed
    rows = [cells(text, table.separator) for text in texts]
    numbers = [int(row[0]) for row in rows if is_natural(row[0])]
    if not (table.header and rows) or len(set(numbers)) < len(rows):
        return table
    shifted = (table.columns[0] + 1, table.columns[1] + 1)
    if not table.known and headings.has_index(table.header, source.options.sets):
        return replace(table, columns=shifted)
    if any(len(row) != len(table.header) + 1 or not row[-1] for row in rows):
        return table
    if not texts[0].startswith('"'):
        if numbers != sorted(numbers) or format not in (None, "csv"):
            return table
        if format is None and (len(rows) < 2 or numbers != list(range(1, len(rows) + 1))):
            return table
        if format is None:
            raise source.doubt(
                table.header_line,
                "the rows have one cell more than this header",
                "csv if the first is a row number",
                "labelled-sets" if table.sets else "edge-list if it is a vertex",
            )
    notes = (*table.notes, "the first column has no heading, and is taken as row numbers")
    return replace(table, header=("", *table.header), columns=shifted, notes=notes)
