"""Files that appear whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def atomic_writer(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` once the block has ended well.

    Until then it is `.NAME.<random>.part` in the same folder; after any failure it is gone.

    Parameters
    ----------
    path : str or path
        The file to write. A device or a pipe, which a rename would destroy, is written directly.

    Returns
    -------
    context manager
        It gives the binary stream to write to.

    Raises
    ------
    OSError
        If the file cannot be written.
    """
    target = Path(path)
    if target.exists() and not target.is_file():
        with target.open("wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(target))
    # The name is cut so that the additions cannot push it past the file system's limit.
    name = os.fsdecode(os.fsencode(target.name)[:200])
    part = target.with_name(f".{name}.{secrets.token_hex(6)}.part")
    try:
        with part.open("xb") as stream:
            yield stream
        part.replace(target)
    finally:
        part.unlink(missing_ok=True)
