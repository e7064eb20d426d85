"""Keep two runs out of one folder."""

import fcntl
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hardcover.problems import InputError

_PART = re.compile(r"\.(.+)\.[0-9a-f]{12}\.part")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder and hold it. The system lets go when the process ends, however it does."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be used as a folder ({error.strerror}); choose another with -o"
        ) from None
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{folder}: another run is writing here; wait for it, or choose another folder "
                "with -o"
            ) from None
        yield
    finally:
        os.close(handle)


def remove_leftovers(folder: Path, ours: Callable[[str], bool]) -> None:
    """Delete the temporary files that a killed run left for names that are `ours`."""
    for path in folder.iterdir():
        if (match := _PART.fullmatch(path.name)) and ours(match[1]):
            path.unlink(missing_ok=True)
