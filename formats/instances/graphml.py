"""GraphML, parsed as a stream of events so that no entity is ever expanded."""

import re
from collections.abc import Iterator
from html import escape
from typing import NoReturn
from xml.parsers import expat

from hardcover.formats.files.input_file import Source, quote
from hardcover.formats.loaded import DIRECTIONS, VERTEX_WEIGHTS, WEIGHTS, Loaded
from hardcover.formats.named_graph import NamedGraph
from hardcover.formats.write_request import WriteRequest
from hardcover.problems import InputError

_K = re.compile(r"\s*k[\s=:]+([0-9]{1,9})\s*")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser would turn these into blanks.
_SPACES = {ord(c): f"&#{ord(c)};" for c in "\t\n\r\xa0\u202f\ufeff"}


class _Handler:
    def __init__(self, source: Source, skipped_lines: int) -> None:
        self.graph = NamedGraph(source)
        self.notes: dict[str, None] = {}
        self.k: int | None = None
        self.graphs = 0
        self._skipped_lines = skipped_lines
        self._open: list[str] = []
        # Source has decoded the text already, whatever the declaration says.
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = lambda _: self._open.pop()
        self.parser.CommentHandler = self._comment
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self._declaration

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self._skipped_lines

    def _fail(self, message: str) -> NoReturn:
        raise self.graph.source.error(self.line, message)

    def _declaration(self, *_: object) -> None:
        self._fail("XML entities and defaults can expand without bound; remove the DOCTYPE")

    def _comment(self, text: str) -> None:
        if not self.graphs and (match := _K.fullmatch(text)):
            self.k = self.k or int(match[1]) or None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        parent = self._open[-1] if self._open else None
        # What an application stores in <data> may use the same tags.
        self._open.append("data" if parent == "data" else tag)
        fields = {key.lower(): value for key, value in attributes.items()}
        if parent is None and tag != "graphml":
            self._fail(f"this XML holds {quote(tag)}, not 'graphml'; export it as GraphML")
        elif tag == "key" and "weight" in fields.get("attr.name", "").lower():
            self.notes[VERTEX_WEIGHTS if fields.get("for") == "node" else WEIGHTS] = None
        elif tag == "graph" and parent != "data":
            self._graph(parent, fields)
        elif tag in ("node", "edge", "hyperedge", "locator") and parent != "data":
            self._item(tag, fields)

    def _graph(self, parent: str | None, fields: dict[str, str]) -> None:
        if parent != "graphml":
            self.notes["nested graphs are flattened"] = None
        elif self.graphs:
            self._fail("a second graph begins here; keep one graph a file")
        self.graphs += 1
        if fields.get("edgedefault", "").lower() == "directed":
            self.notes[DIRECTIONS] = None

    def _item(self, tag: str, fields: dict[str, str]) -> None:
        if tag == "node" and "id" in fields:
            self.graph.declare(fields["id"], self.line)
        elif tag == "edge" and "source" in fields and "target" in fields:
            self.graph.join(fields["source"], fields["target"], self.line)
            if fields.get("directed", "").lower() in ("true", "1"):
                self.notes[DIRECTIONS] = None
        else:
            self._fail(
                f"this <{tag}> is neither a node with an id nor an edge with a source and a "
                "target; correct or remove it"
            )


def read_graphml(source: Source) -> Loaded:
    text = source.data.lstrip()
    skipped_lines = source.line_at(len(source.data) - len(text)) - 1
    handler = _Handler(source, skipped_lines)
    try:
        handler.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise source.error(
            error.lineno + skipped_lines,
            f"the XML is damaged or cut short ({expat.ErrorString(error.code)}); export it again",
        ) from None
    if not handler.graphs:
        raise source.error(handler.line, "there is no <graph> element; export the graph again")
    return handler.graph.declared("graphml", handler.notes, handler.k)


def write_graphml(request: WriteRequest) -> Iterator[bytes]:
    graph = request.graph()
    names = [str(label) for label in request.labels or range(1, graph.n + 1)]
    if unfit := next(filter(_NOT_XML.search, names), None):
        raise InputError(f"XML cannot hold the label {quote(unfit)}; write edges or hc")
    ids = [escape(name).translate(_SPACES).encode() for name in names]
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n'
    yield b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for line in [f"k {request.k}"] * bool(request.k) + list(request.remarks()):
        yield f"<!-- {re.sub('-(?=-)', '- ', line)} -->\n".encode()
    yield b'<graph edgedefault="undirected">\n'
    yield from (b'<node id="%s"/>\n' % name for name in ids)
    for start in range(0, len(graph.edges), 1 << 12):
        pairs = graph.edges[start : start + (1 << 12)].tolist()
        yield b"".join(b'<edge source="%s" target="%s"/>\n' % (ids[u], ids[v]) for u, v in pairs)
    yield b"</graph>\n</graphml>\n"
