"""Which format is a file of bare numbers? Each candidate must account for the whole file.

A format with a header proves itself by its counts. An edge list or a FIMI file fits nearly
anything, so it is chosen only if the file does not resemble a damaged one with a header.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from hardcover.formats.files.number_lines import NumberLines
from hardcover.formats.files.scanner import NUMBER
from hardcover.formats.instances import matrix_market, metis, orlib
from hardcover.formats.loaded import Loaded
from hardcover.formats.tables import lists, numbered_pairs
from hardcover.formats.tables.layout import Layout
from hardcover.problems import InputError


@dataclass(frozen=True)
class _Headed:
    parse: Callable[[NumberLines], Loaded]
    resembles: Callable[[NumberLines], bool]


# The more telling a resemblance, the earlier.
_HEADED: Mapping[str, _Headed] = {
    "orlib-rail": _Headed(orlib.read_rail, orlib.resembles_rail),
    "steiner": _Headed(orlib.read_steiner, orlib.resembles_steiner),
    "metis": _Headed(metis.read_metis, metis.resembles_metis),
    "orlib-scp": _Headed(orlib.read_scp, orlib.resembles_scp),
    "counted-edges": _Headed(numbered_pairs.read_counted, numbered_pairs.resembles_counted),
    "hmetis": _Headed(metis.read_hmetis, metis.resembles_hmetis),
}
_LAX = {"counted-edges", "hmetis"}
_ENDINGS = {
    "hmetis": (".hgr", ".hmetis"),
    "metis": (".graph", ".metis"),
    "orlib-scp": (".scp",),
    "fimi": (".dat", ".fimi"),
    "adjacency-list": (".adjlist", ".adj"),
    "edge-list": (".edges", ".edgelist", ".el", ".konect", ".csv", ".tsv", ".mtx"),
}
_SET_HEADERS = {".hgr": "p hs SETS ELEMENTS", ".hs": "p hs SETS ELEMENTS", ".scp": "ROWS COLUMNS"}
_GRAPH_ENDINGS = (".gr", ".ds", ".clq", ".col", ".dimacs")
_NO_COUNT = "with no 'p' line this is read as an edge list, which has no isolated vertices"
_AS_FIMI = "each line is read as a set (fimi); if it is an element, put 'p hs SETS ELEMENTS' first"
# Below so many lines, counts can be right by chance.
_FEW = 20


def _hint(rows: NumberLines, layout: Layout) -> str | None:
    """Return what the name or a header suggests. It only chooses among readings that fit."""
    source = rows.source
    if layout.known or numbered_pairs.is_marked(source) or source.file_name.startswith("out."):
        return "edge-list"
    return next((name for name, endings in _ENDINGS.items() if source.ending in endings), None)


def _ambiguous(rows: NumberLines, names: Iterable[str]) -> InputError:
    options = " and as ".join(f"{name} (--format {name})" for name in names)
    line = rows.line_of_row(0)
    return rows.source.error(line, f"the file can be read as {options}; say which it is")


def read_unmarked(rows: NumberLines, layout: Layout) -> Loaded:
    hint = _hint(rows, layout)
    if matrix_market.is_matrix(rows):
        return matrix_market.read_matrix(rows).noting(*layout.notes)
    # With the first line as long as all others, that line may well be an edge.
    table = rows.width >= 2
    is_edge_list = layout.known or (table and numbered_pairs.is_marked(rows.source))
    if not is_edge_list and (loaded := _read_headed(rows, hint, table)):
        return loaded.noting(*layout.notes)
    ending = rows.source.ending
    if not is_edge_list and ending in _SET_HEADERS:
        # Its lines would be elements, and the formats without a header take them for sets or edges.
        raise rows.source.error(
            rows.line_of_row(0),
            f"a {ending} file needs a header; put '{_SET_HEADERS[ending]}' first, or use --format "
            "fimi if each line is a set, or --format edge-list if it is an edge",
        )
    name = "edge-list" if is_edge_list else _headless(rows, layout, hint)
    if name == "edge-list":
        graph = numbered_pairs.read_edges(rows, layout)
        return graph.noting(_NO_COUNT) if ending in _GRAPH_ENDINGS else graph
    if name == "adjacency-list":
        return lists.read_adjacency_list(rows).noting(*layout.notes)
    return lists.read_fimi(rows).noting(*layout.notes, *[_AS_FIMI] * (hint != "fimi"))


def _read_headed(rows: NumberLines, hint: str | None, table: bool) -> Loaded | None:
    """Return the one reading with a header that fits, or None if there is no sign of a header."""
    head = rows.first()
    if min(head) < 0:
        return None
    fits: dict[str, Loaded] = {}
    faults: dict[str, InputError] = {}
    suspects = _suspects(rows, hint, table)
    # The cost of a trial matters only in long edge lists.
    worth_trying = not table or len(rows) <= 1000 or len(rows) - 1 in (*head, 2 * head[-1])
    for name, format in _HEADED.items():
        unlikely = table and hint == "edge-list" and name != "counted-edges"
        if name in suspects or (worth_trying and not unlikely):
            try:
                fits[name] = format.parse(rows)
            except InputError as error:
                faults[name] = error
    if hint in fits and not (hint == "hmetis" and "metis" in fits and head[0] != head[1]):
        return fits[hint]
    if fits:
        # A damaged file of a strict format often is a sound one of a laxer format.
        blamed = [name for name in suspects if name in faults and name not in _LAX]
        if not blamed or not set(fits) <= _LAX:
            return _among_fits(rows, fits, hint, table)
    else:
        named = [hint] if hint in faults and not table and len(head) <= 4 else []
        blamed = [name for name in suspects if name not in _LAX] + named + suspects
    if not blamed:
        return None
    other = next(iter(fits), "edge-list" if table else "fimi")
    raise InputError(
        f"{faults[blamed[0]]} (read as {blamed[0]}; if it is not, use --format {other} or another)"
    )


def _suspects(rows: NumberLines, hint: str | None, table: bool) -> list[str]:
    names = list(_HEADED)
    if table and hint == "edge-list":
        names = ["counted-edges"]
    elif hint != "hmetis" and (table or hint in ("fimi", "edge-list")):
        names.remove("hmetis")
    return [name for name in names if _HEADED[name].resembles(rows)]


def _among_fits(
    rows: NumberLines, fits: dict[str, Loaded], hint: str | None, table: bool
) -> Loaded:
    head = rows.first()
    if "steiner" in fits and orlib.is_triple_system(rows):
        return fits["steiner"]
    if "metis" in fits and len(rows) > 3 and head[0] != head[1]:
        # Symmetric lists do not come by chance, whereas most METIS files pass for hMETIS.
        fits = {name: loaded for name, loaded in fits.items() if name not in _LAX}
    names = list(fits)
    # Were `n m` an edge, m would be a stray id far above all others.
    certain = names == ["counted-edges"] and head[-1] > head[0] + 1
    if table and not (certain and numbered_pairs.resembles_counted(rows)):
        names.append("edge-list")
    if hint == "fimi" and (len(rows) < _FEW or len(head) == 1) and not rows.repeats().any():
        names.append("fimi")
    first = fits[names[0]]
    if not all(name in fits and fits[name].instance == first.instance for name in names):
        raise _ambiguous(rows, names)
    return first


def _headless(rows: NumberLines, layout: Layout, hint: str | None) -> str:
    """Choose between edges, transactions and adjacency lists."""
    if rows.width == 1 and hint != "fimi":
        raise rows.source.error(
            rows.line_of_row(0),
            "one number a line is a solution or a list of ids, not an instance; give the "
            "instance, or use --format fimi for sets of one item",
        )
    commented = bool(rows.source.data[: rows.source.body("#%")].strip())
    if rows.width in (2, 3, 4):
        return _narrow_table(rows, hint, commented or bool(layout.header))
    if numbered_pairs.is_marked(rows.source) or layout.header:
        return "edge-list"
    if rows.values.min() < 0:
        # Weights and remarks may follow an edge. Otherwise the FIMI reader names the stray word.
        extras = (rows.positions() > 1)[rows.values < 0].all()
        many = np.count_nonzero(rows.values < 0) >= len(rows) / 10 or NUMBER in rows.values
        short = np.median(rows.widths) <= 4
        return "edge-list" if hint != "fimi" and ((extras and many) or short) else "fimi"
    if hint == "fimi":
        return hint
    if metis.lacks_header(rows):
        raise rows.source.error(
            rows.line_of_row(0),
            "this is a METIS graph without its header; put 'vertices edges' first, or use "
            "--format fimi if each line is a set",
        )
    if not rows.width and lists.resembles_adjacency_list(rows):
        if hint == "adjacency-list" or commented:
            return "adjacency-list"
        raise _ambiguous(rows, ["adjacency-list", "fimi"])
    return _wide_or_ragged(rows, hint, commented)


def _narrow_table(rows: NumberLines, hint: str | None, annotated: bool) -> str:
    below = rows.values[rows.width :]
    if rows.width > 2 and len(rows) > 3 and below.max() <= 1 and below.min() >= 0:
        raise rows.source.error(
            rows.line_of_row(0),
            "this table of 0 and 1 is not square, so it is no adjacency matrix; remove any "
            "headings, or use --format edge-list if each line starts with an edge",
        )
    if hint == "edge-list" or annotated or (rows.width == 2 and hint != "fimi"):
        return "edge-list"
    if rows.values.min() < 0 or rows.repeats().any():
        return "edge-list"
    if rows.width == 2:
        # Only a graph has reason to list a pair in both orders.
        u, v = rows.columns(0, 2).astype(np.int64).T
        if np.isin(u << 32 ^ v, v << 32 ^ u).all():
            return "edge-list"
    elif rows.ascending() and hint == "fimi":
        return "fimi"
    elif not rows.ascending() and hint != "fimi":
        return "edge-list"
    raise _ambiguous(rows, ["edge-list", "fimi"])


def _wide_or_ragged(rows: NumberLines, hint: str | None, commented: bool) -> str:
    usual = int(np.bincount(rows.widths).argmax())
    odd = rows.widths != usual
    pairs_and_triples = rows.widths.min() >= 2 and rows.widths.max() <= 3
    if pairs_and_triples or (2 <= usual <= 4 and odd.mean() <= 0.25):
        if commented or hint == "edge-list":
            return "edge-list"
        raise rows.source.error(
            rows.line_of_row(int(odd.argmax())),
            f"this line does not have {usual} numbers like most; correct it if the file is an edge "
            "list (--format edge-list), or use --format fimi if each line is a set",
        )
    if rows.repeats().mean() > 0.25 or (rows.width and not rows.ascending()):
        if rows.width and rows.source.ending == ".edges":
            return "edge-list"
        raise rows.source.error(
            rows.line_of_row(0),
            "this table of numbers is in no known format; use --format fimi if each line is a "
            "set, or --format edge-list if it starts with an edge",
        )
    return "fimi"
