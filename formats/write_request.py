"""What a writer is given: an instance in the form it needs, and safe comment lines."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hardcover.formats.loaded import Label
from hardcover.problems import Clique, InputError, Instance, MaxCover, PartialDS, PartiteClique

# Comments that the readers act upon; a caller's remark must not pass for one.
_DIRECTIVE = re.compile(r"\s*((k|empty)[\s=:]+\d+\s*$|vertex\s|vertices\s+(1\.\.|listed))", re.I)
_WIDTH = 240  # Some MPS and LP readers have a line buffer of 255 bytes.


@dataclass(frozen=True)
class WriteRequest:
    """One call of a writer. `labels` is None where they are just 1..n."""

    instance: Instance
    format: str
    comments: Sequence[str] = ()
    threshold: int | None = None
    labels: Sequence[Label] | None = None

    @property
    def k(self) -> int:
        return int(getattr(self.instance, "k", 0))

    def cover(self) -> MaxCover:
        """Return the instance as a set system."""
        if isinstance(self.instance, PartialDS):
            return self.instance.to_cover()
        assert isinstance(self.instance, MaxCover)
        return self.instance

    def model(self) -> MaxCover:
        """Return the set system for a solver's model, with identical elements merged."""
        if self.k == 0:
            raise InputError(f"the {self.format} format needs k; give it with -k")
        cover = self.cover()
        if cover.n == 0:
            raise InputError(f"the {self.format} format needs at least one set; write hgr or hc")
        return cover.merged()

    def graph(self) -> PartialDS | Clique:
        """Return the instance as a plain graph."""
        graph = self.instance
        if isinstance(graph, PartiteClique):
            graph = graph.to_plain()
        assert isinstance(graph, PartialDS | Clique)
        if graph.edges.shape[1] != 2:
            raise InputError(f"the {self.format} format cannot hold a hypergraph; write txt or hc")
        return graph

    def remarks(self) -> Iterator[str]:
        """Yield the caller's comments as printable single lines."""
        for comment in self.comments:
            for line in str(comment).splitlines():
                line = "".join(c if c.isprintable() else " " for c in line).rstrip()
                yield f"note: {line}" if _DIRECTIVE.match(line) else line

    def preamble(
        self, mark: str, *extra: str, labels: bool = True, k: bool = True
    ) -> Iterator[bytes]:
        """Yield comment lines: k, the caller's, the writer's `extra`, and the labels."""
        if k and self.k:
            yield f"{mark} k {self.k}\n".encode()
        for line in (*self.remarks(), *extra):
            yield from self._comment(mark, line)
        if labels:
            for number, label in enumerate(self.labels or (), 1):
                yield from self._comment(mark, f"label {number} {json.dumps(label)}")

    def _comment(self, mark: str, line: str) -> Iterator[bytes]:
        step = _WIDTH if line.isascii() else _WIDTH // 4
        if self.format not in ("lp", "mps"):
            step = len(line) + 1
        for start in range(0, len(line) or 1, step):
            yield f"{mark} {line[start : start + step]}".rstrip().encode() + b"\n"
