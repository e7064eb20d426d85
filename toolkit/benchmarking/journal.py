"""A report folder: the journal of its runs, and which of its files may be replaced.

Each finished run adds a line to the journal, under a key that hashes the instance, the solver
and the limits. A report file's SHA-256 is noted before the file appears. So a benchmark that is
stopped at any point can go on, and a file that someone else wrote or edited is never lost.
"""

import hashlib
import json
import os
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hardcover.benchmarking.records import Run
from hardcover.formats import atomic_writer
from hardcover.problems import InputError
from hardcover.suites.folder import sha256_of
from hardcover.suites.locking import remove_leftovers

NAME = "journal.jsonl"
_HEADER = {"hardcover_bench": 1}
_REPORT_FILE = re.compile(
    r"results\.(csv|json)|summary\.(csv|tex)|report\.html|(cactus|gaps|scaling-\d+)\.(pdf|svg|png)"
)
_FIX = "choose another folder with -o, or replace it with --force"


class Journal:
    """Open it under `locked`. `done` holds the runs of this benchmark that need no repeating."""

    def __init__(self, folder: Path, keys: Collection[str], force: bool) -> None:
        self._folder, self._force = folder, force
        self.done: dict[str, Run] = {}
        self._digests: set[tuple[str, str]] = set()
        finished = self._read()
        if any(key not in keys for key in self.done):
            if not force:
                names = ", ".join({run.solver: 0 for k, run in self.done.items() if k not in keys})
                raise InputError(
                    f"{folder}: holds runs of {names} that this command would not repeat; to add "
                    "to them, ask for them again, with unchanged programs, limits and instances; "
                    f"or {_FIX}"
                )
            self.done = {}
        elif force and finished:
            # Only a finished benchmark starts afresh: repeating a forced command must resume it.
            self.done = {}
        stale = self._replaceable()
        remove_leftovers(folder, lambda name: name == NAME or bool(_REPORT_FILE.fullmatch(name)))
        if force:
            # An old report must not outlive the runs that it describes.
            if (folder / NAME).is_symlink():
                stale.append(NAME)
            for name in stale:
                (folder / name).unlink()
        runs = ({"key": key, "run": run.model_dump()} for key, run in self.done.items())
        with atomic_writer(folder / NAME) as file:
            file.write(_line(_HEADER) + _line({"files": sorted(self._digests)}))
            file.writelines(map(_line, runs))

    def _read(self) -> bool:
        """Take over what earlier benchmarks noted, and say whether the last one finished."""
        path, finished = self._folder / NAME, False
        if not os.path.lexists(path):
            return False
        header, *lines = (path.read_bytes() if path.is_file() else b"").splitlines(True) or [b""]
        if header != _line(_HEADER):
            if self._force and not path.is_dir():
                path.unlink()
                return False
            raise self._in_the_way(NAME)
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):  # The last line may be cut short.
                note = json.loads(line)
                finished = "finished" in note
                if "files" in note:
                    self._digests |= {(name, digest) for name, digest in note["files"]}
                elif not finished:
                    self.done[note["key"]] = Run.model_validate(note["run"])
        return finished

    def _replaceable(self) -> list[str]:
        """Return the report files that are there, or refuse if one is not as bench left it."""
        names = sorted(filter(_REPORT_FILE.fullmatch, os.listdir(self._folder)))
        for name in names:
            path = self._folder / name
            ours = not path.is_symlink() and (name, sha256_of(path)) in self._digests
            if path.is_dir() or not (ours or self._force):
                raise self._in_the_way(name)
        return names

    def _in_the_way(self, name: str) -> InputError:
        fix = "choose another folder with -o" if (self._folder / name).is_dir() else _FIX
        return InputError(
            f"{self._folder / name}: exists, and bench did not write it so; move it, {fix}"
        )

    def _note(self, note: Mapping[str, Any], durable: bool = True) -> None:
        with (self._folder / NAME).open("ab") as file:
            file.write(_line(note))
            if durable:
                file.flush()
                os.fsync(file.fileno())

    def record(self, key: str, run: Run) -> None:
        """Note a finished run. One that took its time is made to survive a power cut."""
        self._note({"key": key, "run": run.model_dump()}, durable=(run.seconds or 0) > 1)
        self.done[key] = run

    def finish(self, files: Mapping[str, bytes]) -> None:
        """Put the report's files in the place of any earlier ones."""
        for name in self._replaceable():
            if name not in files or (self._folder / name).is_symlink():
                (self._folder / name).unlink()
        self._note({"files": [(n, hashlib.sha256(data).hexdigest()) for n, data in files.items()]})
        for name, data in files.items():
            with atomic_writer(self._folder / name) as file:
                file.write(data)
        self._note({"finished": True})


def _line(note: Mapping[str, Any]) -> bytes:
    return f"{json.dumps(note)}\n".encode()
