"""What the headings of a table say: which two columns hold the ends of an edge."""

import re

_SUFFIX = r"(?:node|vertex)?(?:id|name|label)?"
# In order of trust: a table with Source and Target may have Start and End too.
_ENDS = [
    (re.compile(f"(?:node)?(?:{first}){_SUFFIX}"), re.compile(f"(?:node)?(?:{second}){_SUFFIX}"))
    for first, second in (
        ("source", "target"),
        ("source|src|from|origin|sender", "target|tgt|trg|dst|dest|destination|to|receiver"),
        ("tail|start", "head|end"),
    )
]
_PARTNERS = {"source": "target", "src": "dst", "from": "to"}
_FIRST = re.compile(r"(node|vertex|id|user|actor|person|character|author|gene|protein)(?:id)?[1a]")
# These could be vertices themselves, so they count only above numbers.
_LETTERS = (("u", "v"), ("i", "j"), ("v1", "v2"))


def plain_name(cell: str) -> str:
    """Return a column's name without case, blanks and punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())


def end_columns(header: list[str], below: list[str]) -> tuple[int, int] | None:
    """Return the columns that these headings name as ends, above the lines `below`."""
    names = [plain_name(cell) for cell in header]
    for ends in _ENDS:
        # The shortest name wins: `source` before `source_label`.
        first, second = ([(len(x), i) for i, x in enumerate(names) if e.fullmatch(x)] for e in ends)
        if first and second:
            return min(first)[1], min(second)[1]
    words = [re.findall(r"[^\W_]+", cell.lower()) for cell in header]
    for i, own in enumerate(words):
        # `source_airport` and `target_airport`.
        other = [_PARTNERS.get(word, word) for word in own]
        if other != own and other in words:
            return i, words.index(other)
    for i, name in enumerate(names):
        match, partner = _FIRST.fullmatch(name), name[:-1] + ("2" if name[-1:] == "1" else "b")
        if (
            match
            and partner in names
            and not re.search(rf"{match[1]}_?(\d|[a-z]\b)", " ".join(below), re.I)
        ):
            return i, names.index(partner)
    return None


def lettered_columns(header: list[str]) -> tuple[int, int] | None:
    """Return the ends in a narrow table of numbers, such as R and pandas write by default."""
    names = [plain_name(cell) for cell in header]
    if names == ["", "0", "1"]:
        return 1, 2
    for first, second in _LETTERS:
        if first in names and second in names and len(names) <= 4 and "v4" not in names:
            return names.index(first), names.index(second)
    return None


def kinds_note(header: tuple[str, ...]) -> list[str]:
    """Users and films may each be numbered from 1, which only the user can know."""
    stems = {re.sub(r"\d|(?<=..)[ab]$", "", plain_name(cell)) for cell in header[:2]}
    if len(stems) < 2 or min(map(len, stems)) < 2:
        return []
    return [
        f"an id under {header[0][:40]!r} and the same id under {header[1][:40]!r} are one vertex; "
        "if they are of two kinds, put a letter before the ids of one"
    ]
