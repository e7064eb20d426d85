"""All the files of a report, by name."""

import shlex
from base64 import b64encode
from collections import defaultdict
from collections.abc import Mapping
from importlib import resources

from hardcover.benchmarking.execution.limits import GRACE, HEURISTIC_GRACE
from hardcover.benchmarking.records import BenchReport, Run
from hardcover.benchmarking.report import growth, tables

PAGE = "report.html"
# A page with more rows than this is slow to open; results.csv has them all.
_MOST_ROWS = 1000


def report_files(report: BenchReport) -> dict[str, bytes]:
    """Render everything in memory, so that a failure leaves an earlier report as it was."""
    from hardcover.benchmarking.report.plots import plot_files

    plots = plot_files(report)
    return {
        "results.json": f"{report.model_dump_json(indent=1)}\n".encode(),
        "results.csv": tables.runs_csv(report.runs),
        "summary.csv": tables.scores_csv(report.scores),
        "summary.tex": tables.scores_latex(report),
        **plots,
        PAGE: _page(report, plots).encode(errors="backslashreplace"),
    }


def _page(report: BenchReport, plots: Mapping[str, bytes]) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"figure": tables.figure, "count": "{:,}".format, "command": _command}
    template = (
        resources.files("hardcover.benchmarking.report").joinpath("page.html").read_text("utf-8")
    )
    instances: dict[str, list[Run]] = defaultdict(list)
    for run in report.runs:
        instances[run.instance].append(run)
    return environment.from_string(template).render(
        report=report,
        faults=report.faults(),
        failures=[r for r in report.runs if r.outcome in ("crash", "out-of-memory", "no-answer")],
        scores=tables.score_table(report.scores),
        outcomes=tables.outcome_table(report.scores),
        exponents=tables.exponent_table(report),
        instances=[*instances.values()],
        most=_MOST_ROWS,
        grace=GRACE,
        heuristic_grace=HEURISTIC_GRACE,
        growth=growth,
        pictures={
            name.removesuffix(".svg"): f"data:image/svg+xml;base64,{b64encode(data).decode()}"
            for name, data in plots.items()
            if name.endswith(".svg")
        },
    )


def _command(arguments: tuple[str, ...]) -> str:
    """Quote only what needs it; braces need no quotes in a template."""
    bare = str.maketrans("{}", "__")
    return " ".join(
        word if shlex.quote(word.translate(bare)) == word.translate(bare) else shlex.quote(word)
        for word in arguments
    )
