"""graph6, sparse6, Pajek, GEXF and node-link JSON, which NetworkX parses.

Its readers trust the file, so sizes, entities and whatever they would pass over are checked here.
"""

import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hardcover.formats.detection.by_mark import SIX, six_order
from hardcover.formats.files.input_file import Source, is_natural, quote
from hardcover.formats.instances.graphml import XmlReader
from hardcover.formats.loaded import DIRECTIONS, WEIGHTS, Loaded
from hardcover.formats.named_graph import NamedGraph
from hardcover.problems import InputError

# What a vertex or an edge takes in a NetworkX graph, as charged against the limit.
_ITEM_BYTES = 512
_SECTION = re.compile(r"\*\s*([a-z]+)(.*)", re.I)
_PAJEK_EDGES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_PAJEK_WORD = re.compile(r'"([^"]*)"|(\S+)')


@contextmanager
def _networkx(source: Source, format: str) -> Iterator[Any]:
    """Import NetworkX, and word the errors that a bad file causes in it."""
    import networkx

    try:
        yield networkx
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {str(error)[:80]}"
        raise source.error(None, f"not valid {format} ({cause}); export it again") from None


def _finish(source: Source, graph: Any, format: str, declared: int, *notes: str) -> Loaded:
    # NetworkX merges vertices of one name, and adds those that only an edge names.
    if len(graph) != declared:
        fault = "an edge names a vertex that is not declared"
        if len(graph) < declared:
            fault = "a vertex is declared twice"
        raise source.error(None, f"{fault}; correct it")
    named, defaults = NamedGraph(source), graph.graph.get("node_default", {})
    for node, data in graph.nodes(data=True):
        fields = {str(key).lower(): str(x) for key, x in (defaults | data).items() if x is not None}
        named.declare(str(node), None, fields)
    for u, v in graph.edges():
        named.join(str(u), str(v), None)
    if any("weight" in data or "value" in data for *_, data in graph.edges(data=True)):
        notes += (WEIGHTS,)
    if graph.is_directed():
        notes += (DIRECTIONS,)
    return named.finish(format, notes)


def read_six(source: Source) -> Loaded:
    found = SIX.match(source.data)
    if found is None:
        raise source.error(1, "expected a line of graph6 or sparse6; change --format")
    if found.end() < len(source.data):
        line = source.line_at(found.end())
        raise source.error(line, "something follows the first graph; keep one graph a file")
    format, n = "sparse6" if found[1] else "graph6", six_order(found[2])[0]
    source.check_size(1, n, "vertices", _ITEM_BYTES)
    # A byte of graph6 holds up to six edges, and one of sparse6 fewer.
    edges = (int.from_bytes(bytes(digit - 63 for digit in found[2]))).bit_count()
    source.check_size(1, len(found[2]) if found[1] else edges, "edges", _ITEM_BYTES)
    with _networkx(source, format) as nx:
        parse = nx.from_sparse6_bytes if found[1] else nx.from_graph6_bytes
        return _finish(source, parse(found[1] + found[2]), format, n)


def _pajek_sections(source: Source) -> Iterator[tuple[str, int, list[str]]]:
    """Yield the section, the number and the words of each line. A section's own line is `*`."""
    section = ""
    for line, (text, _) in enumerate(source.lines(), 1):
        words = [a or b for a, b in _PAJEK_WORD.findall(text)]
        if found := _SECTION.match(text.strip()):
            section, words = found[1].lower(), ["*", *found[2].split()]
        if words and not text.lstrip().startswith(("%", "#")) and section != "network":
            yield section, line, words


def _pajek_ends(section: str, words: list[str], row: int) -> tuple[str, list[str]]:
    """Return the vertex that the `row`-th line of a section is about, and its neighbours."""
    if section == "matrix":
        return str(row), [str(v) for v, entry in enumerate(words, 1) if entry.strip("+-0.")]
    return words[0], words[1:] if section.endswith("list") else words[1:2] or [""]


def read_pajek(source: Source) -> Loaded:
    """NetworkX gets ids alone: it merges equal labels, and reads one section of edges only."""
    sizes: list[int] = []
    labels: dict[int, str] = {}
    edges, notes, rows = list[str](), list[str](), dict[str, int]()

    def vertex(word: str, line: int) -> int:
        if not sizes or not is_natural(word) or not 1 <= int(word) <= sizes[0]:
            raise source.error(line, f"{quote(word)} is no vertex of '*Vertices n'; correct it")
        return int(word)

    for section, line, words in _pajek_sections(source):
        if words[0] == "*" and section == "vertices" and not sizes:
            sizes = source.counts(words[1:], line, "*Vertices n", 1, 2)
            source.check_size(line, sizes[0], "vertices", _ITEM_BYTES)
        elif words[0] == "*":
            if section not in _PAJEK_EDGES or not sizes:
                cause = f"the section {quote(section)} cannot be read here"
                raise source.error(line, f"{cause}; export one network, as *Vertices and *Edges")
            rows[section] = 0
        elif section in ("vertices", ""):
            labels[vertex(words[0], line)] = words[1] if len(words) > 1 else words[0]
        elif section == "matrix" and len(words) != sizes[0]:
            raise source.error(line, f"expected {sizes[0]} entries; export the network as *Edges")
        else:
            rows[section] += 1
            first, ends = _pajek_ends(section, words, rows[section])
            edges += [f"{vertex(first, line)} {vertex(end, line)}" for end in ends]
            if section in ("edges", "arcs") and len(words) > 2:
                notes.append(WEIGHTS)
            if not section.startswith("edges"):
                notes.append(DIRECTIONS)
    if not rows or rows.get("matrix", sizes[0]) != sizes[0]:
        raise source.error(None, "its edges are missing or cut short; fetch the file again")
    n = sizes[0]
    with _networkx(source, "Pajek") as nx:
        lines = [f"*Vertices {n}", *(f"{v} {v}" for v in range(1, n + 1)), "*Edges", *edges]
        graph = nx.parse_pajek(lines)
        for v, (_, data) in enumerate(graph.nodes(data=True), 1):
            data["label"] = labels.get(v, v)
            # A two-mode network says how many vertices are of the first kind.
            data["bipartite"] = int(v > sizes[1]) if len(sizes) > 1 else None
        return _finish(source, graph, "pajek", n, *notes)


def read_gexf(source: Source) -> Loaded:
    tags: list[str] = []
    XmlReader(source).parse(lambda tag, _: tags.append(tag))
    if tags.count("graph") > 1:
        raise source.error(None, "it holds a second graph; keep one graph a file")
    # The text is UTF-8 by now, whatever its declaration says.
    text = re.sub(rb"\A\s*<\?xml[^>]*>", b"", source.data)
    with _networkx(source, "GEXF") as nx:
        return _finish(source, nx.read_gexf(io.BytesIO(text)), "gexf", tags.count("node"))


def read_node_link(source: Source) -> Loaded:
    try:
        data = json.loads(source.data)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise source.error(line, "the JSON is damaged or cut short; export it again") from None
    keys = [key for key in ("edges", "links") if isinstance(data, dict) and key in data]
    if len(keys) != 1 or "nodes" not in data:
        raise source.error(
            1,
            "this JSON has no lists 'nodes' and either 'edges' or 'links'; export it as NetworkX's "
            "node-link data, or as a table",
        )
    with _networkx(source, "node-link JSON") as nx:
        # The key that NetworkX expects depends on its version.
        graph = nx.node_link_graph(data | dict.fromkeys(("edges", "links"), data[keys[0]]))
        if all("id" in node for node in data["nodes"]):
            for _, fields in graph.nodes(data=True):
                fields["label"] = fields["name"] = None
        return _finish(source, graph, "node-link", len(data["nodes"]))
