"""Where a table starts, what separates its cells, and which columns hold the two vertices."""

import csv
import re
from dataclasses import dataclass, replace
from itertools import islice

from hardcover.formats.files.input_file import Source, is_natural, quote
from hardcover.formats.tables.headings import end_columns, lettered_columns

COMMENTS = "#%"
NUMERAL = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.A)
CELL_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")

_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_SAMPLE = 50
_MAX_TITLE = 20


@dataclass(frozen=True)
class Layout:
    """The data begins at the offset `start`. An empty `separator` stands for blanks and tabs.

    `known` says that the header names the two `columns`; `numeric` that they begin with numbers.
    """

    start: int
    separator: str
    numeric: bool
    header: tuple[str, ...] = ()
    known: bool = False
    columns: tuple[int, int] = (0, 1)
    notes: tuple[str, ...] = ()


def cells(text: str, separator: str) -> list[str]:
    """Split one line."""
    if not separator:
        return [a or b for a, b in _WORD.findall(text)] if '"' in text else text.split()
    try:
        found = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        found = text.split(separator)
    return [cell.strip() for cell in found]


def _numeric(row: list[str]) -> bool:
    return bool(row) and all(map(NUMERAL.fullmatch, row[:2]))


def _separator(lines: list[str]) -> str:
    """Return what splits most lines. A comma comes last, as it may be a decimal mark."""
    if all(text.split()[0].isdigit() and _numeric(text.split()) for text in lines):
        return ""
    shares = {s: sum(len(cells(text, s)) > 1 for text in lines) for s in "\t;|,"}
    shares["\t"] = sum("\t" in text.strip() and not re.search(r"[,;]\t", text) for text in lines)
    # A list in one cell, such as NetworkX's {'a': 1, 'b': 2}, does not count.
    if all(re.match(r"\s*[^\s,;|]+ +[^\s,;|]+ +\{", text) for text in lines):
        return ""
    best = max(shares, key=shares.__getitem__)
    return best if 2 * shares[best] >= len(lines) > 0 else ""


def _sample(source: Source) -> list[tuple[str, int]]:
    """Return the first lines with content, each with its offset."""
    found, start = [], source.body(COMMENTS)
    for text, end in islice(source.lines(start), 20 * _SAMPLE):
        if re.search(r'[^\s,;|"]', text[:4096]) and text.lstrip()[:1] not in COMMENTS:
            found.append((text[:4096], start))
        start = end
        if len(found) == _SAMPLE:
            break
    return found


def _skipped(source: Source, lines: list[tuple[str, int]]) -> tuple[str, ...]:
    titles = [(text, start) for text, start in lines if not re.match(r'"?sep=', text, re.I)]
    if not titles:
        return ()
    more = f"and {len(titles) - 1} more are" if len(titles) > 1 else "is"
    text, start = titles[0]
    return (f"line {source.line_at(start)} ({quote(text)}) {more} skipped as a title",)


def _is_prose(header: list[str], columns: tuple[int, int], below: list[str]) -> bool:
    """Say whether words between blanks, such as `Mail from 2001 to 2002`, are a title."""
    others = [row for text in below[:3] if (row := cells(text, _separator([text]))) != header]
    if len(header) > 2 and any(end_columns(row, below[1:]) for row in others):
        return True
    if not below or columns == (0, 1):
        return False
    between = {word.lower() for word in header[min(columns) : max(columns) + 1]}
    sentence = len(between) > 2 and bool(between & {"to", "and"})
    return sentence or len(cells(below[0], _separator(below))) < len(header)


def _named_ends(text: str, below: list[str]) -> tuple[int, int] | None:
    separator = _separator([text])
    header = cells(text, separator)
    if columns := end_columns(header, below):
        return None if not separator and _is_prose(header, columns, below) else columns
    first = cells(below[0], separator) if below else []
    if all(map(NUMERAL.fullmatch, first)) and 0 <= len(first) - len(header) <= 1:
        return lettered_columns(header)
    return None


def _with_row_numbers(
    source: Source, layout: Layout, below: list[str], format: str | None
) -> Layout:
    """R writes each row's number first, by default in quotes, and gives that column no heading."""
    rows = [cells(text, layout.separator) for text in below]
    if not rows or any(len(row) != len(layout.header) + 1 or not row[-1] for row in rows):
        return layout
    numbers = [int(row[0]) for row in rows if is_natural(row[0])]
    if len(numbers) < len(rows) or numbers != sorted(set(numbers)):
        return layout
    if not below[0].startswith('"') and format != "csv":
        if format or len(rows) < 2 or numbers != list(range(1, len(rows) + 1)):
            return layout
        raise source.error(
            source.line_at(layout.start - 1),
            "the rows have one cell more than this header; the first may be a row number "
            "(--format csv) or a vertex (--format edge-list); say which",
        )
    first, second = layout.columns
    notes = (*layout.notes, "the first column has no heading, and is taken as row numbers")
    return replace(
        layout, header=("", *layout.header), columns=(first + 1, second + 1), notes=notes
    )


def _under_header(
    source: Source, sample: list[tuple[str, int]], format: str | None
) -> Layout | None:
    texts = [text for text, _ in sample]
    for row, (text, start) in enumerate(sample[:_MAX_TITLE]):
        separator, below = _separator([text]), texts[row + 1 :]
        header = cells(text, separator)
        if (columns := _named_ends(text, below)) is None:
            continue
        if below and len(cells(below[0], separator)) < 2:
            separator = _separator(below)
        numeric = bool(below) and _numeric(cells(below[0], separator))
        # Among edges between words, `from to` may be just another edge.
        alike = any(sum(map(bool, cells(above, separator))) == len(header) for above in texts[:row])
        if alike and not numeric and "source" not in text.lower():
            return None
        end = source.data.find(b"\n", start) + 1 or len(source.data)
        notes = _skipped(source, sample[:row])
        layout = Layout(end, separator, numeric, tuple(header), True, columns, notes)
        return _with_row_numbers(source, layout, below, format)
    return None


def _above_numbers(source: Source, sample: list[tuple[str, int]]) -> Layout | None:
    """Return the layout of numbers under a few lines of words, or under none."""
    words = [re.findall(r'[^\s,;|"]+', text)[:2] for text, _ in sample]
    row = next((i for i, first in enumerate(words) if _numeric(first)), None)
    if row is None or row > _MAX_TITLE or 2 * sum(map(_numeric, words[row:])) <= len(words) - row:
        return None
    separator = _separator([text for text, _ in sample[row:]])
    width = len(cells(sample[row][0], separator))
    titles = [cells(text, separator) for text, _ in sample[:row] if not re.match(r"c\s", text)]
    alike = [title for title in titles if len(title) == width and all(title[:2])]
    # Such lines are rather edges: a damaged one, or several between names.
    if len(alike) > 1 or any(NUMERAL.fullmatch(cell) for title in alike for cell in title[:2]):
        return None
    ids = {word for pair in words[row:] for word in pair}
    if any(title[-1] in ids and len(title) <= width + 1 for title in titles if title):
        return None
    if any(title[0].isdigit() and title[-1].isdigit() for title in titles if title):
        return None
    header = tuple(titles[-1]) if titles and len(titles[-1]) == width else ()
    notes = _skipped(source, sample[: row - bool(header)])
    if header:
        notes += (f"line {source.line_at(sample[row - 1][1])} is taken as the header",)
    return Layout(sample[row][1], separator, True, header, notes=notes)


def _under_comment(source: Source, sample: list[tuple[str, int]]) -> Layout | None:
    """Use a header that is written as the last comment, as in `# time source target`."""
    texts, start = [text for text, _ in sample], sample[0][1]
    comment = source.data[max(start - 4096, 0) : start].rstrip().rpartition(b"\n")[2]
    text, separator = comment.decode(errors="replace").lstrip(COMMENTS + " \t"), _separator(texts)
    header, first = (
        cells(text, _separator([text]) if text.split() else ""),
        cells(texts[0], separator),
    )
    columns = end_columns(header, texts) if len(header) == len(first) else None
    # Over numbers it says nothing new, unless the columns are not the first two.
    if columns is None or (columns == (0, 1) and _numeric(first)):
        return None
    return Layout(start, separator, False, tuple(header), True, columns)


def _refuse_cell_errors(source: Source) -> None:
    """At the start of a line, a spreadsheet's #N/A would pass for a comment."""
    for match in re.finditer(CELL_ERROR.pattern.encode(), source.data):
        if source.data[match.start() - 1 : match.start()] in (b"", b"\n"):
            raise source.error(
                source.line_at(match.start()),
                f"{match[0].decode()} is a spreadsheet's error; correct or remove the row",
            )


def find_layout(source: Source, format: str | None = None) -> Layout:
    """`format` is the user's word, if there is one."""
    _refuse_cell_errors(source)
    sample = _sample(source)
    if not sample:
        raise source.error(None, "there is no data in it; check that the file is complete")
    layout = _under_header(source, sample, format) or _under_comment(source, sample)
    if layout := layout or _above_numbers(source, sample):
        return layout
    separator = _separator([text for text, _ in sample])
    filled = [sum(map(bool, cells(text, separator))) for text, _ in sample]
    # Only where a sign separates the cells does a lone cell look unlike an edge.
    row = next((i for i, count in enumerate(filled) if count > 1), 0) if separator else 0
    return Layout(sample[row][1], separator, False, notes=_skipped(source, sample[:row]))
