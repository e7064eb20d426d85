"""`hardcover verify`: a table of lemma by instance."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated

import typer

from hardcover.cli import options, output
from hardcover.config.loading import load_config
from hardcover.problems import InputError
from hardcover.verification.results import Check, VerifyReport
from hardcover.verification.verifying import as_folder, verify

_COLUMNS = 6


def command(
    subject: Annotated[
        str, typer.Argument(metavar="CONFIG|DIR", help="A config, or a folder that generate wrote.")
    ],
    solvers: Annotated[
        list[str] | None,
        typer.Option("--solver", metavar="NAME", help="Run only this solver. May be repeated."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for each solver; auto gets ten times that.")
    ] = 1.0,
    seed: options.Seed = None,
    limit: options.SizeLimit = None,
    as_json: options.Json = False,
) -> None:
    """Check each lemma's claims, and confirm the optima with every solver.

    A folder's files are read from disk and held against its manifest.
    """
    folder = as_folder(subject)
    if folder and seed is not None:
        raise InputError(f"{subject}: a folder's seeds are fixed; drop --seed")
    checked = folder or load_config(subject, seed=seed, limit=limit)
    with output.progress("verifying") as update:
        report = verify(checked, time_limit=time_limit, solvers=solvers or None, progress=update)
    if as_json:
        output.print_json(report.to_json())
    else:
        _print_report(report)
    for name, check in report.failures():
        output.say(f"failed: {name}: {check.lemma}: {check.claim}: {check.detail}")
    raise typer.Exit(0 if report.ok else 1)


def _print_report(report: VerifyReport) -> None:
    names = list(report.instances)
    for start in range(0, len(names), _COLUMNS):
        block = dict(enumerate(names[start : start + _COLUMNS], start + 1))
        for number, name in block.items():
            print(f"#{number}  {output.plain(name)}")
        print()
        _print_block({f"#{number}": report.instances[name] for number, name in block.items()})
        print()
    cells = (check for checks in report.instances.values() for check in checks)
    for reason, count in Counter(c.detail for c in cells if c.status == "skipped").items():
        print(output.plain(f"{count} skipped: {reason}"))
    print("Checks: " + ", ".join(f"{count} {key}" for key, count in report.counts().items()) + ".")
    print(
        f"An exact solver confirmed the optimum of {report.confirmed()} of {len(names)} instances."
    )


def _print_block(columns: Mapping[str, Sequence[Check]]) -> None:
    rows: list[tuple[str, str]] = []
    for checks in columns.values():
        place = 0
        for key in ((check.lemma, check.claim) for check in checks):
            if key not in rows:
                # After the row before it and the rest of that lemma, to keep each chain's order.
                while 0 < place < len(rows) and rows[place][0] == rows[place - 1][0] != key[0]:
                    place += 1
                rows.insert(place, key)
            place = rows.index(key) + 1
    cells = [
        {(c.lemma, c.claim): "FAILED" if c.status == "failed" else c.method for c in checks}
        for checks in columns.values()
    ]
    body = ([*key, *(column.get(key, "") for column in cells)] for key in rows)
    output.print_table(["lemma", "claim", *columns], body)
