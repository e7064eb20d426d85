"""Which format is a file of bare numbers? Each candidate must account for the whole file.

A format with a header proves itself by its counts. An edge list or a FIMI file fits nearly
anything, so it is chosen only if the file does not resemble a damaged one with a header.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from hardcover.formats.files.number_lines import NumberLines
from hardcover.formats.files.scanner import NUMBER
from hardcover.formats.instances import metis, orlib
from hardcover.formats.loaded import Loaded
from hardcover.formats.names import readers_of_ending
from hardcover.formats.options import Doubt
from hardcover.formats.tables import lists, numbered_pairs
from hardcover.formats.tables.table import Table, cells, filled
from hardcover.problems import InputError


@dataclass(frozen=True)
class _Headed:
    parse: Callable[[NumberLines], Loaded]
    resembles: Callable[[NumberLines], bool]


# The more telling a resemblance, the earlier.
HEADED: Mapping[str, _Headed] = {
    "orlib-rail": _Headed(orlib.read_rail, orlib.resembles_rail),
    "steiner": _Headed(orlib.read_steiner, orlib.resembles_steiner),
    "metis": _Headed(metis.read_metis, metis.resembles_metis),
    "orlib-scp": _Headed(orlib.read_scp, orlib.resembles_scp),
    "counted-edges": _Headed(numbered_pairs.read_counted, numbered_pairs.resembles_counted),
    "hmetis": _Headed(metis.read_hmetis, metis.resembles_hmetis),
}
TWO_WAYS = "the file can be read in more than one way"
_LAX = {"counted-edges", "hmetis"}
_PAIRS = {"edge-list", "konect", "csv", "mtx"}
_SET_HEADERS = {"pace-hs": "p hs SETS ELEMENTS", "orlib-scp": "ROWS COLUMNS"}
_NO_COUNT = "with no 'p' line this is read as an edge list, which has no isolated vertices"
_AS_FIMI = "each line is read as a set (fimi); if it is an element, put 'p hs SETS ELEMENTS' first"
_AS_HMETIS = "each line is read as an element (hmetis); if it is a set, give --transpose"
# Below so many lines, counts can be right by chance.
_FEW = 20


def _hint(table: Table) -> str | None:
    """Return what the name or a header suggests. It only chooses among readings that fit."""
    source = table.source
    if table.known or numbered_pairs.is_marked(source) or source.file_name.startswith("out."):
        return "edge-list"
    # NetworkX writes the time above its adjacency lists.
    if re.search(rb"(?m)^# GMT ", source.data[: min(table.start, 4096)]):
        return "adjacency-list"
    named = readers_of_ending(source.ending)[-1:]
    return "edge-list" if _PAIRS.intersection(named) else next(iter(named), None)


def _ambiguous(rows: NumberLines, names: Iterable[str]) -> Doubt:
    if rows.source.options.sets:
        names = ("memberships" if name == "edge-list" else name for name in names)
    return rows.source.doubt(rows.line_of_row(0), TWO_WAYS, *names)


def read_numbers(rows: NumberLines, table: Table) -> Loaded:
    source, hint = rows.source, _hint(table)
    named = readers_of_ending(source.ending)
    # With the first line as long as all others, that line may well be an edge.
    uniform = rows.width >= 2
    are_pairs = table.known or (uniform and numbered_pairs.is_marked(source))
    if are_pairs or not len(rows) or (table.header and source.options.sets) or _has_gap(table):
        return numbered_pairs.read_numbered(rows, table)
    wanted = source.options.graph and not uniform and lists.resembles_adjacency_list(rows)
    wanted |= hint == "adjacency-list" and (source.ending == ".adjlist" or _has_labels(rows))
    if wanted and not metis.resembles_metis(rows):
        return lists.read_adjacency_list(rows).noting(*table.notes)
    if loaded := _read_headed(rows, hint, uniform):
        unsure = loaded.format == "hmetis" and hint != "hmetis" and not source.options.transpose
        return loaded.noting(*table.notes, _AS_HMETIS if unsure else "")
    if named and named[0] in _SET_HEADERS:
        # Its lines would be elements, and the formats without a header take them for sets or edges.
        raise source.doubt(
            rows.line_of_row(0),
            f"a {source.ending} file needs a header",
            "fimi",
            "edge-list",
            fix=f"put '{_SET_HEADERS[named[0]]}' first",
        )
    name = _headless(rows, table, hint)
    if name == "edge-list":
        loaded = numbered_pairs.read_numbered(rows, table)
        return loaded.noting(_NO_COUNT) if hint in ("pace-ds", "dimacs") else loaded
    if name == "adjacency-list":
        return lists.read_adjacency_list(rows).noting(*table.notes)
    _check_sets(rows, table, hint)
    return lists.read_fimi(rows).noting(*table.notes, "" if hint == "fimi" else _AS_FIMI)


def _has_gap(table: Table) -> bool:
    """Say whether a row of pairs lacks a cell, so that the first would pass for counts."""
    rows = [cells(text, table.separator or "\t") for text in table.texts[:3]]
    if len(rows) < 2 or all(rows[0]) or not all(all(row) for row in rows[1:]):
        return False
    first = filled(rows[0])
    return len(rows[0]) == len(rows[1]) and bool(len(first) < 2 or "" in first or table.header)


def _is_binary(rows: NumberLines) -> bool:
    return bool(rows.values.max() <= 1 and rows.values.min() >= 0)


def _has_labels(rows: NumberLines) -> bool:
    """No two lines begin alike."""
    return len(np.unique(rows.values[rows.starts[:-1]])) == len(rows)


def _are_sizes(head: list[int], rows: NumberLines, hint: str | None) -> bool:
    """Say whether the first line counts the other lines, or their items, or both."""
    items, counted = np.unique(rows.values[len(head) :]), len(rows) - 1 in head
    if len(head) == 1:
        # Only where the items leave few gaps is it likely to be their number.
        universe = head[0] == items[-1] + (items[0] == 0) and len(items) >= 0.8 * head[0]
        return hint != "fimi" and (counted or bool(universe))
    others = [x for x in head if x != len(rows) - 1] or head
    return counted and any(x >= items[-1] or x == len(items) for x in others)


def _check_sets(rows: NumberLines, table: Table, hint: str | None) -> None:
    """Refuse lines of items among which sizes or the sets' own numbers seem to stand."""
    source, line, head = rows.source, rows.line_of_row(0), rows.first()
    if len(rows) < 3 or rows.values.min() < 0:
        return
    firsts = rows.values[rows.starts[:-1]]
    if len(head) <= 3 and _are_sizes(head, rows, hint):
        raise source.doubt(
            line,
            "this line seems to give the sizes, and to be no set",
            *(["fimi if it is a set"] if len(head) == 1 else []),
            fix="remove it if each other line is a set, or make it 'p hs SETS ELEMENTS' if each is "
            "an element",
        )
    if (firsts == rows.widths - 1).all() and not rows.width:
        raise source.error(line, "each line begins with its number of items; remove those")
    padded = table.separator and any(text.endswith(table.separator) for text in table.texts)
    if padded and head == list(range(rows.widths.max())):
        cause = "this line may be the header that pandas makes up"
        raise source.doubt(line, cause, "fimi if it is a set", fix="remove it")
    if hint != "fimi" and firsts[0] <= 1 and (np.diff(firsts) == 1).all() and len(rows) > 3:
        apart = not np.isin(rows.values[rows.positions() > 0], firsts).any()
        if apart or len(rows) >= 10 or rows.repeats().any():
            cause = "the first numbers count the lines"
            raise source.doubt(line, cause, "labelled-sets", "adjacency-list", "fimi")


def _read_headed(rows: NumberLines, hint: str | None, uniform: bool) -> Loaded | None:
    """Return the one reading with a header that fits, or None if there is no sign of a header."""
    head = rows.first()
    if min(head) < 0:
        return None
    fits: dict[str, Loaded] = {}
    faults: dict[str, InputError] = {}
    suspects = _suspects(rows, hint, uniform)
    # The cost of a trial matters only in long edge lists.
    worth_trying = not uniform or len(rows) <= 1000 or len(rows) - 1 in (*head, 2 * head[-1])
    for name, format in HEADED.items():
        unlikely = uniform and hint == "edge-list" and name != "counted-edges"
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
            return _among_fits(rows, fits, hint, uniform)
    else:
        named = [hint] if hint in faults and not uniform and len(head) <= 4 else []
        blamed = [name for name in suspects if name not in _LAX] + named + suspects
    if not blamed:
        return None
    others = list(fits)[:1] or ["edge-list" if uniform else "fimi"]
    if others == ["fimi"] and len(rows) - 1 in head:
        others = []
    raise Doubt.about(faults[blamed[0]], others, f" (read as {blamed[0]})")


def _suspects(rows: NumberLines, hint: str | None, uniform: bool) -> list[str]:
    names = list(HEADED)
    if uniform and hint == "edge-list":
        names = ["counted-edges"]
    elif hint != "hmetis" and (uniform or hint in ("fimi", "edge-list")):
        names.remove("hmetis")
    return [name for name in names if HEADED[name].resembles(rows)]


def _among_fits(
    rows: NumberLines, fits: dict[str, Loaded], hint: str | None, uniform: bool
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
    if uniform and not (certain and numbered_pairs.resembles_counted(rows)):
        names.append("edge-list")
    if hint == "fimi" and (len(rows) < _FEW or len(head) == 1) and not rows.repeats().any():
        names.append("fimi")
    first = fits[names[0]]
    if not all(name in fits and fits[name].instance == first.instance for name in names):
        raise _ambiguous(rows, names)
    return first


def _headless(rows: NumberLines, table: Table, hint: str | None) -> str:
    """Choose between pairs ("edge-list"), sets and adjacency lists."""
    source, line = rows.source, rows.line_of_row(0)
    if rows.width == 1 and hint != "fimi":
        raise source.doubt(
            line,
            "one number a line is a solution or a list of ids, not an instance",
            "fimi if they are sets of one item",
            fix="give the instance",
        )
    commented = bool(source.data[: source.body("#%")].strip())
    if rows.width > 2 and not table.header and lists.is_symmetric(rows):
        return "adjacency-list"
    if source.options.sets and rows.values.min() >= 0 and not numbered_pairs.is_marked(source):
        return _kind_of_sets(rows, hint)
    if rows.width in (2, 3, 4):
        return _narrow_table(rows, hint, commented or bool(table.header))
    if numbered_pairs.is_marked(source) or table.header:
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
        cause = "this is a METIS graph without its header"
        raise source.doubt(line, cause, "fimi", fix="put 'vertices edges' first")
    if not rows.width and lists.resembles_adjacency_list(rows):
        if commented:
            return "adjacency-list"
        sets = "labelled-sets" if rows.repeats().any() else "fimi"
        raise _ambiguous(rows, ["adjacency-list", sets])
    return _wide_or_ragged(rows, hint, commented)


def _kind_of_sets(rows: NumberLines, hint: str | None) -> str:
    """Choose between a membership and a set on each line."""
    if hint == "fimi" or rows.width == 2:
        return "fimi" if hint == "fimi" else "edge-list"
    if rows.width in (3, 4):
        if rows.source.options.weights or (rows.repeats().any() and not _has_labels(rows)):
            return "edge-list"
        # A weight is seldom both larger than its element and an element elsewhere.
        second, third = rows.columns(1, 3).T
        if not (_has_labels(rows) or (rows.ascending() and np.isin(second, third).any())):
            raise _ambiguous(rows, ["edge-list", "fimi"])
    if not rows.width and lists.resembles_adjacency_list(rows):
        raise _ambiguous(rows, ["adjacency-list", "labelled-sets", "fimi"])
    if rows.repeats().mean() > 0.25:
        raise _ambiguous(rows, ["incidence-matrix", "labelled-sets"])
    if np.mean(rows.widths == 2) >= 0.75 and not _has_labels(rows):
        raise _odd_line(rows, 2)
    return "fimi"


def _narrow_table(rows: NumberLines, hint: str | None, annotated: bool) -> str:
    if rows.width > 2 and len(rows) > 1 and not annotated and _is_binary(rows):
        raise _ambiguous(rows, ["edge-list", "incidence-matrix"])
    if hint == "edge-list" or annotated or (rows.width == 2 and hint != "fimi"):
        return "edge-list"
    if rows.values.min() < 0 or rows.source.options.graph:
        return "edge-list"
    if (hint != "fimi" and not rows.ascending()) or rows.repeats().any():
        return "edge-list"
    if rows.width == 2:
        # Only a graph has reason to list a pair in both orders.
        u, v = rows.columns(0, 2).astype(np.int64).T
        if np.isin(u << 32 ^ v, v << 32 ^ u).all():
            return "edge-list"
    elif rows.ascending() and hint == "fimi":
        return "fimi"
    raise _ambiguous(rows, ["edge-list", "fimi"])


def _odd_line(rows: NumberLines, usual: int) -> Doubt:
    return rows.source.doubt(
        rows.line_of_row(int((rows.widths != usual).argmax())),
        f"this line does not have {usual} numbers like most",
        *(["fimi", "adjacency-list"] if _has_labels(rows) else ["fimi"]),
        fix="correct it if each line is a pair",
    )


def _wide_or_ragged(rows: NumberLines, hint: str | None, commented: bool) -> str:
    usual = int(np.bincount(rows.widths).argmax())
    pairs_and_triples = rows.widths.min() >= 2 and rows.widths.max() <= 3
    if pairs_and_triples or (2 <= usual <= 4 and np.mean(rows.widths != usual) <= 0.25):
        if commented or hint == "edge-list":
            return "edge-list"
        raise _odd_line(rows, usual)
    if rows.repeats().mean() > 0.25 or (rows.width and not rows.ascending()):
        if rows.width and rows.source.ending == ".edges":
            return "edge-list"
        readings = ["incidence-matrix", "fimi"] if 0 in rows.values else ["labelled-sets", "fimi"]
        cause = "this table of numbers is in no known format"
        fix = "put a header 'source target …' first if each line starts with an edge"
        raise rows.source.doubt(rows.line_of_row(0), cause, *readings, fix=fix)
    return "fimi"
