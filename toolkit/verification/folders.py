"""Check the files of one manifest entry: against the manifest, and against their recipe."""

from collections.abc import Iterator
from pathlib import Path
from typing import cast

from hardcover.formats import WRITERS
from hardcover.generators import Certificate, Source
from hardcover.problems import CheckError, Instance, MaxCover
from hardcover.problems.base import Witness
from hardcover.problems.cover import Covering
from hardcover.reductions import Reduced
from hardcover.suites import manifest
from hardcover.suites.build_instance import yes_value
from hardcover.suites.manifest import Entry
from hardcover.suites.reading import (
    READABLE,
    checked_path,
    load_instance,
    read_file,
    rebuild,
    source_labels,
)
from hardcover.suites.write_instance import write_source, write_target
from hardcover.verification.chain import check_chain
from hardcover.verification.end_to_end import Effort, check_source, check_target
from hardcover.verification.results import Check, Finding, attempt, require


def read_entries(folder: Path) -> list[Entry]:
    """Return the manifest's instances. A damaged manifest is a failed check, not bad input."""
    try:
        entries = manifest.read_manifest(folder).instances
    except manifest.DamagedManifest as error:
        raise CheckError(str(error)) from None
    if not entries or len({entry.id for entry in entries}) < len(entries):
        fault = "lists an id twice" if entries else "lists no instance"
        raise CheckError(f"{folder / manifest.NAME}: {fault}; run `hardcover generate` again")
    return entries


def check_hashes(folder: Path, entry: Entry, _effort: Effort) -> Iterator[Check]:
    """Yield the check that the files are there, as they were written."""
    yield attempt("files", "SHA-256", _checksums, folder, entry)


def check_contents(folder: Path, entry: Entry, _effort: Effort) -> Iterator[Check]:
    """Yield the checks that files, key and recipe say the same."""
    for format in entry.files:
        if format in READABLE:
            yield attempt("files", f"{format} reads back", _reads, folder, entry, format)
    rebuilt: list[tuple[Source, Reduced]] = []
    yield attempt("files", "match the recipe", _matches, folder, entry, rebuilt)
    for source, reduced in rebuilt:
        yield attempt("key", "maps from the source", _key, folder, entry, source, reduced)
        if entry.certificate and entry.certificate.get("kind") != "solved":
            yield attempt("key", "certificate", _certificate, entry, source.instance)


def check_claims_and_solvers(folder: Path, entry: Entry, effort: Effort) -> Iterator[Check]:
    """Yield the checks of an instance whose files are whole. Solvers get it as read from disk."""
    reduced = None
    if entry.recipe is not None and entry.source_value is not None:
        source, reduced = rebuild(folder, entry)
        yield from check_chain(reduced, _source_witness(entry))
        certified = source.certificate is not None
        yield from check_source(source.instance, entry.source_value, certified, entry.work, effort)
    if reduced or any(format in READABLE for format in entry.files):
        target = load_instance(folder, entry)
        yield from check_target(target, entry.optimum, reduced, entry.work, effort)


def _source_witness(entry: Entry) -> Witness:
    return tuple(x - 1 for x in entry.source_witness or ())


def _checksums(folder: Path, entry: Entry) -> Finding:
    require(entry.files, "the manifest lists no file")
    for name in entry.paths():
        checked_path(folder, entry, name)
        require(name in entry.sha256, f"the manifest has no SHA-256 for {name}")
    return "exhaustive", f"{len(entry.paths())} files"


def _reads(folder: Path, entry: Entry, format: str) -> Finding:
    instance, name = read_file(folder, entry, format), entry.files[format]
    shape = instance.shape()
    if shape.has_k:
        # An OR-Library file has no room for comments.
        stated = entry.k if format == "scp" else shape.k
        require(stated == entry.k, f"{name} states k = {stated}, but the manifest {entry.k}")
        instance = instance.with_k(entry.k)
    if shape.problem == entry.problem:
        require(
            shape.sizes == entry.sizes, f"{name} has the sizes {shape.sizes}, not {entry.sizes}"
        )
    value = instance.score(x - 1 for x in entry.witness)
    require(value == entry.optimum, f"the witness scores {value} on {name}, not {entry.optimum}")
    return "exhaustive", f"the witness scores {value}"


def _matches(folder: Path, entry: Entry, rebuilt: list[tuple[Source, Reduced]]) -> Finding:
    if entry.recipe is None:
        return "skipped", "the manifest has no recipe"
    require(entry.recipe.id == entry.id, f"the recipe is that of {entry.recipe.id}")
    source, reduced = rebuild(folder, entry)
    target = cast(Covering, reduced.target)
    unknown = [format for format in (*entry.files, *entry.source_files) if format not in WRITERS]
    for format, name in entry.files.items():
        if format in unknown:
            continue
        if format in READABLE:
            same = _canonical(read_file(folder, entry, format)) == _canonical(target)
        else:
            digest = write_target(entry.recipe, reduced, entry.threshold, format, None)
            same = digest == entry.sha256[name]
        require(same, f"{name} is not the instance that its recipe gives")
    for format, name in entry.source_files.items():
        if format not in unknown:
            digest = write_source(entry.recipe, reduced, source_labels(folder, entry), format, None)
            require(digest == entry.sha256[name], f"{name} is not the source of its recipe")
    rebuilt.append((source, reduced))
    if unknown:
        return "skipped", f"this release does not know the format {unknown[0]}"
    return "exhaustive", "rebuilt and compared"


def _canonical(instance: Covering) -> MaxCover:
    return instance.to_cover().with_k(0).merged()


def _key(folder: Path, entry: Entry, source: Source, reduced: Reduced) -> Finding:
    assert entry.recipe
    shape, best = reduced.target.shape(), _source_witness(entry)
    value = source.instance.score(best)
    perfect = value if source.perfect is None else source.perfect
    fields: list[tuple[str, object, object]] = [
        ("problem", entry.problem, shape.problem),
        ("k", entry.k, entry.recipe.k),
        ("sizes", entry.sizes, shape.sizes),
        ("value_map", entry.value_map, reduced.value_map),
        ("source_value", entry.source_value, value),
        ("optimum", entry.optimum, reduced.target.score(x - 1 for x in entry.witness)),
        ("threshold", entry.threshold, yes_value(reduced, perfect)),
    ]
    # A minimum that does not follow from the source was found by a search, and is left to one.
    if (optimum := reduced.target_optimum(best)) is not None:
        fields.append(("optimum", entry.optimum, optimum))
    # Older manifests lack these two.
    if entry.work:
        fields.append(("work", entry.work, entry.recipe.source.work()))
    if entry.source_witness_labels is not None:
        labels = source.instance.in_file_ids(best, source_labels(folder, entry))
        fields.append(("source_witness_labels", entry.source_witness_labels, labels))
    for field, stated, actual in fields:
        require(stated == actual, f"the manifest's {field} is {stated}, but should be {actual}")
    require(reduced.agrees(value, entry.optimum), f"{value} cannot map to {entry.optimum}")
    return "exhaustive", f"{value} maps to {entry.optimum}"


def _certificate(entry: Entry, source: Instance) -> Finding:
    assert entry.certificate
    bound = Certificate.from_json(entry.certificate).check(source)
    require(bound == entry.source_value, f"it proves {bound}, not {entry.source_value}")
    return "certified", f"no tuple is better than {bound}"
