"""An outside solver's answer: lists of ids here, and solvers' own outputs in `assignments`."""

import json
import os
import re
from collections.abc import Callable, Mapping, Sequence

from hardcover.formats.answers import assignments
from hardcover.formats.answers.assignments import Answer
from hardcover.formats.answers.claims import with_claims
from hardcover.formats.files.input_file import Source, is_natural, quote
from hardcover.formats.loaded import Label
from hardcover.formats.tables.layout import cells
from hardcover.problems import InputError, WitnessError
from hardcover.problems.errors import suggest

_COMMENT = re.compile(r"\s*([#%]|c(?![a-z])|$)", re.I)


def read_answer(
    path: str | os.PathLike[str],
    n: int,
    k: int,
    format: str | None = None,
    *,
    labels: Sequence[Label] | None = None,
) -> Answer:
    """Read an answer from a file, or from standard input for "-"; see `parse_answer`."""
    source = Source.open(path)
    text = source.data.decode(errors="replace")
    return parse_answer(text, source.name, n, k, format, labels=labels)


def parse_answer(
    text: str,
    name: str,
    n: int,
    k: int,
    format: str | None = None,
    *,
    labels: Sequence[Label] | None = None,
) -> Answer:
    """Parse an answer to an instance with n sets or vertices, of which k may be chosen.

    Lists and JSON name them by `labels`, if given. PACE solutions and the output of solvers
    count from 1, as do the files that those solvers read.

    Text that cannot be understood raises InputError, and an id out of range WitnessError.
    Surplus and repeated ids are returned as they are, for the instance to judge.

    >>> parse_answer("o 3\\ns OPTIMUM FOUND\\nv 0110", "log", n=4, k=2).witness
    (1, 2)
    >>> parse_answer("Bo, Ann Lee", "list", n=3, k=2, labels=["Ann Lee", "Al", "Bo"]).witness
    (2, 0)
    """
    lines = re.split(r"\r\n?|\n", text.replace("\ufeff", ""))
    key = None if format is None else _ALIASES.get(format.lower(), format.lower())
    if key is not None and key not in ANSWER_FORMATS:
        raise InputError(f"unknown answer format '{format}'; {suggest(key, ANSWER_FORMATS)}")
    if labels is not None and not _count_from_one(labels):
        answer = _labelled(lines, name, key, {str(label): i for i, label in enumerate(labels)})
    else:
        answer = ANSWER_FORMATS[key or _detect(lines, name, n, k)](lines, name, n)
    return with_claims(answer, text)


def _count_from_one(labels: Sequence[Label]) -> bool:
    return all(str(label) == str(number) for number, label in enumerate(labels, 1))


def _labelled(lines: list[str], name: str, key: str | None, ids: dict[str, int]) -> Answer:
    words = [
        (f"{name}, line {number}", word)
        for number, line in enumerate(lines, 1)
        for word in _names(line, ids)
    ]
    if key is None:
        key = _detect_labelled(lines, name, [word for _, word in words], ids)
    if key == "json":
        return _json(lines, name, len(ids), ids)
    if key == "ids":
        return Answer(_look_up(words, ids), "ids")
    return ANSWER_FORMATS[key](lines, name, len(ids))


def _names(line: str, ids: dict[str, int]) -> list[str]:
    """Split a line in the first way that gives only labels, or else in the way that gives most."""
    line = line.strip()
    bare = line.strip("[]()")
    ways = [[line], *(cells(bare, separator) for separator in (",", ";", "\t", ""))]
    ways = [[w if w in ids else w.strip("'") for w in way if w] for way in ways]
    best = max(ways, key=lambda way: (all(w in ids for w in way), sum(w in ids for w in way)))
    return [] if _COMMENT.match(line) and not all(w in ids for w in best) else best


def _detect_labelled(lines: list[str], name: str, words: list[str], ids: dict[str, int]) -> str:
    if not words:
        raise InputError(f"{name}: there is no answer in it; see whether the solver finished")
    alone = words[0] in map(str.strip, lines)
    if words[0] == str(len(words) - 1) and all(map(is_natural, words)) and alone:
        if not all(word in ids for word in words[1:]):
            return "pace"
        if len(words) > 1:
            raise InputError(
                f"{name}: this may be a PACE solution, which counts from 1 (--format pace), or a "
                "list of the file's own ids (--format ids, with no size line); say which"
            )
    if all(word in ids for word in words):
        return "ids"
    content = next((line.strip() for line in lines if not _COMMENT.match(line)), "")
    return "json" if re.match(r'\{|\[\s*("|$)', content) else assignments.detect(lines) or "ids"


def _look_up(words: list[tuple[str, str]], ids: dict[str, int]) -> tuple[int, ...]:
    for place, word in words:
        if word not in ids:
            raise WitnessError(
                f"{place}: the instance has no set or vertex {quote(word)}; use its own labels"
            )
    return tuple(ids[word] for _, word in words)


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


def _json(lines: list[str], name: str, n: int, labels: dict[str, int] | None = None) -> Answer:
    try:
        content = json.loads("\n".join("" if _COMMENT.match(line) else line for line in lines))
    except (ValueError, RecursionError) as error:
        line, cause = getattr(error, "lineno", 1), getattr(error, "msg", "too deep or too long")
        raise InputError(f"{name}, line {line}: not valid JSON ({cause}); correct it") from None
    fields = content if isinstance(content, dict) else {"witness": content}
    ids, value = fields.get("witness"), fields.get("value")
    if not isinstance(ids, list) or not all(isinstance(item, int | str) for item in ids):
        raise InputError(f"{name}: 'witness' must be a list of the chosen sets or vertices")
    if labels is not None:
        witness = _look_up([(name, str(item)) for item in ids], labels)
    elif all(is_natural(str(item).removeprefix("-")) for item in ids):
        witness = _witness([(name, int(item)) for item in ids], n)
    else:
        raise InputError(f"{name}: 'witness' must be a list of whole numbers, counted from 1")
    if value is not None and not is_natural(str(value).removesuffix(".0")):
        raise InputError(f"{name}: 'value' must be a whole number: the elements covered")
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
