"""The import layers of docs/architecture.md."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LOWER = ("problems", "formats", "generators", "reductions", "solvers")


def imported(source):
    """Return the first two components of every Hardcover module that the source names."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Call) and "import_module" in ast.unparse(node.func):
            names.append(ast.unparse(node.args[0]).lstrip("f").strip("'"))
    return {".".join(name.split(".")[:2]) for name in names if name.split(".")[0] == "hardcover"}


def test_the_scan_sees_every_form_of_import():
    source = """
import hardcover.a.x, numpy
from hardcover import b
def lazy():
    from hardcover.c.y import z
    import_module(f"hardcover.d.{z}")
"""
    assert imported(source) == {f"hardcover.{name}" for name in "abcd"}


@pytest.mark.parametrize("layer", LOWER)
def test_a_lower_layer_imports_only_problems(layer):
    files = sorted((ROOT / layer).rglob("*.py"))
    assert files
    for file in files:
        assert imported(file.read_text()) <= {"hardcover.problems", f"hardcover.{layer}"}, file


def test_the_library_does_not_import_the_command_line():
    for file in (ROOT / "toolkit").rglob("*.py"):
        if file.parent.name != "cli" and file.name != "__main__.py":
            assert "hardcover.cli" not in imported(file.read_text()), file
