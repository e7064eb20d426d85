"""Read a table in the format that the user names."""

from hardcover.formats.detection import by_mark
from hardcover.formats.detection.by_counts import HEADED
from hardcover.formats.detection.by_recurrence import settle_first_row
from hardcover.formats.detection.by_shape import read_table
from hardcover.formats.files.input_file import Source
from hardcover.formats.instances.matrix_market import read_mtx
from hardcover.formats.loaded import Loaded
from hardcover.formats.tables import lists, matrix
from hardcover.formats.tables.layout import below_titles, find_layout
from hardcover.formats.tables.numbered_pairs import read_numbered
from hardcover.formats.tables.pairs import read_pairs
from hardcover.formats.tables.table import Table
from hardcover.formats.tables.written_edges import read_declared

_PAIRS = ("snap", "konect", "nr-edges", "edge-list", "csv", "memberships")


def read_named(source: Source, format: str) -> Loaded:
    if format in _PAIRS:
        return _read_pairs(source, format)
    whole = Table.of(source)
    if format == "gmt":
        return lists.read_gmt(whole)
    if format in matrix.FORMATS:
        if loaded := matrix.read_matrix(whole):
            return loaded
        cause = "a matrix needs rows of one length, numbers in all cells, and names that differ"
        raise source.doubt(None, cause, fix="correct it, or change --format")
    table = find_layout(whole)
    if format in HEADED:
        return HEADED[format].parse(table.numbers()).noting(*table.notes)
    if format == "fimi":
        return lists.read_fimi(table.numbers()).noting(*table.notes)
    if format == "adjacency-list" and table.numeric:
        return lists.read_adjacency_list(table.numbers()).noting(*table.notes)
    return lists.read_lists(lists.as_lists(table), format)


def _read_pairs(source: Source, format: str) -> Loaded:
    if stated := by_mark.declaration(source):
        return read_declared(source, stated)
    # Its size line would pass for a loop.
    if format != "edge-list" and by_mark.banner(source):
        return read_mtx(source)
    # `csv` says that there is a header, but not that the rows are edges.
    if format == "csv" and source.options.sets:
        return read_table(source)
    whole = Table.of(source)
    if format == "csv" and (loaded := matrix.read_matrix(whole)):
        return loaded
    table = below_titles(find_layout(whole))
    if table.numeric:
        return read_numbered(table.numbers(), table, format)
    return read_pairs(settle_first_row(table), format)
