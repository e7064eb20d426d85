"""An outside solver's answer: lists of ids here, and solvers' own outputs in `assignments`."""

import json
import os
import re
from collections.abc import Callable, Mapping

from hardcover.formats import assignments
from hardcover.formats.assignments import Answer
from hardcover.formats.source import Source, is_natural, quote
from hardcover.problems import InputError, WitnessError
from hardcover.problems.errors import suggest

_COMMENT = re.compile(r"\s*([#%]|c(?![a-z])|$)", re.I)


def read_answer(path: str | os.PathLike[str], n: int, k: int, format: str | None = None) -> Answer:
    """Read an answer from a file, or from standard input for "-"; see `parse_answer`."""
    source = Source.open(path)
    return parse_answer(source.data.decode(), source.name, n, k, format)


def parse_answer(text: str, name: str, n: int, k: int, format: str | None = None) -> Answer:
    """Parse an answer to an instance with n sets or vertices, of which k may be chosen.

    Text that cannot be understood raises InputError, and an id out of range WitnessError.
    Surplus and repeated ids are returned as they are, for the instance to judge.

    >>> parse_answer("o 3\\ns OPTIMUM FOUND\\nv 0110", "log", n=4, k=2).witness
    (1, 2)
    """
    lines = re.split(r"\r\n?|\n", text.replace("\ufeff", ""))
    key = _detect(lines, name, n, k) if format is None else format.lower()
    key = _ALIASES.get(key, key)
    if key not in ANSWER_FORMATS:
        raise InputError(f"unknown answer format '{format}'; {suggest(key, ANSWER_FORMATS)}")
    return ANSWER_FORMATS[key](lines, name, n)


def _detect(lines: list[str], name: str, n: int, k: int) -> str:
    content = [line.strip() for line in lines if not _COMMENT.match(line)]
    if not content:
        raise InputError(f"{name}: there is no answer in it; see whether the solver finished")
    if marked := assignments.detect(lines):
        return marked
    if content[0].startswith("{"):
        return "json"
    rows = [words for _, words in _rows(lines, name)]
    if "[" in content[0] or not rows or len(rows[0]) > 1:
        return "ids"
    size, ids = rows[0][0], [item for row in rows[1:] for item in row]
    if size != len(ids):
        # Too long for a list, and it starts with k: a PACE solution with a wrong size line.
        return "pace" if size == k < len(ids) else "ids"
    # As an id, the first number would be out of range, repeated, surplus, or oddly alone.
    if not 1 <= size <= n or size in ids or size >= k or len(rows) - 1 < size:
        return "pace"
    raise InputError(
        f"{name}: the first number, {size}, may be the size line of a PACE solution (--format "
        "pace) or one of the ids (--format ids); say which, or put the ids alone on one line"
    )


def _rows(lines: list[str], name: str) -> list[tuple[int, list[int]]]:
    """Return the numbers on each line that has any, with its line number."""
    rows = []
    for number, line in enumerate(lines, 1):
        words = [] if _COMMENT.match(line) else re.findall(r"[^\s,;\[\]()\"']+", line)
        for word in words:
            if not is_natural(word.removeprefix("-")):
                raise InputError(
                    f"{name}, line {number}: expected an id, not {quote(word)}; give a list of "
                    "ids, a PACE solution, 'v' lines, or a solution file of HiGHS or SCIP"
                )
        if words:
            rows.append((number, [int(word) for word in words]))
    return rows


def _witness(ids: list[tuple[str, int]], n: int) -> tuple[int, ...]:
    for place, item in ids:
        if not 1 <= item <= n:
            raise WitnessError(f"{place}: the answer names {item}, but the ids are 1 to {n}")
    return tuple(item - 1 for _, item in ids)


def _placed_ids(lines: list[str], name: str) -> list[tuple[str, int]]:
    return [(f"{name}, line {line}", item) for line, row in _rows(lines, name) for item in row]


def _ids(lines: list[str], name: str, n: int) -> Answer:
    return Answer(_witness(_placed_ids(lines, name), n), "ids")


def _pace(lines: list[str], name: str, n: int) -> Answer:
    numbers = _placed_ids(lines, name)
    place, size = numbers[0] if numbers else (name, "missing")
    if size != len(numbers) - 1:
        raise InputError(
            f"{place}: the size line is {size}, but {len(numbers[1:])} ids follow; correct it, "
            "or use --format ids if there is none"
        )
    return Answer(_witness(numbers[1:], n), "pace")


def _json(lines: list[str], name: str, n: int) -> Answer:
    try:
        content = json.loads("\n".join("" if _COMMENT.match(line) else line for line in lines))
    except (ValueError, RecursionError) as error:
        line, cause = getattr(error, "lineno", 1), getattr(error, "msg", "too deep or too long")
        raise InputError(f"{name}, line {line}: not valid JSON ({cause}); correct it") from None
    fields = content if isinstance(content, dict) else {"witness": content}
    ids, value = fields.get("witness"), fields.get("value")
    if not isinstance(ids, list) or not all(is_natural(str(i).removeprefix("-")) for i in ids):
        raise InputError(f"{name}: 'witness' must be a list of whole numbers, counted from 1")
    if value is not None and not is_natural(str(value).removesuffix(".0")):
        raise InputError(f"{name}: 'value' must be a whole number: the elements covered")
    witness = _witness([(name, int(item)) for item in ids], n)
    claimed = None if value is None else int(str(value).removesuffix(".0"))
    return Answer(witness, "json", fields.get("optimal") is True, claimed)


ANSWER_FORMATS: Mapping[str, Callable[[list[str], str, int], Answer]] = {
    "pace": _pace,
    "ids": _ids,
    "json": _json,
    "maxsat": assignments.parse_v_lines,
    "highs": assignments.parse_highs,
    "scip": assignments.parse_listing,
}
_ALIASES = {"pace-solution": "pace", "list": "ids", "sat": "maxsat", "pb": "maxsat"}
