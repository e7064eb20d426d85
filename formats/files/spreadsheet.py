"""Tables for a spreadsheet, in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
# Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
_INNER_FORMULA = re.compile(r"([;\t\r\n])(?=[ \"]*[=+\-@＝＋－＠])")


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """Return the rows as CSV. Text that would run as a formula gets an apostrophe before it.

    >>> to_csv([["=1+1", -2, (3, 4)]])
    b"'=1+1,-2,3 4\\r\\n"
    """
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode(errors="backslashreplace")


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    if not isinstance(value, str):
        return value
    text = _INNER_FORMULA.sub(r"\1'", value.replace("\0", "\\x00"))
    return f"'{text}" if _FORMULA.match(value) else text
