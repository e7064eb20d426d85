"""Where a table starts, what separates its cells, and which columns hold the two vertices."""

import csv
import re
from dataclasses import dataclass
from itertools import islice

from hardcover.formats.source import Source, quote

COMMENTS = "#%"
NUMERAL = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.A)
CELL_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")

_SUFFIX = r"(?:node|vertex)?(?:id|name|label)?"
# In order of trust: a table with Source and Target may have Start and End too.
_ENDS = [
    (re.compile(f"(?:node)?(?:{first}){_SUFFIX}"), re.compile(f"(?:node)?(?:{second}){_SUFFIX}"))
    for first, second in (
        ("source", "target"),
        ("source|src|from|origin|sender", "target|tgt|trg|dst|dest|destination|to|receiver"),
        ("tail|start", "head|end"),
    )
]
_FIRST = re.compile(r"(node|vertex|id|user|actor|person|character|author|gene|protein)(?:id)?[1a]")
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


def plain_name(cell: str) -> str:
    """Return a column's name without case, blanks and punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())


def _columns(header: list[str], below: list[str]) -> tuple[int, int] | None:
    names = [plain_name(cell) for cell in header]
    for ends in _ENDS:
        # The shortest name wins: `source` before `source_label`.
        first, second = ([(len(x), i) for i, x in enumerate(names) if e.fullmatch(x)] for e in ends)
        if first and second:
            return min(first)[1], min(second)[1]
    for i, name in enumerate(names):
        match, partner = _FIRST.fullmatch(name), name[:-1] + ("2" if name[-1:] == "1" else "b")
        if (
            match
            and partner in names
            and not re.search(rf"{match[1]}_?(\d|[a-z]\b)", " ".join(below), re.I)
        ):
            return i, names.index(partner)
    return None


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
    more = f" and {len(titles) - 1} more" if len(titles) > 1 else ""
    text, start = titles[0]
    return (f"line {source.line_at(start)} ({quote(text)}){more} is skipped as a title",)


def _under_header(source: Source, sample: list[tuple[str, int]]) -> Layout | None:
    texts = [text for text, _ in sample]
    for row, (text, start) in enumerate(sample[:_MAX_TITLE]):
        separator, below = _separator([text]), texts[row + 1 :]
        header = cells(text, separator)
        if (columns := _columns(header, below)) is None:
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
        return Layout(end, separator, numeric, tuple(header), True, columns, notes)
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
    return Layout(sample[row][1], separator, True, header, notes=_skipped(source, sample[:row]))


def _under_comment(source: Source, sample: list[tuple[str, int]]) -> Layout | None:
    """Use a header that is written as the last comment, as in `# time source target`."""
    texts, start = [text for text, _ in sample], sample[0][1]
    comment = source.data[max(start - 4096, 0) : start].rstrip().rpartition(b"\n")[2]
    text, separator = comment.decode(errors="replace").lstrip(COMMENTS + " \t"), _separator(texts)
    header, first = (
        cells(text, _separator([text]) if text.split() else ""),
        cells(texts[0], separator),
    )
    columns = _columns(header, texts) if len(header) == len(first) else None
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


def find_layout(source: Source) -> Layout:
    _refuse_cell_errors(source)
    sample = _sample(source)
    if not sample:
        raise source.error(None, "there is no data in it; check that the file is complete")
    for finder in _under_header, _under_comment, _above_numbers:
        if layout := finder(source, sample):
            return layout
    separator = _separator([text for text, _ in sample])
    filled = [sum(map(bool, cells(text, separator))) for text, _ in sample]
    # Only where a sign separates the cells does a lone cell look unlike an edge.
    row = next((i for i, count in enumerate(filled) if count > 1), 0) if separator else 0
    return Layout(sample[row][1], separator, False, notes=_skipped(source, sample[:row]))
