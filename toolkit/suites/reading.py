"""Load the instances of a generated folder, and rebuild their reductions."""

import os
from collections.abc import Sequence
from pathlib import Path

from hardcover.formats import DEFAULT_LIMIT, Loaded, read
from hardcover.generators import Source
from hardcover.problems import CheckError, InputError, MaxCover, PartialDS
from hardcover.reductions import Reduced
from hardcover.suites.build_instance import derive
from hardcover.suites.folder import sha256_of
from hardcover.suites.manifest import Entry

# The formats that read back as the instance, with ids unchanged, and their readers.
READABLE = {"hc": "hc", "hgr": "pace-hs", "gr": "pace-ds", "scp": "orlib-scp", "dimacs": "dimacs"}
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


def read_file(folder: str | os.PathLike[str], entry: Entry, format: str) -> MaxCover | PartialDS:
    """Read one of an entry's READABLE files, with the k that the file states."""
    name = entry.files[format]
    path = checked_path(folder, entry, name)
    limit = _NO_LIMIT if name in entry.sha256 else DEFAULT_LIMIT
    instance = read(path, READABLE[format], limit=limit).instance
    if not isinstance(instance, MaxCover | PartialDS):
        raise CheckError(f"{path}: holds no {entry.problem} instance; generate it again")
    return instance


def load_instance(folder: str | os.PathLike[str], entry: Entry) -> MaxCover | PartialDS:
    """Return an entry's instance: from a file, or rebuilt if only models were written."""
    native = ["hc", "hgr", "scp"] if entry.problem == "max-cover" else ["hc", "gr", "dimacs"]
    for format in *native, *READABLE:
        if format in entry.files:
            return read_file(folder, entry, format).with_k(entry.k)
    instance = rebuild(folder, entry)[1].target
    assert isinstance(instance, MaxCover | PartialDS)
    return instance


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
