"""Keep two runs out of one folder."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hardcover.problems import InputError

LOCK = ".hardcover-lock"
_PART = re.compile(r"\.(.+)\.[0-9a-f]{12}\.part")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder and hold it. The system lets go when the process ends, however it does."""
    # Where the system has no locks, filelock warns and lets the file's presence stand for one.
    with warnings.catch_warnings(action="ignore"):
        import filelock

    lock = filelock.FileLock(folder / LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(
            f"{folder}: another run is writing here; wait for it, or choose another folder with -o"
        ) from None
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be used as a folder ({error.strerror}); choose another with -o"
        ) from None
    try:
        yield
    finally:
        if isinstance(lock, filelock.UnixFileLock):
            # The other kinds remove their file. A run that has just opened this one sees it go.
            with suppress(OSError):
                (folder / LOCK).unlink()
        lock.release()


def remove_leftovers(folder: Path, ours: Callable[[str], bool]) -> None:
    """Delete the temporary files that a killed run left for names that are `ours`."""
    for path in folder.iterdir():
        if (match := _PART.fullmatch(path.name)) and ours(match[1]):
            path.unlink(missing_ok=True)
