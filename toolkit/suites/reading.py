"""Load the instances of a generated folder, and rebuild their reductions."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from hardcover.config.schema import MINIMUM_TARGETS
from hardcover.formats import DEFAULT_LIMIT, Loaded, read
from hardcover.generators import Source
from hardcover.problems import CheckError, DominatingSet, InputError, SetCover
from hardcover.problems.cover import Covering
from hardcover.problems.graphs import Graph
from hardcover.reductions import Reduced
from hardcover.suites.build_instance import derive
from hardcover.suites.folder import sha256_of
from hardcover.suites.manifest import Entry

# The formats that read back as the instance, with ids unchanged.
READABLE = ("hc", "gr", "dimacs", "hgr", "scp")
# A file that matches its checksum is our own, whatever its size.
_NO_LIMIT = 2**40


def checked_path(folder: str | os.PathLike[str], entry: Entry, name: str) -> Path:
    """Return the path of one of an entry's files, or raise CheckError if it has changed."""
    path = Path(folder) / name
    try:
        found = sha256_of(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check its rights") from None
    if found is None or found != entry.sha256.get(name, found):
        state = "is missing" if found is None else "differs from the manifest's SHA-256"
        raise CheckError(f"{path}: {state}; run `hardcover generate` again to restore it")
    return path


def read_file(folder: str | os.PathLike[str], entry: Entry, format: str) -> Covering:
    """Read one of an entry's READABLE files: as a minimum cover, or with the k that it states."""
    name = entry.files[format]
    path = checked_path(folder, entry, name)
    limit = _NO_LIMIT if name in entry.sha256 else DEFAULT_LIMIT
    instance = read(path, format, limit=limit).instance
    if not isinstance(instance, Covering):
        raise CheckError(f"{path}: holds no {entry.problem} instance; generate it again")
    if entry.problem not in MINIMUM_TARGETS:
        return instance
    if isinstance(instance, Graph):
        return DominatingSet(instance.n, instance.edges)
    return SetCover.from_cover(instance)


def load_instance(folder: str | os.PathLike[str], entry: Entry) -> Covering:
    """Load one instance of a generated folder.

    Parameters
    ----------
    folder : str or path
        What `generate` wrote.
    entry : Entry
        One of the `instances` of the folder's manifest.

    Returns
    -------
    MaxCover, PartialDS, SetCover or DominatingSet
        The instance, read from a file, or rebuilt from its recipe if only models were written.

    Raises
    ------
    CheckError
        If the file is missing, or differs from the manifest's checksum.
    InputError
        If the file cannot be read, or the entry has neither a readable file nor a recipe.
    """
    for format in READABLE:
        if format in entry.files:
            instance = read_file(folder, entry, format)
            return instance if entry.problem in MINIMUM_TARGETS else instance.with_k(entry.k)
    return cast(Covering, rebuild(folder, entry)[1].target)


def rebuild(folder: str | os.PathLike[str], entry: Entry) -> tuple[Source, Reduced]:
    """Make an entry's source and reduction again from its recipe."""
    if entry.recipe is None:
        raise InputError(f"{folder}: the manifest has no recipe for {entry.id}; generate it again")
    given = _copy_of_source(folder, entry).instance if entry.recipe.source.file else None
    return derive(entry.recipe, given)


def source_labels(folder: str | os.PathLike[str], entry: Entry) -> Sequence[int | str] | None:
    """Return the names that a user's source file has for its vertices."""
    from_file = entry.recipe and entry.recipe.source.file
    return _copy_of_source(folder, entry).labels if from_file else None


def _copy_of_source(folder: str | os.PathLike[str], entry: Entry) -> Loaded:
    if "hc" not in entry.source_files:
        raise CheckError(f"{folder}: the copy of {entry.id}'s source is gone; generate it again")
    return read(checked_path(folder, entry, entry.source_files["hc"]), "hc")
