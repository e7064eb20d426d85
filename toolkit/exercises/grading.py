"""Grade a folder of answer files against the key. Nothing in them is run."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from hardcover.exercises.key import CODE, KEY_FILE, Key, Sheet
from hardcover.exercises.questions import Question, Unreadable, Wrong
from hardcover.formats import decode_text
from hardcover.formats.files.spreadsheet import to_csv
from hardcover.problems import InputError

_LARGEST_FILE = 65536
_LONGEST_LINE = 1000
_SHEET_LINE = re.compile(rf"sheet\W*({CODE})\b", re.IGNORECASE)
_ANSWER_LINE = re.compile(r'(?:q|question|answer)? ?\(?([1-9])"? ?[:.)=,;\t]+(.*)', re.IGNORECASE)


@dataclass(frozen=True)
class Submission:
    """One file: the sheets that it names, all answers to each question, or why it has none."""

    file: str
    codes: frozenset[str]
    answers: dict[int, list[str]] = field(default_factory=dict)
    fault: str = ""


@dataclass(frozen=True)
class Grade:
    """A point or none, and a sentence, for each question. `remark` says what needs a look."""

    sheet: Sheet
    file: str = ""
    marks: tuple[tuple[int, str], ...] = ()
    remark: str = ""

    @property
    def score(self) -> int | None:
        return sum(points for points, _ in self.marks) if self.marks else None


def grade_folder(key: Key, folder: Path) -> tuple[list[Grade], list[str]]:
    """Return a grade for each sheet, and a note on each file that belongs to none."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; give the folder of the students' files")
    handed_in: dict[str, list[Submission]] = {sheet.code: [] for sheet in key.sheets}
    notes, disputed = [], dict[str, str]()
    for path in _files(folder):
        submission = _read(path, path.relative_to(folder).as_posix())
        codes = submission.codes & handed_in.keys()
        if len(codes) == 1:
            handed_in[min(codes)].append(submission)
        elif codes:
            notes.append(f"{submission.file}: not graded, as it names several sheets; keep one")
            disputed |= dict.fromkeys(codes, submission.file)
        else:
            fault = submission.fault or "it names no sheet of this key; add the line 'sheet: CODE'"
            notes.append(f"{submission.file}: not graded, as {fault}")
    for code, file in disputed.items():
        if not handed_in[code]:
            handed_in[code] = [Submission(file, frozenset(), fault="its file names several sheets")]
    return [_grade(sheet, handed_in[sheet.code]) for sheet in key.sheets], notes


def grades_csv(grades: list[Grade]) -> bytes:
    """Return the table of grades. Its byte-order mark makes spreadsheets read it as UTF-8."""
    count = max((len(grade.sheet.questions) for grade in grades), default=0)
    head = ["name", "id", "sheet", "score", "out_of", "remark", "file"]
    head += [f"{word}_{i}" for i in range(1, count + 1) for word in ("points", "feedback")]
    rows = []
    for grade in grades:
        sheet, marks = grade.sheet, grade.marks or [(None, None)] * count
        row = [sheet.name, sheet.id, sheet.code, grade.score, count, grade.remark, grade.file]
        rows.append([*row, *(cell for mark in marks for cell in mark)])
    return codecs.BOM_UTF8 + to_csv([head, *rows])


def is_grades_csv(path: Path) -> bool:
    """Say whether a file may be replaced: it is empty, or an earlier table of grades."""
    with path.open("rb") as stream:
        start = stream.read(64)
    return not start or re.match(rb"\W*name\W+id\W+sheet\W+score", start) is not None


def _files(folder: Path) -> Iterator[Path]:
    """Yield the files at any depth, as course platforms unpack them, but no hidden one or sheet.

    A key's folder holds right answers for everyone, so it is graded only if it is named itself.
    """
    for parent, folders, files in os.walk(folder):
        if Path(parent, KEY_FILE).is_file():
            folders.remove(KEY_FILE.parent.name)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(files):
            if not name.startswith(".") and not re.search(rf"{CODE}\.html$", name):
                yield Path(parent, name)


def _read(path: Path, name: str) -> Submission:
    in_name = frozenset(re.findall(rf"(?<![a-z]){CODE}(?![a-z])", name.lower()))
    # A link could lead to the key.
    if path.is_symlink() or not path.is_file():
        return Submission(name, in_name, fault="it is a link or a device; ask for the file itself")
    try:
        with path.open("rb") as stream:
            data = stream.read(_LARGEST_FILE + 1)
    except OSError as error:
        return Submission(name, in_name, fault=f"it cannot be opened ({error.strerror})")
    try:
        if len(data) > _LARGEST_FILE or data.startswith((b"%PDF", b"{\\rtf")):
            raise InputError(name)
        text = decode_text(data, name)
    except InputError:
        return Submission(name, in_name, fault="it is no short plain text; ask for a .txt file")
    codes, answers = _parse(text)
    return Submission(name, in_name | codes, answers)


def _parse(text: str) -> tuple[set[str], dict[int, list[str]]]:
    """Return the sheets named, and the answers. One may stand on the line after its number.

    Beside a line `1: …`, as on the form, a line `1. …` is the student's working.
    """
    codes, waiting, formal = set(), 0, False
    answers: dict[bool, dict[int, list[str]]] = {False: {}, True: {}}
    for line in unicodedata.normalize("NFKC", text).split("\n"):
        line = line[:_LONGEST_LINE].partition("#")[0].strip().lstrip('"')
        if stated := _SHEET_LINE.search(line):
            codes.add(stated[1].lower())
            continue
        ends_sentence = waiting and re.fullmatch(r"\d\.", line) and formal
        if not ends_sentence and (numbered := _ANSWER_LINE.match(line)):
            formal = ":" in line[: numbered.start(2)]
            waiting, line = int(numbered[1]), numbered[2]
        if waiting and (answer := " ".join(line.strip(' \t",;').split())):
            answers[formal].setdefault(waiting, []).append(answer)
            waiting = 0
    return codes, answers[False] | answers[True]


def _grade(sheet: Sheet, submissions: list[Submission]) -> Grade:
    if not submissions:
        return Grade(sheet, remark="nothing was handed in")
    filled = [submission for submission in submissions if submission.answers]
    if not filled:
        fault = submissions[0].fault or "it holds no answer; each needs a line such as '1: 42'"
        return Grade(sheet, submissions[0].file, remark=f"not graded, as {fault}")
    if any(other.answers != filled[0].answers for other in filled):
        files = " and ".join(submission.file for submission in filled)
        return Grade(sheet, files, remark="not graded, as its files differ; keep one of them")
    marks, unread = [], []
    for number, question in enumerate(sheet.questions, 1):
        try:
            marks.append((1, _judge(question, filled[0].answers.get(number, []))))
        except Wrong as feedback:
            marks.append((0, str(feedback)))
            if isinstance(feedback, Unreadable):
                unread.append(str(number))
    remark = f"could not read answer {' and '.join(unread)}" if unread else ""
    return Grade(sheet, filled[0].file, tuple(marks), remark)


def _judge(question: Question, answers: list[str]) -> str:
    if not answers:
        raise Wrong("No answer stands on the line of this question's number.")
    if len(set(answers)) > 1:
        raise Unreadable("There are several answers to this question; keep one.")
    return question.judge(answers[0])
