"""Describe the public API as data. Run this file at a release to print the next snapshot."""

import dataclasses
import importlib
import inspect
import json

import typer

from hardcover.cli import COMMANDS, application

PACKAGES = (
    "hardcover",
    "hardcover.problems",
    "hardcover.generators",
    "hardcover.reductions",
    "hardcover.solvers",
    "hardcover.solvers.paper",
    "hardcover.formats",
    "hardcover.bounds",
    "hardcover.teaching",
    "hardcover.testing",
)
TABLES = {
    "hardcover.formats": ("READERS", "WRITERS", "ANSWER_FORMATS"),
    "hardcover.generators": ("GENERATORS",),
    "hardcover.reductions": ("REDUCTIONS",),
    "hardcover.solvers.registry": ("SOLVERS",),
}


def parameters(function):
    """Return `name` or `name=default` for each parameter, with `*` before keyword-only ones."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        default = parameter.default
        plain = isinstance(default, bool | int | float | str | None) or default == ()
        suffix = "" if default is parameter.empty else f"={default!r}" if plain else "=..."
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}
        found.append(stars.get(parameter.kind, "") + parameter.name + suffix)
    return found


def members(kind):
    """Return Hardcover's own public attributes of a class, with the parameters of methods."""
    found = {}
    for owner in reversed(kind.__mro__):
        if not owner.__module__.startswith("hardcover"):
            continue
        for name in (*vars(owner), *vars(owner).get("__annotations__", ())):
            value = getattr(kind, name, None)
            if not name.startswith(("_", "model_")):
                method = inspect.isfunction(value) or inspect.ismethod(value)
                found[name] = parameters(value) if method else None
    if dataclasses.is_dataclass(kind):
        found["__init__"] = parameters(kind)
    return found


def describe():
    """Return the public names with their parameters, the keys of the tables, and the flags."""
    names = {}
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            names[f"{package}.{name}"] = parameters(value) if inspect.isfunction(value) else None
            if inspect.isclass(value):
                names |= {f"{package}.{name}.{key}": x for key, x in members(value).items()}
    keys = {
        table: sorted(getattr(importlib.import_module(package), table))
        for package, tables in TABLES.items()
        for table in tables
    }
    for name in COMMANDS:
        command = typer.main.get_command(application([name])).commands[name]
        flags = (flag for x in command.params for flag in (*x.opts, *x.secondary_opts))
        keys[f"hardcover {name}"] = sorted(flag for flag in flags if flag.startswith("-"))
    return {"names": names, "keys": keys}


if __name__ == "__main__":
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for title, rows in describe().items()
    ]
    print("{" + ",\n".join(sections) + "}")
