"""`hardcover exercise`: make a sheet for each student, and grade the answers."""

from pathlib import Path
from typing import Annotated

import typer

from hardcover.cli import options, output
from hardcover.exercises.grading import grade_folder, grades_csv, is_grades_csv
from hardcover.exercises.key import KEY_FILE, read_key
from hardcover.exercises.roster import read_roster
from hardcover.exercises.sheets import SHEETS, make_sheets
from hardcover.formats import atomic_writer
from hardcover.problems import InputError

command = typer.Typer(
    help="Make a different exercise sheet for each student, and grade the answers.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@command.command(short_help="Write a sheet for each student of a roster.")
def make(
    roster: Annotated[
        Path, typer.Argument(metavar="ROSTER", help="A CSV file, or one name on each line.")
    ],
    folder: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")
    ],
    seed: Annotated[
        int | None,
        typer.Option(metavar="S", help="Fixes all sheets, so keep it secret. By default random."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="HEADING", help="The column of names, if it is not found.")
    ] = None,
    encoding: options.Encoding = None,
) -> None:
    """Write a sheet for each student into DIR/sheets, and the key into DIR/key.

    Run it again with a longer roster to add students; the others keep their sheets.
    """
    found = read_roster(roster, column, encoding)
    output.notes(found.notes)
    key = make_sheets(found.students, folder, seed)
    output.print_table(("name", "id", "sheet"), [(s.name, s.id, s.code) for s in key.sheets])
    output.say(f"hand out the files in {folder / SHEETS}; keep {folder / KEY_FILE.parent} secret")


@command.command(short_help="Score a folder of answers into a CSV file.")
def grade(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder that exercise make has written.")
    ],
    answers: Annotated[
        Path, typer.Argument(metavar="ANSWERS", help="A folder of the students' text files.")
    ],
    file: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="By default DIR/grades.csv."),
    ] = None,
) -> None:
    """Score the answers into a CSV file, with a sentence of feedback for each."""
    grades, notes = grade_folder(read_key(folder), answers)
    file = file or folder / "grades.csv"
    if file.is_file() and not is_grades_csv(file):
        raise InputError(f"{file}: it exists, and is no table of grades; give another file with -o")
    file.parent.mkdir(parents=True, exist_ok=True)
    with atomic_writer(file) as stream:
        stream.write(grades_csv(grades))
    output.notes(notes)
    rows = [(g.sheet.name, g.score, len(g.sheet.questions), g.remark) for g in grades]
    output.print_table(("name", "score", "out of", "remark"), rows)
    output.say(f"wrote {file}")
