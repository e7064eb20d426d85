"""Make one instance's files and its manifest entry. This is what runs on a worker."""

import hashlib
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import IO, cast

from hardcover.config.recipes import Recipe, Task
from hardcover.formats import WRITERS, write_stream
from hardcover.reductions import Reduced
from hardcover.suites.build_instance import SOURCE_SOLVER, build
from hardcover.suites.manifest import Entry

Opener = Callable[[str], AbstractContextManager[IO[bytes]]]


def file_names(task: Task) -> tuple[dict[str, str], dict[str, str]]:
    """Return the names of the target's files and of the source's, by format."""
    stem = task.recipe.id
    return (
        {name: stem + WRITERS[name].extension for name in task.formats},
        {name: f"{stem}.source{WRITERS[name].extension}" for name in task.source_formats},
    )


def provenance(recipe: Recipe, reduced: Reduced) -> list[str]:
    """Return a file's comments. They leave out the seed, the mode, the density and all names."""
    target = recipe.target
    lines = [
        f"Hardcover {target.problem} instance {recipe.id}",
        f"from {recipe.source.summary()}",
        "by " + ", ".join(step.name for step in reduced.steps),
    ]
    if target.has_groups:
        lines.append(f"with groups {target.groups}, pack {target.pack}, {target.penalty} penalty")
    return lines


def write_target(
    recipe: Recipe, reduced: Reduced, threshold: int | None, format: str, file: IO[bytes] | None
) -> str:
    """Write the target, or without a file only go through its bytes. Return their SHA-256."""
    stream, comments = _Hashing(file), provenance(recipe, reduced)
    threshold = threshold if format == "cnf" else None
    write_stream(reduced.target, stream.io, format, comments=comments, threshold=threshold)
    return stream.hexdigest()


def write_source(
    recipe: Recipe,
    reduced: Reduced,
    labels: Sequence[int | str] | None,
    format: str,
    file: IO[bytes] | None,
) -> str:
    """The same for the source."""
    stream, comments = _Hashing(file), [f"the source of {provenance(recipe, reduced)[0]}"]
    write_stream(reduced.source, stream.io, format, comments=comments, labels=labels)
    return stream.hexdigest()


def make(task: Task, opener: Opener) -> Entry:
    """Build the instance, and stream its files to what `opener` gives for each name."""
    compiled = build(task)
    recipe, source, reduced = task.recipe, compiled.source, compiled.reduced
    files, source_files = file_names(task)
    digests = {}
    for format, name in files.items():
        with opener(name) as file:
            digests[name] = write_target(recipe, reduced, compiled.threshold, format, file)
    for format, name in source_files.items():
        with opener(name) as file:
            digests[name] = write_source(recipe, reduced, task.labels, format, file)
    solved = {"kind": "solved", "solver": SOURCE_SOLVER}
    return Entry(
        id=recipe.id,
        problem=recipe.target.problem,
        k=recipe.k,
        optimum=compiled.optimum,
        witness=[item + 1 for item in compiled.witness],
        source_value=source.optimum,
        files=files,
        sha256=digests,
        family=task.family,
        sizes=dict(reduced.target.shape().sizes),
        threshold=compiled.threshold,
        value_map=reduced.value_map,
        steps=[step.name for step in reduced.steps],
        source_witness=[item + 1 for item in source.witness or ()],
        source_files=source_files,
        density=source.density,
        certificate=source.certificate.to_json() if source.certificate else solved,
        recipe=recipe,
        notes=[*task.notes, *source.notes],
        source_witness_labels=source.instance.in_file_ids(source.witness or (), task.labels),
        work=recipe.source.work(),
    )


def make_in_memory(tasks: Sequence[Task]) -> list[tuple[str, dict[str, bytes]]]:
    """Return each entry as JSON, with its files: a worker need not see the output folder."""
    results = []
    contents: dict[str, bytes] = {}

    @contextmanager
    def opener(name: str) -> Iterator[IO[bytes]]:
        with io.BytesIO() as buffer:
            yield buffer
            contents[name] = buffer.getvalue()

    for task in tasks:
        results.append((make(task, opener).model_dump_json(), contents))
        contents = {}
    return results


class _Hashing:
    """Takes the SHA-256 of what is written, and passes it on if there is a file."""

    def __init__(self, file: IO[bytes] | None) -> None:
        self._file, self._hash = file, hashlib.sha256()

    @property
    def io(self) -> IO[bytes]:
        """This object, typed as the stream that writers ask for; they only call `write`."""
        return cast(IO[bytes], self)

    def write(self, data: bytes) -> int:
        self._hash.update(data)
        return self._file.write(data) if self._file else len(data)

    def hexdigest(self) -> str:
        return self._hash.hexdigest()
