"""Check the files of one manifest entry: against the manifest, and against their recipe."""

from collections.abc import Iterator
from pathlib import Path

from hardcover.formats import WRITERS, write_stream
from hardcover.generators import Certificate, Source
from hardcover.problems import Instance, MaxCover, PartialDS
from hardcover.reductions import Reduced
from hardcover.suites.manifest import Entry
from hardcover.suites.reading import (
    READABLE,
    checked_path,
    load_instance,
    read_file,
    rebuild,
)
from hardcover.suites.write_instance import Hashing, provenance
from hardcover.verification.end_to_end import Effort, check_chain, check_solvers
from hardcover.verification.results import Check, Finding, attempt, require


def check_entry(folder: Path, entry: Entry, effort: Effort) -> Iterator[Check]:
    """Yield the checks of one instance. Solvers get it as read from disk."""
    checks = [attempt("files", "SHA-256", _checksums, folder, entry)]
    if checks[0].status != "failed":
        readable = [format for format in entry.files if format in READABLE]
        checks += [attempt("files", f"{x} reads back", _reads, folder, entry, x) for x in readable]
    yield from checks
    if any(check.status == "failed" for check in checks):
        yield Check("target", "auto", "skipped", "skipped", "the files are damaged")
        return
    rebuilt: list[tuple[Source, Reduced]] = []
    yield (check := attempt("files", "match the recipe", _matches, folder, entry, rebuilt))
    reduced = None
    if check.status == "passed":
        source, reduced = rebuilt[0]
        yield (check := attempt("key", "maps from the source", _key, entry, source, reduced))
        if check.status == "passed" and entry.source_value is not None:
            yield attempt("key", "certificate", _certificate, entry, source.instance)
            yield from check_chain(reduced, tuple(x - 1 for x in entry.source_witness or ()))
            yield from check_solvers("source", source.instance, entry.source_value, effort)
    if reduced or readable:
        yield from check_solvers(
            "target", load_instance(folder, entry), entry.optimum, effort, reduced
        )


def _checksums(folder: Path, entry: Entry) -> Finding:
    require(entry.files, "the manifest lists no file")
    for name in entry.paths():
        checked_path(folder, entry, name)
        require(name in entry.sha256, f"the manifest has no SHA-256 for {name}")
    return "exhaustive", f"{len(entry.paths())} files"


def _reads(folder: Path, entry: Entry, format: str) -> Finding:
    instance, name = read_file(folder, entry, format), entry.files[format]
    # An OR-Library file has no room for comments.
    stated = entry.k if format == "scp" else instance.k
    require(stated == entry.k, f"{name} states k = {stated}, but the manifest {entry.k}")
    shape = instance.shape()
    if shape.problem == entry.problem:
        require(
            shape.sizes == entry.sizes, f"{name} has the sizes {shape.sizes}, not {entry.sizes}"
        )
    value = instance.with_k(entry.k).score(x - 1 for x in entry.witness)
    require(value == entry.optimum, f"the witness scores {value} on {name}, not {entry.optimum}")
    return "exhaustive", f"the witness scores {value}"


def _matches(folder: Path, entry: Entry, rebuilt: list[tuple[Source, Reduced]]) -> Finding:
    if entry.recipe is None:
        return "skipped", "the manifest has no recipe"
    require(entry.recipe.id == entry.id, f"the recipe is that of {entry.recipe.id}")
    source, reduced = rebuild(folder, entry)
    target = reduced.target
    for format, name in entry.files.items():
        if format in READABLE:
            same = _canonical(read_file(folder, entry, format)) == _canonical(target)
        elif format in WRITERS:
            stream, comments = Hashing(), provenance(entry.recipe, reduced)
            threshold = entry.threshold if format == "cnf" else None
            write_stream(target, stream.io, format, comments=comments, threshold=threshold)
            same = stream.hexdigest() == entry.sha256[name]
        else:
            return "skipped", f"this release does not know the format {format}"
        require(same, f"{name} is not the instance that its recipe gives")
    rebuilt.append((source, reduced))
    return "exhaustive", "rebuilt and compared"


def _canonical(instance: Instance) -> MaxCover:
    cover = instance.to_cover() if isinstance(instance, PartialDS) else instance
    assert isinstance(cover, MaxCover)
    return cover.with_k(0).merged()


def _key(entry: Entry, source: Source, reduced: Reduced) -> Finding:
    shape, mapped = reduced.target.shape(), reduced.value_map
    value = source.instance.score(x - 1 for x in entry.source_witness or ())
    for field, stated, actual in (
        ("problem", entry.problem, shape.problem),
        ("k", entry.k, shape.k),
        ("sizes", entry.sizes, shape.sizes),
        ("value_map", entry.value_map, mapped),
        ("source_value", entry.source_value, value),
        ("optimum", entry.optimum, mapped(value)),
        ("optimum", entry.optimum, reduced.target.score(x - 1 for x in entry.witness)),
        ("threshold", entry.threshold, mapped(value if source.perfect is None else source.perfect)),
    ):
        require(stated == actual, f"the manifest's {field} is {stated}, but should be {actual}")
    return "exhaustive", f"{value} maps to {entry.optimum}"


def _certificate(entry: Entry, source: Instance) -> Finding:
    if not entry.certificate or entry.certificate.get("kind") == "solved":
        return "skipped", "a random source has none; the source solvers stand in for it"
    bound = Certificate.from_json(entry.certificate).check(source)
    require(bound == entry.source_value, f"it proves {bound}, not {entry.source_value}")
    return "certified", f"no tuple is better than {bound}"
