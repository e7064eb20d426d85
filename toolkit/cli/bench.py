"""`hardcover bench`: run solvers on a folder of instances, and write a report."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated

import typer

from hardcover.benchmarking.bench import TIME_LIMIT, bench
from hardcover.benchmarking.records import BenchReport, Run
from hardcover.benchmarking.report import tables
from hardcover.benchmarking.report.files import PAGE
from hardcover.cli import options, output
from hardcover.problems import InputError
from hardcover.solvers.runtime.run import processors

_MOST_FAULTS = 10
Many = list[str] | None


def command(
    folder: options.Folder,
    solvers: Annotated[
        Many,
        typer.Option(
            "--solver",
            metavar="NAME",
            help="One of `hardcover list solvers`, such as auto, rc2 or cbc; repeat it for more. "
            "With no solver and no command, auto runs.",
        ),
    ] = None,
    commands: Annotated[
        Many,
        typer.Option(
            "--command",
            metavar="TEMPLATE",
            help="Your own solver, such as './solver {file} {k}'; repeat it for more.",
        ),
    ] = None,
    names: Annotated[
        Many,
        typer.Option("--name", metavar="NAME", help="A command's name in the report; one each."),
    ] = None,
    format: Annotated[
        Many,
        typer.Option(
            metavar="F",
            help="The format of {file}, for all commands or one each. By default the folder's.",
        ),
    ] = None,
    answer_format: Annotated[
        Many,
        typer.Option(metavar="F", help="The format of the answers. By default the content tells."),
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Take a command's answer as a claim of optimality.")
    ] = False,
    heuristic: Annotated[
        bool,
        typer.Option(
            "--heuristic", help="Judge a command by what it answers to SIGTERM, as PACE does."
        ),
    ] = False,
    only: Annotated[
        Many,
        typer.Option(metavar="TEXT", help="Run just this family, problem, mode or part of an id."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds of wall-clock time for each run.")
    ] = TIME_LIMIT,
    memory_limit: Annotated[
        str,
        typer.Option(metavar="SIZE", help="Resident memory for each run; a bare number is MiB."),
    ] = "8G",
    threads: Annotated[int, typer.Option(metavar="N", help="Threads for each run.")] = 1,
    seed: Annotated[int, typer.Option(metavar="S", help="The seed of every run.")] = 0,
    report_folder: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="REPORT_DIR", help="The folder. By default reports/NAME."
        ),
    ] = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the report in the folder, and run it all anew.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Run solvers under limits, score their answers against the key, and write a report.

    A command runs without a shell, with {file}, {k}, {time_limit}, {memory_limit}, {threads} and
    {seed} filled in; without {file}, the instance is its standard input. It prints the ids that
    it chose, counted from 1, or writes them to {output}. The line 'c optimal' claims a proof.

    A benchmark that was stopped goes on where it was when you repeat the command. The status is 1
    if an answer is wrong, falsely claims to be optimal, or beats the key.
    """
    stem = re.sub(r"[^\w-]+", "-", folder.resolve().name)[:80] or "report"
    report_folder = report_folder or Path("reports", stem)
    if scheduler is None and jobs * threads > processors():
        output.notes(
            [f"{jobs * threads} threads share {processors()} cores, so times will be long"]
        )
    with output.progress("benchmarking") as update:

        def tell(done: int, total: int, run: Run | None) -> None:
            if run is None and done:
                again = "; --force runs them anew" if done == total else ""
                output.notes([f"{done:,} of {total:,} runs are kept from before{again}"])
            if run and run.outcome == "beats-key":
                output.say(_fault(run))
            latest = f", {run.solver}: {run.outcome}" if run else ""
            update(done, total, f"{done} of {total}{latest}")

        try:
            report = bench(
                folder,
                report_folder,
                solvers=solvers or (),
                commands=_named(commands or [], names or []),
                format=format or (),
                answer_format=answer_format or (),
                exact=exact,
                heuristic=heuristic,
                only=only or (),
                time_limit=time_limit,
                memory_limit=memory_limit,
                threads=threads,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                force=force,
                progress=tell,
            )
        except KeyboardInterrupt:
            output.say("interrupted; run the same command again to resume")
            raise
    if as_json:
        output.print_json(report.model_dump())
    else:
        _print(report, report_folder)
    _warn(report)
    raise typer.Exit(1 if report.faults() else 0)


def _named(commands: Sequence[str], names: Sequence[str]) -> Sequence[str] | Mapping[str, str]:
    if names and not len(names) == len(set(names)) == len(commands):
        raise InputError("give each --command a --name of its own, in the same order, or give none")
    return dict(zip(names, commands, strict=True)) if names else commands


def _print(report: BenchReport, folder: Path) -> None:
    for table in tables.score_table(report.scores), tables.outcome_table(report.scores):
        output.print_table(*table)
        print()
    output.print_text(f"The report is {folder / PAGE}, with its tables and plots beside it.")


def _warn(report: BenchReport) -> None:
    output.notes(report.notes)
    failed = [run for run in report.runs if run.outcome in ("crash", "no-answer")]
    for run in {(run.solver, run.outcome): run for run in reversed(failed)}.values():
        output.notes([f"{run.solver}'s first {run.outcome}, on {run.instance}: {run.reason}"])
    faults = report.faults()
    for run in faults[:_MOST_FAULTS]:
        output.say(_fault(run))
    if len(faults) > _MOST_FAULTS:
        output.say(f"and {len(faults) - _MOST_FAULTS:,} more such runs, which the report lists")


def _fault(run: Run) -> str:
    label = "THE KEY IS BEATEN" if run.outcome == "beats-key" else run.outcome
    return f"{label}: {run.solver} on {run.instance}: {run.reason}"
