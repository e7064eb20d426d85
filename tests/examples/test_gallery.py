"""Each example passes, and its twin, with one line changed, is caught."""

import ast
import importlib
import sys
import types
from pathlib import Path

import pytest

from hardcover import check_reduction

FOLDER = Path(__file__).resolve().parents[2] / "examples"

# The right text, the wrong text, and the claim that then fails.
TWINS = {
    "ov_to_diameter": [
        ("for hub in hubs]", "for hub in hubs[:1]]", "YES optima map back"),
        ("otherwise=2", "otherwise=1", "gap on NO"),
        ("n * (d + 1) + 2 * d + 1", "8 * (n + d)", "sizes"),
    ],
    "kov_to_dominating_set": [
        ("len(vectors) + 1)", "len(vectors))", "YES optima map back"),
        ("0 if v == clique[-1] else clique.index(v)", "clique.index(v)", "YES optima map back"),
    ],
    "max3sat_to_hyperclique": [
        (
            "charged[holders[0]].append(clause)",
            "[charged[x].append(clause) for x in holders]",
            "YES exactly when YES",
        ),
    ],
    "three_sum_to_collinear": [("x**3) for", "x * abs(x)) for", "YES exactly when YES")],
}


def load(name, monkeypatch, right="", wrong=""):
    text = (FOLDER / f"{name}.py").read_text()
    assert not right or text.count(right) == 1
    module = types.ModuleType(name)
    monkeypatch.setitem(sys.modules, name, module)
    exec(compile(text.replace(right, wrong), f"{name}.py", "exec"), vars(module))
    return module


def test_every_example_has_a_twin():
    assert {file.stem for file in FOLDER.glob("*.py")} == set(TWINS)


@pytest.mark.parametrize("name", TWINS)
def test_an_example_passes_on_yes_and_no(name, monkeypatch):
    example = load(name, monkeypatch)
    report = check_reduction(example.reduction, example.family, trials=45)
    assert report.ok and min(report.answers["YES"], report.answers["NO"]) >= 5


@pytest.mark.parametrize(
    ("name", "right", "wrong", "claim"), [(name, *x) for name in TWINS for x in TWINS[name]]
)
def test_its_twin_is_caught(name, right, wrong, claim, monkeypatch):
    twin = load(name, monkeypatch, right, wrong)
    assert check_reduction(twin.reduction, twin.family).counterexample.check.claim == claim


@pytest.mark.parametrize("name", TWINS)
def test_an_example_uses_only_public_names(name):
    for node in ast.walk(ast.parse((FOLDER / f"{name}.py").read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hardcover"):
            public = importlib.import_module(node.module).__all__
            assert {alias.name for alias in node.names} <= set(public)
