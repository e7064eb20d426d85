"""What `check_reduction` returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from hardcover.problems import Instance
from hardcover.verification.results import Check

Ranges = Mapping[str, tuple[int, int]]

_LONGEST_CODE = 4000


@dataclass(frozen=True)
class Counterexample:
    """A source on which a claim fails.

    Parameters
    ----------
    source : Instance
        The source, shrunk.
    check : Check
        The step (`lemma`) and the `claim` that fail, and what went wrong (`detail`).
    """

    source: Instance
    check: Check

    @property
    def code(self) -> str:
        """Python that builds the source again."""
        return self.source.as_code()

    def __str__(self) -> str:
        check, code = self.check, self.code
        if len(code) > _LONGEST_CODE:
            code = f"<{self.source.shape()}>, which is too long to show; see counterexample.code"
        return f"{check.lemma}: '{check.claim}' fails on\n  {code}\n{check.detail}"


@dataclass(frozen=True, repr=False)
class ReductionReport:
    """A counterexample, or else what was covered. It is true if it is `ok`.

    Parameters
    ----------
    counterexample : Counterexample or None
        The first failure.
    answers : mapping
        Counts the sources: "YES", "NO", "refused", and "other" for those that ask no such question
        or were not solved.
    coverage : mapping
        For each step and claim, how often each method checked it, or it was "skipped".
    refusal : str or None
        The reason given for the first source that was refused.
    sizes : mapping
        For each size of a source, such as "coordinates", the least and the largest value checked.
    solved_sizes : mapping
        The same for the sources whose optimum was compared with the target's, and that "optimum".
    doubt : str or None
        Why the run shows too little to be `ok`, although nothing failed.
    notes : tuple of str
        The limits that the run met.
    """

    counterexample: Counterexample | None
    answers: Mapping[str, int]
    coverage: Mapping[tuple[str, str], Mapping[str, int]]
    refusal: str | None = None
    sizes: Ranges = field(default_factory=dict)
    solved_sizes: Ranges = field(default_factory=dict)
    doubt: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether nothing failed, and optima were really compared."""
        return self.counterexample is None and self.doubt is None

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        if self.counterexample:
            return str(self.counterexample)
        if not self.coverage:
            verdict = "nothing was checked on"
        else:
            verdict = "too little was checked on" if self.doubt else "no counterexample among"
        lines = [f"{verdict} the sources: {_counts(self.answers) or 'none'}"]
        if self.refusal:
            lines.append(f"  the first refusal: {self.refusal}")
        lines += [f"  {a}: {b}: {_counts(counts)}" for (a, b), counts in self.coverage.items()]
        if self.sizes:
            lines.append(_ranges("sizes checked", self.sizes))
        if self.solved_sizes:
            lines.append(_ranges("sizes solved", self.solved_sizes))
        lines += self.notes
        if self.doubt:
            lines.append(f"not ok: {self.doubt}")
        return "\n".join(lines)


@dataclass
class Tally:
    """A report in the making."""

    answers: Counter[str] = field(default_factory=Counter)
    coverage: dict[tuple[str, str], Counter[str]] = field(default_factory=dict)
    refusal: str | None = None
    sizes: dict[str, tuple[int, int]] = field(default_factory=dict)
    solved_sizes: dict[str, tuple[int, int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def count(self, check: Check) -> None:
        self.coverage.setdefault((check.lemma, check.claim), Counter())[check.method] += 1

    def measure(self, source: Instance, optimum: float | None) -> None:
        """Note a source's sizes. `optimum` is given if it was compared with the target's."""
        shape = source.shape()
        sizes = dict(shape.rows())
        if shape.parts:
            sizes["largest part"] = max(shape.parts)
        _widen(self.sizes, sizes)
        if optimum is not None:
            _widen(self.solved_sizes, sizes)
            if isinstance(optimum, int):
                _widen(self.solved_sizes, {"optimum": optimum})

    def report(self, counterexample: Counterexample | None, doubt: str | None) -> ReductionReport:
        sizes = self.sizes, self.solved_sizes
        return ReductionReport(
            counterexample, self.answers, self.coverage, self.refusal, *sizes, doubt, (*self.notes,)
        )


def _widen(ranges: dict[str, tuple[int, int]], sizes: Mapping[str, int]) -> None:
    for name, size in sizes.items():
        low, high = ranges.get(name, (size, size))
        ranges[name] = min(low, size), max(high, size)


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {key}" for key, count in sorted(counts.items()))


def _ranges(title: str, ranges: Ranges) -> str:
    lines = [f"{title}:"]
    for name, (low, high) in ranges.items():
        size = f"{name} {low}," if low == high else f"{name} {low} to {high},"
        if len(lines[-1]) + len(size) >= 80:
            lines.append(" ")
        lines[-1] += f" {size}"
    return "\n".join(lines).removesuffix(",")
