"""Tell a file's format from the marks in it. Tables and bare numbers are left to `by_shape`."""

import re

from hardcover.formats.files.input_file import Source, quote
from hardcover.formats.instances import dimacs, gml, hc, matrix_market, networkx_formats, pace, txt
from hardcover.formats.names import readers_of_ending
from hardcover.formats.tables import written_edges

_MODEL = "a solver's model, which cannot be read back; give the instance that it was made from"
_DOWNLOAD = "not the data; download the raw file again"
_EXPORT = "which cannot be read; export the graph as GraphML or as an edge list"
_FOREIGN = {
    rb"(<\?xml[^>]*>\s*)?(?><!--.*?-->\s*)*+<(!doctype\s+html|html|head|body|title|script|div)\b": (
        f"an HTML page, {_DOWNLOAD}"
    ),
    rb"version https://git-lfs": f"a Git LFS pointer, {_DOWNLOAD}",
    rb"([45]\d\d:? +)?(not found|forbidden|access denied|bad gateway|too many requests)\s*\Z": (
        f"a server's error message, {_DOWNLOAD}"
    ),
    rb"dl[\s,]+(n[rcm]?[\s=]+\d|format\s*=)": f"a UCINET file, {_EXPORT}",
    rb"nodedef>|\*node data|\(tlp |leda\.graph": f"a GDF, VNA, Tulip or LEDA file, {_EXPORT}",
    rb"(strict\s+)?(di)?graph\b[^\n\[,]*\{": f"a Graphviz file, {_EXPORT}",
    rb"%PDF-": "a PDF document; give the data file",
    rb"(\\[^\n]*\n\s*)*(max|min)imi[sz]e\s*\n|(\*[^\n]*\n)*NAME[^\n,;]*\n(OBJSENSE|ROWS)": _MODEL,
    rb"\* #variable=|(c[^\n]*\n)*h( -?\d+)+ 0\s*\n": _MODEL,
}
_MARKS = {
    "gexf": rb"\s*(<\?xml[^>]*>\s*)?(?><!--.*?-->\s*|<!doctype[^\[>]*(\[.*?\])?>\s*)*+<gexf\b",
    "graphml": rb"\s*<(?!\w+://)[?!a-z]",
    "pajek": rb"\s*(%[^\n]*+\s*)*+\*\s*(vertices|network)\b",
    # A list in brackets on each of several lines is no JSON.
    "node-link": rb'\s*(\{\s*("[^"]*"\s*:|\}\s*\Z)|\[\s*[\[{]|\[[ \t]*\n)',
}
# Weights and literals, with a 0 at the end of every line and nowhere else.
_CLAUSE = rb"(?:h|-?[1-9]\d*+)(?:[ \t]++-?[1-9]\d*+)++[ \t]++0[ \t]*+"
_CLAUSES = rb"(?:\s*+(?:c(?:[ \t][^\n]*+)?|%s)(?:\n|\Z))++\s*+" % _CLAUSE
_HEAD = 1 << 14


def refuse_foreign(source: Source) -> None:
    """Name what people get instead of the data, and the formats that we do not read."""
    head = source.data[:_HEAD].lstrip()
    for mark, what in _FOREIGN.items():
        if re.match(mark, head, re.I | re.S):
            raise source.error(source.line_at(source.data.find(head[:1])), f"this is {what}")


def binary_format(source: Source) -> str | None:
    if source.raw.startswith(hc.MAGIC[:4]):
        return "hc"
    return "dimacs-binary" if dimacs.is_binary(source.raw) else None


def marked_format(source: Source) -> str | None:
    """Return the format of a text file that says what it is."""
    for name, mark in _MARKS.items():
        if re.match(mark, source.data[:_HEAD], re.I | re.S):
            return name
    if format := networkx_formats.six_format(source):
        return format
    if matrix_market.banner(source):
        return "mtx"
    if written_edges.declaration(source):
        return "edge-list"
    if gml.is_gml(source):
        return "gml"
    words, line, end = source.header(pace.COMMENTS)
    hints = readers_of_ending(source.ending)
    if words[:1] == [txt.MAGIC] and len(words) == 3 and words[1].isdigit():
        return "txt"
    if len(words) > 2 and words[0] == "p" and words[1].isalpha() and _is_problem(words):
        return _problem_format(source, words[1], line, end)
    if len(words) == 3 and words[0] == "e" and words[1].isdigit() and words[2].isdigit():
        raise source.error(line, "an edge comes before the header; put 'p edge n m' first")
    if re.search(rb"(?mi)^p[ \t]+(hs|ds|edge|col|cnf)[ \t]+\d+[ \t]+\d", source.data[:_HEAD]):
        raise source.error(line, "only comments may precede the 'p' line; start this one with 'c'")
    if words and re.fullmatch(_CLAUSES, source.data) and "edge-list" not in hints:
        triples = re.fullmatch(rb"(?:\s*+\d++[ \t]++\d++[ \t]++0)++\s*", source.data)
        raise source.doubt(
            line,
            "every line ends with 0, as the clauses of a WCNF or CNF file do",
            *(
                ["edge-list if 0 is each edge's weight"]
                if triples and "cnf" not in source.ending
                else []
            ),
            fix="give the instance that a model was made from, or put 'p cnf' above a formula",
        )
    return None


def _is_problem(words: list[str]) -> bool:
    """`p q 3` is a weighted edge between two names."""
    return len(words) > 3 or words[1] in ("hs", *pace.GRAPH_KINDS, *pace.DIMACS_KINDS)


def _problem_format(source: Source, kind: str, line: int, end: int) -> str:
    if kind == "hs":
        return "pace-hs"
    if kind == "wcnf":
        raise source.error(line, f"this is {_MODEL}")
    if kind == "cnf":
        if re.search(rb"variables 1 to \d+ choose", source.data[:end]):
            raise source.error(line, f"this is {_MODEL}, or use --format cnf for the bare formula")
        return "cnf"
    if kind not in (*pace.GRAPH_KINDS, *pace.DIMACS_KINDS):
        raise source.error(
            line, f"unknown problem {quote(kind)}; the header must be 'p hs', 'p ds' or 'p edge'"
        )
    first = source.header(pace.COMMENTS, end)[0]
    tagged = first[0][0].isalpha() if first else kind in pace.DIMACS_KINDS
    return "dimacs" if tagged else "pace-ds"
