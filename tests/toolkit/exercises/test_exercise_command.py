"""`hardcover exercise make` and `grade`, from a roster to the table of grades."""

import csv
import re
import shutil
from pathlib import Path

import pytest

HOSTILE = ['=HYPERLINK("x")', "<script>alert(1)</script>", "../../up", "CON", "a;=1+1", "李" * 150]


@pytest.fixture
def make(hardcover_cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(names, *options, folder="week"):
        with open("roster.csv", "w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([["Name"], *([name] for name in names)])
        return hardcover_cli("exercise", "make", "roster.csv", "-o", folder, *options)

    return run


@pytest.fixture
def grade(hardcover_cli):
    def run(answers="answers"):
        status, _, notes = hardcover_cli("exercise", "grade", "week", answers)
        assert status == 0, notes
        with open("week/grades.csv", encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream)), notes

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder, "sheets").iterdir()}


def solved(name):
    [path] = Path("answers").glob(f"{name}-*.txt")
    return path


def test_a_sheet_depends_on_the_seed_and_on_no_other_student(make):
    make(["Ash", "Birch"], "--seed", 5, folder="one")
    make(["Cedar", "Birch", "Ash", "Ash"], "--seed", 5, folder="two")
    assert contents("one").items() < contents("two").items() and len(contents("two")) == 8
    make(["Ash"], folder="three")
    make(["Ash"], folder="four")
    assert not contents("three").keys() & contents("four").keys()


def test_students_can_be_added_but_no_sheet_is_lost(make):
    make(["Ash"])
    before = contents("week")
    assert make(["Birch", "Ash"])[0] == 0 and before.items() < contents("week").items()
    for names, options, message in (["Birch"], (), "'Ash'"), (["Ash"], ("--seed", 1), "seed"):
        status, _, error = make(names, *options)
        assert status == 2 and message in error


def test_the_key_scores_full_marks_and_the_handouts_none(make, grade):
    make(["Ash", "Birch"], "--seed", 918273645)
    assert [row["score"] for row in grade("week/key/answers")[0]] == ["4", "4"]
    assert all("no answer" in row["remark"] for row in grade("week/sheets")[0])
    assert not any(b"918273645" in data for data in contents("week").values())


def test_names_stay_text(make, grade):
    assert make(HOSTILE)[0] == 0
    assert len(contents("week")) == 2 * len(HOSTILE)
    assert all(re.fullmatch(r"\w[\w-]*\.(html|txt)", name) for name in contents("week"))
    assert not any(b"<script" in x for name, x in contents("week").items() if "html" in name)
    rows, _ = grade("week/key/answers")
    assert [row["name"] for row in rows] == [f"'{HOSTILE[0]}", *HOSTILE[1:4], "a;'=1+1", HOSTILE[5]]
    assert {row["score"] for row in rows} == {"4"}


def test_answers_as_students_hand_them_in(make, grade):
    names = ["wide", "nested", "wrong", "absent", "twice", "word", "link", "code", "huge"]
    make(names, "--seed", 1)
    shutil.copytree("week/key/answers", "answers")
    text = {name: solved(name).read_text() for name in names}
    solved("wide").write_bytes(re.sub(r"(?m)^(\d): ", r"Q\1)\r\n", text["wide"]).encode("utf-16"))
    Path("answers/upload").mkdir()
    solved("nested").rename("answers/upload/homework.txt")
    solved("wrong").write_text(re.sub(r"(?m)^1: ", "1: 9", text["wrong"]) + "4: 0\n")
    solved("absent").unlink()
    Path("answers/again.txt").write_text(text["twice"].replace("4: ", "4: 1"))
    solved("word").write_bytes(b"PK\x03\x04\0\0\0" * 9)
    (link := solved("link")).unlink()
    link.symlink_to(Path("week/key/answers", link.name).resolve())
    solved("code").write_text("1: open('ran', 'w')\n2: =cmd|x\n3: {{7*7}}\n4: " + "9" * 5000)
    solved("huge").write_text(text["huge"] + " " * 10**5)
    Path("answers/stray.txt").write_text("1: 3")
    rows, notes = grade()
    found = {row["name"]: row for row in rows}
    assert [row["score"] for row in rows] == ["4", "4", "2", "", "", "", "", "0", ""]
    assert "several answers" in found["wrong"]["feedback_4"]
    assert "files differ" in found["twice"]["remark"] and "link" in found["link"]["remark"]
    assert "stray.txt" in notes and not Path("ran").exists()


def test_the_key_is_neither_graded_by_accident_nor_overwritten(make, grade, hardcover_cli):
    make(["Ash"])
    assert [grade(folder)[0][0]["score"] for folder in (".", "week")] == ["", ""]
    for file in "week/key/key.json", "roster.csv":
        before = Path(file).read_bytes()
        status, _, error = hardcover_cli("exercise", "grade", "week", ".", "-o", file)
        assert status == 2 and "no table of grades" in error and Path(file).read_bytes() == before


def test_working_is_no_answer_and_what_cannot_be_read_is_pointed_out(make, grade):
    make(["Ash", "Birch", "Cedar", "Dogwood"], "--seed", 1)
    shutil.copytree("week/key/answers", "answers")
    ash, birch, cedar, dogwood = map(solved, ["ash", "birch", "cedar", "dogwood"])
    ash.write_text(re.sub(r"(?m)^4: (\d)", r"4:\n\1.", ash.read_text()) + "\n1. sizes are 67\n")
    birch.write_text(birch.read_text().replace("\n4: ", "\n4: p = 9 or p = "))
    dogwood.replace(cedar)
    rows, _ = grade()
    assert [(row["score"], row["remark"]) for row in rows] == [
        ("4", ""),
        ("3", "could not read answer 4"),
        *2 * [("", "not graded, as its file names several sheets")],
    ]


def test_a_missing_or_damaged_key_is_named(make, hardcover_cli):
    make(["Ash"])
    assert "no such folder" in hardcover_cli("exercise", "grade", "week", "nowhere")[2]
    Path("week/key/key.json").write_text('{"seed": 1, "sheets": [{}]}')
    for folder, message in ("week", "sheets.0.code is damaged"), (".", "no key/key.json"):
        status, _, error = hardcover_cli("exercise", "grade", folder, ".")
        assert status == 2 and message in error
