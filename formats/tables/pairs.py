"""Edge lists read cell by cell: CSV, and anything whose vertices are not plain numbers."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import chain, islice

from hardcover.formats.files.input_file import Source, quote
from hardcover.formats.loaded import DIRECTIONS, EXTRA_COLUMNS, WEIGHTS, Label, Loaded, as_graph
from hardcover.formats.named_graph import NamedGraph, as_labels
from hardcover.formats.tables.headings import kinds_note, plain_name
from hardcover.formats.tables.layout import CELL_ERROR, COMMENTS, NUMERAL, Layout, cells

Record = tuple[int, list[str]]

_WEIGHT = re.compile(r"w|.*(weight|value|count|score|cost|length|distance|time|date|rating).*")
_NODE_COLUMNS = {"id", "label", "name", "node", "nodeid", "vertex", "index", ""}
_WHOLE = re.compile(r"-?\d{1,18}(?:\.\d{0,30})?(?:[eE]\+?\d{1,2})?", re.A)
_SAMPLE = 10_000
_TYPOGRAPHY = str.maketrans("\u2018\u2019\u2010\u2013\u2014", "''---")


def _records(source: Source, layout: Layout) -> Iterator[Record]:
    """Yield the line number and the cells of each row that is neither blank nor a comment."""
    first, width = source.line_at(layout.start), len(layout.header)
    # Blanking comments first keeps their quotation marks from the CSV parser. A hashtag is a name.
    text = source.data[layout.start :].decode(errors="replace")
    lines = io.StringIO(re.sub(r"(?m)^[ \t]*[#%]+(?:[ \t].*)?$", "", text), newline="\n")
    reader = csv.reader(
        lines, delimiter=layout.separator or " ", skipinitialspace=True, strict=True
    )
    line = first
    try:
        for row in reader if layout.separator else (cells(text, "") for text in lines):
            row = [cell.strip() for cell in row]
            if any(row):
                remark = row[0][:1] in tuple(COMMENTS) and (layout.numeric or len(row) != width)
                if not remark:
                    width = width or len(row)
                    yield line, row
            line = first + reader.line_num if layout.separator else line + 1
    except csv.Error as error:
        raise source.error(line, f"the quoting is broken ({error}); correct the line") from None


def has_split_cells(source: Source, layout: Layout) -> bool:
    """Say whether one of the first two cells of a row is a number with a blank, like `1 000`."""
    if layout.separator not in (",", ";", "|") or source.data.find(b" ", layout.start) < 0:
        return False
    sign = re.escape(layout.separator).encode()
    gap = rb"\d++ ++\d"
    split = rb"(?m)^ *+(?:%s[\d ]*+%s|\d++ *+%s *+%s)" % (gap, sign, sign, gap)
    return re.compile(split).search(source.data, layout.start) is not None


def check_header(source: Source, layout: Layout) -> None:
    """Refuse a header that does not show which columns are the ends of an edge."""
    names = [plain_name(cell) for cell in layout.header]
    if layout.known or not names:
        return
    if names[0] in _NODE_COLUMNS or not all(map(_WEIGHT.fullmatch, filter(None, names[2:]))):
        raise source.error(
            source.line_at(len(source.data[: layout.start].rstrip())),
            "no columns are named Source and Target, so this may be a table of nodes or a matrix; "
            "name them, or use --format csv to take the first two as the edges",
        )


def _settle_first_row(
    source: Source, layout: Layout, sample: list[Record], format: str | None
) -> bool:
    """Say whether the first of some rows of names is a header."""
    (line, first), rest = sample[0], [row for _, row in sample[1:]]
    if format not in (None, "csv") or len(first) < 2:
        return False
    third = first[2] if len(first) > 2 else ""
    if NUMERAL.fullmatch(third) or third.startswith("{"):
        return False
    if _WEIGHT.fullmatch(plain_name(third)):
        return True
    names = {name for row in rest for name in row[:2]}
    # Names in the style of the others, such as n7 among n1 and n2, are no headings either.
    styles = {re.sub(r"\d+", "0", name) for name in names if re.search(r"\d", name)}
    if any(x in names or re.sub(r"\d+", "0", x) in styles for x in first[:2]):
        return False
    weighted = rest and all(len(row) > 2 and NUMERAL.fullmatch(row[2]) for row in rest)
    if format is None and not (third and weighted):
        raise source.error(
            line,
            f"{quote((layout.separator or ' ').join(first))} may be a header (--format csv) or an "
            "edge (--format edge-list); say which, if this is a list of edges at all",
        )
    return True


def _check_shape(source: Source, sample: list[Record]) -> None:
    """Without a header, only numbers may follow the names: prose and baskets are no edge lists."""
    width = Counter(len(row) for _, row in sample).most_common(1)[0][0]
    for line, row in sample:
        extra = list(filter(None, row[2:]))
        if extra and extra[0][0] in "{#%":
            continue
        if len(row) != width or not 2 <= len(row) - row.count("") <= 4:
            fault = f"{len(row)} cell{'s' * (len(row) > 1)}"
        elif not all(map(NUMERAL.fullmatch, extra)):
            fault = "more than two names"
        else:
            continue
        raise source.error(
            line,
            f"this is in no known format, and with {fault} the line is no edge; correct it, or use "
            "--format edge-list to take the first two columns",
        )


def _check_names(graph: NamedGraph, known: bool) -> None:
    """A few words among numbers are damage, and would pass for vertices."""
    names = graph.first_lines
    halves = [name for name in names if (name[0] in "([") != (name[-1] in ")]")]
    if not known and len(halves) > len(names) / 2 and any(name[0] in "([" for name in halves):
        raise graph.source.error(
            names[halves[0]],
            f"{quote(halves[0])} looks like a piece of a pair in brackets; remove the brackets, or "
            "use --format edge-list if it is a vertex's name",
        )
    strays = [name for name in names if not NUMERAL.fullmatch(name)]
    if not strays:
        strays = [name for name in names if _whole(name) is None and not name.isdigit()]
    elif len(strays) > len(names) / 2 or (known and len(strays) > max(2, len(names) / 10)):
        strays = list(filter(CELL_ERROR.fullmatch, strays))
    if strays:
        raise graph.source.error(
            names[strays[0]],
            f"expected a vertex number, not {quote(strays[0])}; correct it, or use --format "
            "edge-list if it is a vertex's name",
        )


def _whole(name: str) -> int | None:
    """Return the value of 7, 7.0, 7.000e+00 or 1e+05, as spreadsheets, NumPy and R write ids."""
    if not _WHOLE.fullmatch(name):
        return None
    value = Decimal(name)
    digits = len(value.as_tuple().digits)
    # 1.23457E+11 is a long id that a spreadsheet has rounded.
    exact = digits == 1 or value.adjusted() < max(digits, 7)
    return int(value) if exact and value == int(value) and abs(value) < 10**18 else None


def _lookalikes(names: list[Label]) -> list[str]:
    """Point out one name that seems to be typed in two ways."""
    seen: dict[str, str] = {}
    for name in names:
        if isinstance(name, str):
            key = unicodedata.normalize("NFKC", name).casefold().translate(_TYPOGRAPHY)
            if (other := seen.setdefault(" ".join(key.split()).rstrip("."), name)) != name:
                return [f"{quote(other)} and {quote(name)} look alike, but are different vertices"]
    return []


def _finish(graph: NamedGraph, format: str, notes: list[str]) -> Loaded:
    names: list[Label] = list(as_labels(list(graph.first_lines)))
    # With a leading zero an id is a code, and 1.000 may be a thousand.
    if not any(re.match(r"-?0\d|\d{1,3}\.\d{3}$", name) for name in graph.first_lines):
        values = [value for value in map(_whole, graph.first_lines) if value is not None]
        names = list(values) if len(values) == len(names) else names
    elif len({str(name).lstrip("0") for name in names}) < len(names):
        notes.append("ids that differ in leading zeros are different vertices")
    notes += _lookalikes(names)
    labels = sorted(set(names)) if names and isinstance(names[0], int) else names
    position = {label: i for i, label in enumerate(labels)}
    pairs = graph.pairs(position[name] for name in names)
    return as_graph(format, tuple(labels), pairs, notes, graph.source.stated_k())


def column_notes(layout: Layout, width: int) -> list[str]:
    """Say what becomes of the other columns."""
    notes = kinds_note(layout.header) if layout.numeric and not layout.known else []
    if any("weight" in cell.lower() for cell in layout.header):
        return [*notes, WEIGHTS]
    return notes + [EXTRA_COLUMNS] * (width > 2)


def read_table(source: Source, layout: Layout, format: str | None) -> Loaded:
    """Read edges between names. Without a `format` from the user, refuse whatever is doubtful."""
    records = _records(source, layout)
    sample = list(islice(records, _SAMPLE))
    notes = list(layout.notes)
    if sample and not layout.header and not layout.numeric:
        if format is None:
            _check_shape(source, sample[1:] or sample)
        if _settle_first_row(source, layout, sample, format):
            line, header = sample.pop(0)
            start = source.data.find(b"\n", layout.start) + 1
            layout = replace(layout, start=start, header=tuple(header))
            notes.append(f"line {line} is taken as the header")
    if format is None:
        check_header(source, layout)
    graph = NamedGraph(source)
    notes += _join(graph, layout, chain(sample, records), format is None)
    if format is None:
        _check_names(graph, layout.known)
    plain = "csv" if layout.header and layout.separator else "edge-list"
    return _finish(graph, format or plain, notes)


def _join(graph: NamedGraph, layout: Layout, records: Iterator[Record], strict: bool) -> list[str]:
    source, (first, second) = graph.source, layout.columns
    header, width, directed = list(layout.header), 0, False
    line, row = 0, list[str]()
    for line, row in records:
        if row == header:  # Files that were joined end to end.
            continue
        if len(row) <= max(first, second) or not row[first] or not row[second]:
            raise source.error(line, "an edge needs two vertices; complete or remove it")
        width = width or max(len(header), len(row))
        if strict and any(row[width:]) and not any(cell[:1] in ("{", "#") for cell in row[2:]):
            raise source.error(
                line,
                f"{len(row)} cells where {width} are expected; put names with separators in "
                "quotation marks, or use --format edge-list to ignore the rest",
            )
        directed = directed or (len(row) > 2 and "directed" in map(str.lower, row[2:]))
        graph.join(row[first], row[second], line)
    if (
        strict
        and 0 < len(row) < len(header)
        and not source.data.endswith(b"\n")
        and layout.separator
    ):
        raise source.error(line, "the last row is cut short; fetch the file again or complete it")
    return column_notes(layout, width) + [DIRECTIONS] * directed
