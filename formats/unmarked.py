"""Which format is a file of bare numbers? Each candidate must account for the whole file.

A format with a header proves itself by its counts. An edge list or a FIMI file fits nearly
anything, so it is chosen only if the file does not resemble a damaged one with a header.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from hardcover.formats import edge_lists, lists, matrices, metis, orlib
from hardcover.formats.layout import Layout
from hardcover.formats.loaded import Loaded
from hardcover.formats.rows import Rows
from hardcover.formats.scanner import NUMBER
from hardcover.problems import InputError


@dataclass(frozen=True)
class _Headed:
    parse: Callable[[Rows], Loaded]
    resembles: Callable[[Rows], bool]


# The more telling a resemblance, the earlier.
_HEADED: Mapping[str, _Headed] = {
    "orlib-rail": _Headed(orlib.read_rail, orlib.resembles_rail),
    "steiner": _Headed(orlib.read_steiner, orlib.resembles_steiner),
    "metis": _Headed(metis.read_metis, metis.resembles_metis),
    "orlib-scp": _Headed(orlib.read_scp, orlib.resembles_scp),
    "counted-edges": _Headed(edge_lists.read_counted, edge_lists.resembles_counted),
    "hmetis": _Headed(metis.read_hmetis, metis.resembles_hmetis),
}
_ENDINGS = {
    "hmetis": (".hgr", ".hmetis"),
    "metis": (".graph", ".metis"),
    "orlib-scp": (".scp",),
    "fimi": (".dat", ".fimi"),
    "adjacency-list": (".adjlist", ".adj"),
    "edge-list": (".edges", ".edgelist", ".el", ".konect", ".csv", ".tsv", ".mtx"),
}
# Below so many lines, counts can be right by chance.
_FEW = 20


def _hint(rows: Rows, layout: Layout) -> str | None:
    """Return what the name or a header suggests. It only chooses among readings that fit."""
    source = rows.source
    if layout.known or edge_lists.is_marked(source) or source.file_name.startswith("out."):
        return "edge-list"
    return next((name for name, endings in _ENDINGS.items() if source.ending in endings), None)


def _ambiguous(rows: Rows, names: Iterable[str], line: int | None = None) -> InputError:
    options = " and as ".join(f"{name} (--format {name})" for name in names)
    line = line or rows.line_of_row(0)
    return rows.source.error(line, f"the file can be read as {options}; say which it is")


def read_unmarked(rows: Rows, layout: Layout) -> Loaded:
    hint = _hint(rows, layout)
    if matrices.is_matrix(rows):
        return matrices.read_matrix(rows).noting(*layout.notes)
    # With the first line as long as all others, that line may well be an edge.
    table = rows.width >= 2
    fits, faults = _try_headed(rows, layout, hint, table)
    if fits:
        return _among_fits(rows, fits, faults, hint, table).noting(*layout.notes)
    if faults:
        name = hint if hint in faults else next(iter(faults))
        raise _damaged(faults[name], name, "edge-list" if table else "fimi")
    name = _headless(rows, layout, hint)
    if name == "edge-list":
        return edge_lists.read_edges(rows, layout)
    parse = lists.read_fimi if name == "fimi" else lists.read_adjacency_list
    return parse(rows).noting(*layout.notes)


def _damaged(fault: InputError, name: str, other: str) -> InputError:
    return InputError(f"{fault} (read as {name}; if it is not, use --format {other} or another)")


def _try_headed(
    rows: Rows, layout: Layout, hint: str | None, table: bool
) -> tuple[dict[str, Loaded], dict[str, InputError]]:
    """Return the readings that fit, and the faults of those that the file resembles."""
    fits: dict[str, Loaded] = {}
    faults: dict[str, InputError] = {}
    head = rows.first()
    if min(head) < 0 or (table and edge_lists.is_marked(rows.source)):
        return fits, faults
    counts_lines = len(rows) - 1 in (*head, 2 * head[-1])
    for name, format in _HEADED.items():
        if name != "counted-edges" and (layout.known or (table and hint == "edge-list")):
            continue
        if name == "hmetis" and hint != name and (table or hint in ("fimi", "edge-list")):
            suspect = False
        else:
            suspect = format.resembles(rows) or (hint == name and not table)
        if table and len(rows) > 1000 and not (suspect or counts_lines):
            continue
        try:
            fits[name] = format.parse(rows)
        except InputError as error:
            if suspect:
                faults[name] = error
    return fits, faults


def _among_fits(
    rows: Rows,
    fits: dict[str, Loaded],
    faults: dict[str, InputError],
    hint: str | None,
    table: bool,
) -> Loaded:
    head = rows.first()
    if hint in fits and not (hint == "hmetis" and "metis" in fits and head[1] != head[0]):
        return fits[hint]
    if "steiner" in fits and orlib.is_triple_system(rows):
        return fits["steiner"]
    if "metis" in fits and len(rows) > 3 and head[0] != head[1]:
        # Symmetric lists do not come by chance, whereas most METIS files pass for hMETIS.
        fits.pop("hmetis", None)
    if list(fits) == ["hmetis"] and (name := next(iter(faults), None)) not in (
        None,
        "counted-edges",
    ):
        raise _damaged(faults[name], name, "hmetis")
    names = list(fits)
    # Were `n m` an edge, m would be a stray id far above all others.
    certain = names == ["counted-edges"] and head[-1] > head[0] + 1 and rows.values[0] > 2
    if table and not (certain and edge_lists.resembles_counted(rows)):
        names.append("edge-list")
    elif hint == "fimi" and (len(rows) < _FEW or len(head) == 1) and not rows.repeats().any():
        names.append("fimi")
    first = fits[names[0]]
    if not all(name in fits and fits[name].instance == first.instance for name in names):
        raise _ambiguous(rows, names)
    return first


def _headless(rows: Rows, layout: Layout, hint: str | None) -> str:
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
    if edge_lists.is_marked(rows.source) or layout.header:
        return "edge-list"
    if rows.values.min() < 0:
        # Weights and remarks may follow an edge. Otherwise the FIMI reader names the stray word.
        extras = (rows.positions() > 1)[rows.values < 0].all()
        many = np.count_nonzero(rows.values < 0) >= len(rows) / 10 or NUMBER in rows.values
        short = np.median(rows.widths) <= 4
        return "edge-list" if hint != "fimi" and ((extras and many) or short) else "fimi"
    if hint == "fimi":
        return hint
    if not rows.width and lists.resembles_adjacency_list(rows):
        if hint == "adjacency-list" or commented:
            return "adjacency-list"
        raise _ambiguous(rows, ["adjacency-list", "fimi"])
    return _wide_or_ragged(rows, hint, commented)


def _narrow_table(rows: Rows, hint: str | None, annotated: bool) -> str:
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


def _wide_or_ragged(rows: Rows, hint: str | None, commented: bool) -> str:
    usual = int(np.bincount(rows.widths).argmax())
    odd = rows.widths != usual
    like_edges = 2 <= usual <= 4 and (
        odd.mean() <= 0.25 or 2 <= rows.widths.min() <= rows.widths.max() <= 3
    )
    if (like_edges and (commented or hint == "edge-list")) or rows.source.ending == ".edges":
        return "edge-list"
    if like_edges:
        raise rows.source.error(
            rows.line_of_row(int(odd.argmax())),
            f"this line does not have {usual} numbers like most; correct it if the file is an edge "
            "list (--format edge-list), or use --format fimi if each line is a set",
        )
    if rows.repeats().mean() > 0.25 or (rows.width and not rows.ascending()):
        raise rows.source.error(
            rows.line_of_row(0),
            "this table of numbers is in no known format; use --format fimi if each line is a "
            "set, or --format edge-list if it starts with an edge",
        )
    return "fimi"
