"""From a folder of instances and some solvers to a report."""

import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from importlib import metadata
from pathlib import Path

from hardcover.benchmarking.entrants import Template, enter
from hardcover.benchmarking.execution.schedule import Schedule
from hardcover.benchmarking.journal import Journal
from hardcover.benchmarking.records import BenchReport, Limits, Run
from hardcover.benchmarking.report.files import report_files
from hardcover.benchmarking.report.growth import fit_series
from hardcover.benchmarking.report.summary import caveats, summarize
from hardcover.problems import InputError
from hardcover.problems.base import whole
from hardcover.suites.locking import locked
from hardcover.suites.manifest import NAME, Entry, Manifest, read_manifest

TIME_LIMIT, MEMORY_LIMIT = 60.0, 8192
_UNITS = {"": 1, "k": 2**-10, "m": 1, "g": 2**10, "t": 2**20}


def bench(
    folder: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    solvers: str | Sequence[str] = (),
    commands: str | Sequence[Template] | Mapping[str, Template] = (),
    format: str | Sequence[str] = (),
    answer_format: str | Sequence[str] = (),
    exact: bool = False,
    only: str | Sequence[str] = (),
    time_limit: float = TIME_LIMIT,
    memory_limit: int | str = MEMORY_LIMIT,
    threads: int = 1,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    force: bool = False,
    progress: Callable[[int, int, Run | None], None] | None = None,
    heuristic: bool = False,
) -> BenchReport:
    """Run solvers on a generated folder, score them against its key, and write the report.

    Runs that an earlier call finished are kept.

    Parameters
    ----------
    folder : str or path
        What `generate` wrote.
    output : str or path
        The folder for the report.
    solvers : str or sequence of str
        Built-in solvers, or outside ones by name, such as "cbc". With no solver and no command,
        "auto" runs.
    commands : str, sequence or mapping
        Your own solvers, each a template such as "./solver {file} {k}" or a list of arguments. A
        mapping names them.
    format, answer_format : str or sequence of str
        The format of the commands' files and of their answers: one for all, or one for each. By
        default the folder's format is used, and the content of an answer decides.
    exact : bool
        Whether a command's answer claims optimality, unless it says otherwise.
    only : str or sequence of str
        Families, problems, modes or parts of ids to run. By default, all instances.
    time_limit : float
        Seconds of wall-clock time for each run.
    memory_limit : int or str
        Resident memory for each run: MiB, or a size such as "4G".
    threads : int
        Threads for each run.
    seed : int
        The seed of every run.
    jobs : int
        How many runs go on at once.
    scheduler : str, optional
        The address of a Dask scheduler to run on.
    force : bool
        Whether to replace the report in `output`, and run everything anew.
    progress : callable, optional
        Is told how many runs are done, of how many, and the latest, which is None at the start.
    heuristic : bool
        Whether the commands are meant to run until SIGTERM, and are judged by their answer then.

    Returns
    -------
    BenchReport
        The runs, and each solver's scores.

    Raises
    ------
    InputError
        If an argument is wrong, a solver is not installed, or `output` holds other runs or files.
    CheckError
        If an instance's file differs from the manifest.
    """
    if scheduler is None and not hasattr(os, "killpg"):
        raise InputError("bench needs Linux or macOS to limit its runs; on Windows, use WSL")
    manifest, path = read_manifest(folder), Path(output)
    entries = _chosen(manifest, _listed(only), Path(folder))
    limits = _limits(time_limit, memory_limit, threads, seed)
    whole(jobs, "--jobs", 1)
    entrants = enter(
        _listed(solvers),
        [commands] if isinstance(commands, str) else commands,
        _listed(format),
        _listed(answer_format),
        exact,
        local=scheduler is None,
        heuristic=heuristic,
    )
    schedule = Schedule(Path(folder), entries, entrants, limits)
    tell, total = progress or (lambda _done, _total, _run: None), len(schedule.pairs)
    try:
        with locked(path):
            journal = Journal(path, schedule.pairs, force)
            tell(len(journal.done), total, None)
            if keys := [key for key in schedule.pairs if key not in journal.done]:
                with closing(schedule.runs(keys, jobs, scheduler)) as finished:
                    for key, run in finished:
                        journal.record(key, run)
                        tell(len(journal.done), total, run)
            runs = [journal.done[key] for key in schedule.pairs]
            report = BenchReport(
                version=metadata.version("hardcover"),
                suite=str(manifest.config.get("name") or Path(folder).resolve().name),
                instances=len(entries),
                limits=limits,
                machines=sorted({run.machine for run in runs} - {""}),
                solvers=entrants,
                notes=caveats(runs, entrants, limits),
                scores=summarize(runs, limits),
                series=fit_series(entries, runs),
                runs=runs,
            )
            journal.finish(report_files(report))
            return report
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}); finished runs are kept, "
            "so fix that and run the same command again"
        ) from None


def _listed(names: str | Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _chosen(manifest: Manifest, only: Sequence[str], folder: Path) -> list[Entry]:
    def fits(entry: Entry, text: str) -> bool:
        mode = entry.recipe and entry.recipe.source.mode
        return text in entry.id or text in (entry.family, entry.problem, mode)

    entries = manifest.instances
    if not entries or len({entry.id for entry in entries}) < len(entries):
        fault = "repeats an id" if entries else "lists no instances"
        raise InputError(f"{folder / NAME}: {fault}; run `hardcover generate` again")
    for text in only:
        if not any(fits(entry, text) for entry in entries):
            raise InputError(
                f"--only '{text}' fits no instance; give a family, a problem, a mode, or part of "
                f"an id such as {entries[0].id}"
            )
    return [entry for entry in entries if not only or any(fits(entry, text) for text in only)]


def _limits(time_limit: float, memory_limit: int | str, threads: int, seed: int) -> Limits:
    if not (isinstance(time_limit, int | float) and 0 < time_limit <= 1e9):
        raise InputError(f"--time-limit must be above 0 and at most 1e9 seconds, not {time_limit}")
    size = re.fullmatch(r"(\d{1,12}(?:\.\d*)?) ?(?:([kmgt])(?:i?b)?)?", str(memory_limit).lower())
    mebibytes = math.floor(float(size[1]) * _UNITS[size[2] or ""]) if size else 0
    if mebibytes < 1:
        raise InputError(
            f"--memory-limit cannot be '{memory_limit}'; give 1 MiB or more, such as 500M or 4G"
        )
    return Limits(
        time_limit=time_limit,
        memory_limit=mebibytes,
        threads=whole(threads, "--threads", 1, 4096),
        seed=whole(seed, "--seed"),
    )
