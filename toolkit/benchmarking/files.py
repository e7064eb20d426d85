"""All the files of a report, by name."""

from hardcover.benchmarking import tables
from hardcover.benchmarking.records import Report

PAGE = "report.html"


def report_files(report: Report) -> dict[str, bytes]:
    """Render everything in memory, so that a failure leaves an earlier report as it was."""
    return {
        "results.json": f"{report.model_dump_json(indent=1)}\n".encode(),
        "results.csv": tables.runs_csv(report.runs),
        "summary.csv": tables.scores_csv(report.scores),
        "summary.tex": tables.scores_latex(report),
    }
