"""What a writer is given: an instance in the form it needs, and safe comment lines."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

from hardcover.formats.loaded import Label
from hardcover.problems import InputError, Instance, MaxCover, MinimumCover, PartiteClique
from hardcover.problems.cover import Covering
from hardcover.problems.graphs import Graph

# Comments that the readers act upon; a caller's remark must not pass for one.
_DIRECTIVE = re.compile(
    r"\s*((k|empty)[\s=:]+\d+\s*$|vertex\s|vertices\s+(1\.\.|listed)"
    r"|problem\s+(set-cover|dominating-set)\s*$)",
    re.I,
)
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

    @property
    def minimum(self) -> bool:
        """Whether the task is to cover everything with the fewest sets or vertices."""
        return isinstance(self.instance, MinimumCover)

    def cover(self) -> MaxCover:
        """Return the instance as a set system."""
        return cast(Covering, self.instance).to_cover()

    def model(self) -> MaxCover:
        """Return the set system for a solver's model, with identical elements merged."""
        if self.k == 0 and not self.minimum:
            raise InputError(f"the {self.format} format needs k; give it with -k")
        cover = self.cover()
        if cover.n == 0:
            raise InputError(f"the {self.format} format needs at least one set; write hgr or hc")
        return cover.merged()

    def graph(self) -> Graph:
        """Return the instance as a plain graph."""
        instance = self.instance
        graph = (
            instance.to_plain() if isinstance(instance, PartiteClique) else cast(Graph, instance)
        )
        if graph.edges.shape[1] != 2:
            raise InputError(f"the {self.format} format cannot hold a hypergraph; write txt or hc")
        return graph

    def question(self, problem: str = "") -> list[str]:
        """Return the comment, if any, that tells a reader what is asked: k, or a minimum cover.

        `problem` is the minimum problem that the file holds, if that is not the instance's own.
        """
        if self.minimum:
            return [f"problem {problem or self.instance.shape().problem}"]
        return [f"k {self.k}"] if self.k else []

    def remarks(self) -> Iterator[str]:
        """Yield the caller's comments as printable single lines."""
        for comment in self.comments:
            for line in str(comment).splitlines():
                line = "".join(c if c.isprintable() else " " for c in line).rstrip()
                yield f"note: {line}" if _DIRECTIVE.match(line) else line

    def preamble(
        self, mark: str, *extra: str, labels: bool = True, k: bool = True, problem: str = ""
    ) -> Iterator[bytes]:
        """Yield comment lines: the question, the caller's, the writer's `extra`, the labels."""
        for line in (*(self.question(problem) if k else ()), *self.remarks(), *extra):
            yield from self._comment(mark, line)
        if labels:
            for number, label in enumerate(self.labels or (), 1):
                yield from self._comment(mark, f"label {number} {json.dumps(label)}")

    def _comment(self, mark: str, line: str) -> Iterator[bytes]:
        step = _WIDTH if line.isascii() else _WIDTH // 4
        if self.format not in ("lp", "mps", "mps-min"):
            step = len(line) + 1
        for start in range(0, len(line) or 1, step):
            yield f"{mark} {line[start : start + step]}".rstrip().encode() + b"\n"
