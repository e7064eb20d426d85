"""The table of readers, and the function that reads through it."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hardcover.formats import compact, pace
from hardcover.formats.loaded import Loaded
from hardcover.formats.source import DEFAULT_LIMIT, Source


@dataclass(frozen=True)
class Reader:
    summary: str
    parse: Callable[[Source], Loaded]


READERS: Mapping[str, Reader] = {
    "pace-hs": Reader("PACE hitting set", pace.read_hs),
    "pace-ds": Reader("PACE dominating set", pace.read_ds),
    "hc": Reader("compact and lossless", compact.read_hc),
}


def read(
    path: str | os.PathLike[str], format: str | None = None, *, limit: int = DEFAULT_LIMIT
) -> Loaded:
    source = Source.open(path, limit)
    if source.raw.startswith(compact.MAGIC):
        return compact.read_hc(source)
    return (pace.read_hs if "hs" in source.header("c")[0] else pace.read_ds)(source)
