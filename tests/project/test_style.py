"""Rules of style that ruff does not know."""

import ast
import dataclasses
import importlib
import inspect
import re

import pytest
from released_api import PACKAGES
from source_tree import ROOT, modules, places

from hardcover import problems

MOST_TYPE_TESTS = 60


def subclasses(kind):
    return {kind}.union(*map(subclasses, kind.__subclasses__()))


def test_code_asks_instances_rather_than_testing_their_types():
    ours = subclasses(problems.Instance) - {problems.Instance}
    names = {kind.__name__ for kind in ours if kind.__module__.startswith("hardcover.")}

    def tests_a_type(node):
        if isinstance(node, ast.MatchClass):
            return ast.unparse(node.cls) in names
        is_test = isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"
        return is_test and not names.isdisjoint(re.findall(r"\w+", ast.unparse(node.args[1])))

    assert tests_a_type(ast.parse("isinstance(x, int | MaxCover)", mode="eval").body)
    found = places(tests_a_type)
    assert len(found) <= MOST_TYPE_TESTS, "\n".join(found)


def repeats_by_truth(node):
    """Whether a list, tuple or string is multiplied by what is plainly a truth value."""
    if not isinstance(node, ast.BinOp) or not isinstance(node.op, ast.Mult):
        return False
    left, right = node.left, node.right
    text = isinstance(left, ast.Constant) and isinstance(left.value, str | bytes)
    truth = isinstance(right, ast.Compare | ast.BoolOp) or re.match(
        r"not |(bool|any|all|isinstance)\(|.*\b(is_\w+|startswith|endswith)\(", ast.unparse(right)
    )
    return bool(truth) and (text or isinstance(left, ast.List | ast.Tuple | ast.JoinedStr))


def test_no_list_or_string_is_multiplied_by_a_boolean():
    examples = ast.parse("'s' * (n != 1), [a] * bool(b), [a] * n, (a > b) * 2", mode="eval")
    assert list(map(repeats_by_truth, examples.body.elts)) == [True, True, False, False]
    assert places(repeats_by_truth) == []


def public_callables():
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) or dataclasses.is_dataclass(value):
                found[value] = name
            if inspect.isclass(value):
                for key, member in inspect.getmembers(value, inspect.isroutine):
                    home = getattr(member, "__module__", None) or ""
                    if key[0] != "_" != member.__name__[0] and home.startswith("hardcover"):
                        found[member] = f"{name}.{key}"
    return {name: value for value, name in found.items() if callable(value)}


def unexplained(function):
    text, signature = inspect.getdoc(function) or "", inspect.signature(function)
    headed = re.findall(r"^([\w*][\w*, ]*?)(?: : .*)?\n    \S", text, re.MULTILINE)
    explained = {"self", *(name.lstrip("*") for line in headed for name in line.split(", "))}
    missing = [name for name in signature.parameters if name not in explained and name[0] != "_"]
    returns = not inspect.isclass(function) and signature.return_annotation not in (None, "None")
    if returns and not re.search(r"^(Returns|Yields)\n---", text, re.MULTILINE):
        missing.append("the result")
    return missing


def test_public_docstrings_explain_each_parameter_and_the_result():
    assert unexplained(repeats_by_truth) == ["node", "the result"]
    found = {name: unexplained(function) for name, function in public_callables().items()}
    assert {name: missing for name, missing in found.items() if missing} == {}


@pytest.mark.parametrize(
    "words", [r"(?<!of )\bone (\w+ )?a part\b", r"\bthe mend\b", r"\bits kin\b"]
)
def test_the_manual_and_the_messages_use_ordinary_words(words):
    files = [ROOT / "README.md", *(ROOT / "docs").glob("*.md"), *(p for p, _ in modules().values())]
    assert [path.name for path in files if re.search(words, path.read_text())] == []
