"""Read a class list: one name on each line, or a table as a spreadsheet saves it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hardcover.formats import decode_text
from hardcover.problems import InputError

_LARGEST_FILE = 10**7
_LONGEST_NAME = 200
_DELIMITERS = "\t;,|"
# A title or a few remarks may stand above the header.
_HEADER_ROWS = 20
# Put after the text, to see whether an open quote swallows it.
_END = "\ue000"
# Canvas puts this row below the header of a grade book.
_MAXIMA = "Points Possible"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

# Headings without case, accents and spaces, the most telling first.
_FULL = "fullname studentname name student displayname participant names students learner naam"
_FIRST = "firstname givenname givennames forename first vorname prenom voornaam nombre nome"
_LAST = "lastname surname familyname last nachname nom achternaam apellido apellidos cognome"
_ID = "studentid studentnumber idnumber id matrikelnummer userid username login email emailaddress"
_LOOKS_LIKE_ID = re.compile(r"\S+@\S+|[^\W\d]{0,4}\d[\d-]*")

# A row's line number, and its cells.
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Student:
    name: str
    id: str = ""


@dataclass(frozen=True)
class Roster:
    students: tuple[Student, ...]
    notes: tuple[str, ...]


def read_roster(path: Path, column: str | None = None, encoding: str | None = None) -> Roster:
    """Return the students in the file's order. `column` is the heading of their names."""
    text = _text(path, encoding)
    delimiters = _DELIMITERS
    if stated := re.match(r'"?sep=(.)"?\n', text):
        delimiters, text = stated[1], text[stated.end() - 1 :]
    tables = {delimiter: _rows(text, delimiter) for delimiter in delimiters}
    header = _header(tables, column)
    notes = []
    if header:
        delimiter, place = header
        (line, headings), *rows = tables[delimiter][place:]
        rows = [row for row in rows if row[1] != headings and row[1][:1] != [_MAXIMA]]
        _check_widths(path, rows, len(headings))
        names, ids = _columns(headings, column)
        if not names:
            names = [other for other in _guessed_columns(rows)[0] if other not in ids]
            guess = " and ".join(f"'{headings[other]}'" for other in names if other < len(headings))
            if guess:
                notes.append(f"{path}: the names are taken from {guess}; if wrong, give --column")
        if place:
            notes.append(f"{path}: line {line} is the header, and the rows above it are left out")
    elif column is not None:
        raise InputError(f"{path}: no column has the heading '{column}'; copy it from the file")
    else:
        rows = _regular_table(tables.values())
        names, ids = _guessed_columns(rows)
    students = tuple(filter(None, (_student(path, row, names, ids) for row in rows)))
    if not students:
        raise InputError(f"{path}: no student is listed; put one name on each line")
    if not header:
        notes.append(
            f"{path}: no header was found, so '{students[0].name}' is the first student; if that "
            "is wrong, give the heading of the names with --column"
        )
    if len(set(students)) < len(students):
        twice = next(student for student in students if students.count(student) > 1)
        notes.append(f"{path}: '{twice.name}' is listed more than once; each row gets a sheet")
    owners = {student.id: student for student in students if student.id}
    if other := next((x for x in students if owners.get(x.id, x) != x), None):
        notes.append(f"{path}: '{other.name}' and '{owners[other.id].name}' have the same id")
    return Roster(students, tuple(notes))


def _text(path: Path, encoding: str | None) -> str:
    with path.open("rb") as stream:
        data = stream.read(_LARGEST_FILE + 1)
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{path}: this is a workbook or an archive; save the roster as CSV")
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{path}: too large for a roster; save just the columns of names and ids")
    return decode_text(data, str(path), encoding)


def _rows(text: str, delimiter: str) -> list[Row]:
    """Return the rows that are not empty. One whose quote is never closed has no cells."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    with suppress(csv.Error):
        for cells in reader:
            if cells == [_END]:
                return rows
            if cells and cells[-1].endswith(_END):
                break
            if "".join(cells).strip(f" `-{_DELIMITERS}"):
                rows.append((line, [cell.strip() for cell in cells]))
            line = reader.line_num + 1
    return [*rows, (line, [])]


def _header(tables: dict[str, list[Row]], column: str | None) -> tuple[str, int] | None:
    """Return the delimiter and the row with the most known headings, if any has one."""
    best, most = None, 0
    for delimiter, rows in tables.items():
        for place, (_, cells) in enumerate(rows[:_HEADER_ROWS]):
            known = sum(map(len, _columns(cells, column)))
            # Below rows of its own width, one known word is rather somebody's surname.
            if column is None and known == 1 and place and _is_like(rows[place - 1][1], cells):
                continue
            # A title such as "Students" gives way to a header right below it.
            if known > most or (known == most and best == (delimiter, place - 1)):
                best, most = (delimiter, place), known
    return best


def _is_like(above: list[str], cells: list[str]) -> bool:
    return len(above) == len(cells) > 1 and all(above) and not any(":" in cell for cell in above)


def _word(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", heading).casefold())


def _columns(cells: list[str], column: str | None) -> tuple[list[int], list[int]]:
    """Taking a row for the header, return the columns of the name and of the id."""
    words = list(map(_word, cells))

    def find(headings: str) -> list[int]:
        return [words.index(heading) for heading in headings.split() if heading in words][:1]

    if column is not None:
        names = [place for place, cell in enumerate(cells) if cell.casefold() == column.casefold()]
        return names[:1], [place for place in find(_ID) if names and place not in names]
    full, first, last = find(_FULL), find(_FIRST), find(_LAST)
    if first and last:
        return first + last, find(_ID)
    # Beside a first name, "Name" is the surname, and the reverse.
    if full and words[full[0]] == "name":
        return first + full + last, find(_ID)
    return full or first or last, find(_ID)


def _check_widths(path: Path, rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if any(cells[width:]):
            raise InputError(
                f"{path}, line {line}: more cells than the header has; put quotes around a name "
                "that holds a separator"
            )


def _regular_table(tables: Iterable[list[Row]]) -> list[Row]:
    """Return the rows under a delimiter that splits all alike, or else whole lines."""
    tables = list(tables)
    for rows in tables:
        widths = {len(cells) for _, cells in rows}
        if len(widths) == 1 and widths != {1}:
            return rows
    return tables[0]


def _guessed_columns(rows: list[Row]) -> tuple[list[int], list[int]]:
    """Without a header, numbers and addresses are ids, and the rest is the name."""
    names: list[int] = []
    ids: list[int] = []
    for place in range(max((len(cells) for _, cells in rows), default=0)):
        filled = [cells[place] for _, cells in rows if any(cells[place : place + 1])]
        if filled:
            (ids if all(map(_LOOKS_LIKE_ID.fullmatch, filled)) else names).append(place)
    return names, ids[:1]


def _student(path: Path, row: Row, names: list[int], ids: list[int]) -> Student | None:
    line, cells = row
    if not cells:
        raise InputError(f"{path}, line {line}: a quote is never closed; close it, or remove it")

    def joined(places: list[int]) -> str:
        text = " ".join(cells[place] for place in places if place < len(cells))
        if len(text) > _LONGEST_NAME:
            raise InputError(
                f"{path}, line {line}: a name or id has over {_LONGEST_NAME} characters; shorten it"
            )
        # Controls, and marks that turn the direction of the text after them, are no part of a name.
        text = re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)
        return unicodedata.normalize("NFC", " ".join(text.split()))

    name, id = joined(names), joined(ids)
    return Student(name or id, id) if name or id else None
