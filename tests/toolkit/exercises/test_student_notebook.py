"""The students' notebook runs, and its checks come out as its text says."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).resolve().parents[3] / "examples" / "first_reduction.ipynb"


def test_the_attempt_fails_for_the_reason_given_and_the_fix_passes(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    uneven = "any(len(set(map(sum, part))) > 1 for part in small.to_lists())"
    notebook.cells.append(nbformat.v4.new_code_cell(f"print(fixed.ok, bare.ok, {uneven})"))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    _, example, first, _, _, bare, verdicts = (
        "".join(output.get("text", "") for output in cell.outputs)
        for cell in notebook.cells
        if cell.cell_type == "code"
    )
    assert [line.split()[-1] for line in example.splitlines()] == ["0", "0"]
    assert "KOV(" in first and "the same part" in bare
    assert verdicts.split() == ["True", "False", "True"]
