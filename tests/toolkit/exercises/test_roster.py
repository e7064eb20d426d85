"""Class lists as people and spreadsheets save them."""

import pytest

from hardcover import InputError
from hardcover.exercises.roster import Student, read_roster

WITH_IDS = (Student("Zoë Ash", "007"), Student("Åke Birch", "12"))
NAMES = (Student("Zoë Ash"), Student("Åke Birch"))
REVERSED = (Student("Ash, Zoë"), Student("Birch, Åke"))


def read(tmp_path, data, **options):
    path = tmp_path / "roster.csv"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_roster(path, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("Name,ID\r\nZoë Ash,007\r\nÅke Birch,12\r\n", WITH_IDS),
        ("sep=;\nMatrikelnummer;Name;Vorname\n007;Ash;Zoë\n;;\n12;Birch;Åke\n", WITH_IDS),
        (
            "Autumn term\t\t\nSurname\tFirst Name\tStudent-ID\nAsh\tZoë\t007\nBirch\tÅke\t12",
            WITH_IDS,
        ),
        ('"ID", "Schüler"\n"007", "Zoë  Ash "\n"12", "Åke\nBirch"\n', WITH_IDS),
        ("007,Zoë,Ash\n12,Åke,Birch\n", WITH_IDS),
        ("Zoë Ash\n\nÅke Birch", NAMES),
        ("Students\nName\nZoë Ash\nName\nÅke Birch\n", NAMES),
        ("Student,ID\n    Points Possible,\nZoë Ash,007\nÅke Birch,12\n", WITH_IDS),
        ("Name\nAsh, Zoë\nBirch, Åke\n", REVERSED),
        ('Student,Section\n"Ash, Zoë",1\n"Birch, Åke",1\n', REVERSED),
    ],
)
def test_the_same_students_however_they_are_saved(tmp_path, text, students, encoding):
    assert read(tmp_path, text.encode(encoding)).students == students


def test_guesses_and_shared_ids_are_pointed_out(tmp_path):
    assert "'Wer' and 'Kurs'" in read(tmp_path, "Wer;Kurs;Email\nAsh;A;a@b.c\n").notes[0]
    assert "the same id" in read(tmp_path, "Name,ID\nAsh,7\nBirch,7\n").notes[0]
    assert len(read(tmp_path, "Zoë,Ash\nCy,Last\nÅke,Birch\n").students) == 3


def test_an_unknown_heading_is_pointed_out_and_can_be_named(tmp_path):
    text = "Kurs;Wer\nA;Zoë Ash\nA;Åke Birch\n"
    assert "--column" in read(tmp_path, text).notes[0]
    assert read(tmp_path, text, column="wer").students == NAMES
    with pytest.raises(InputError, match="no column has the heading 'Who'"):
        read(tmp_path, text, column="Who")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "no student"),
        ("Name,ID\n", "no student"),
        (b"PK\x03\x04\0\0", "save the roster as CSV"),
        ("Name,ID\nAsh, Zoë,7\n", "line 2: more cells"),
        ('Name,ID\n"Ash,7\nBirch,8\n', "line 2: a quote"),
        ('Name\n"Ash\nBirch\n', "line 2: a quote"),
        ('Name,Note\nAsh,"late\nBirch,\n', "line 2: a quote"),
    ],
)
def test_a_roster_that_would_lose_a_student_is_refused(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, data)
