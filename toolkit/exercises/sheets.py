"""Write a page and an answer form for each student, and the key in a folder of its own."""

import secrets
from collections import Counter
from collections.abc import Sequence
from importlib import resources
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from hardcover.exercises.key import KEY_FILE, Key, Sheet, read_key
from hardcover.exercises.roster import Student
from hardcover.formats import atomic_writer
from hardcover.problems import InputError
from hardcover.problems.base import whole

SHEETS = Path("sheets")
SOLUTIONS = KEY_FILE.parent / "answers"


def make_sheets(students: Sequence[Student], folder: Path, seed: int | None = None) -> Key:
    """Fill the folder, and return its key. Sheets that it has already stay as they are.

    Without a seed, a new folder gets a secret one, or students could make the key themselves.
    """
    old = _earlier_key(folder, None if seed is None else whole(seed, "the seed", 0, 2**256))
    kept: dict[Student, list[Sheet]] = {}
    for sheet in old.sheets:
        kept.setdefault(Student(sheet.name, sheet.id), []).append(sheet)
    sheets, seen = [], Counter[Student]()
    for student in students:
        earlier = kept.get(student)
        sheets.append(earlier.pop(0) if earlier else Sheet.draw(old.seed, student, seen[student]))
        seen[student] += 1
    if dropped := [student.name for student, left in kept.items() if left]:
        raise InputError(
            f"{folder} has a sheet for '{dropped[0]}', who is not on this roster, and it could no "
            "longer be graded; put that row back, or choose another folder"
        )
    key = Key(seed=old.seed, sheets=tuple(sheets))
    # The key comes first, so that no sheet exists without it.
    _write(folder / KEY_FILE, key.model_dump_json(indent=1))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = resources.files("hardcover.exercises").joinpath("sheet.html").read_text("utf-8")
    page = environment.from_string(template)
    for sheet in key.sheets:
        solutions = [question.solution() for question in sheet.questions]
        _write(folder / SOLUTIONS / f"{sheet.stem}.txt", _form(sheet, solutions))
        _write(folder / SHEETS / f"{sheet.stem}.html", page.render(sheet=sheet))
        # Somebody may have filled a form in where it lies.
        if not (form := folder / SHEETS / f"{sheet.stem}.txt").exists():
            _write(form, _form(sheet, [""] * len(solutions)))
    return key


def _earlier_key(folder: Path, seed: int | None) -> Key:
    """Return the folder's key, or an empty one."""
    if not (folder / KEY_FILE).exists():
        if any((folder / SHEETS).glob("*")):
            raise InputError(f"{folder} has sheets but no {KEY_FILE}; choose another folder")
        # JSON readers keep 53 bits of a number.
        return Key(seed=secrets.randbits(53) if seed is None else seed, sheets=())
    key = read_key(folder)
    if seed not in (None, key.seed):
        raise InputError(
            f"{folder} has sheets of another seed; leave --seed out, or choose another folder"
        )
    return key


def _form(sheet: Sheet, answers: Sequence[str]) -> str:
    lines = [f"# Answers of {sheet.name}. Write each after its number.", f"sheet: {sheet.code}"]
    for number, (question, answer) in enumerate(zip(sheet.questions, answers, strict=True), 1):
        lines += ["", f"# {question.title}: {question.form}", f"{number}: {answer}"]
    return "\n".join([*lines, ""])


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_writer(path) as stream:
        stream.write(text.encode())
