"""An upper bound and the lower bounds beside it, as data, text and HTML."""

import math
import textwrap
from dataclasses import asdict, dataclass
from html import escape
from typing import Any

from hardcover.bounds.parameters import TOLERANCE, Parameters, power


@dataclass(frozen=True)
class Term:
    """One summand of the running time, which comes to n^exponent."""

    name: str
    formula: str
    exponent: float


@dataclass(frozen=True)
class LowerBound:
    """Time n^exponent is needed, unless the hypothesis fails.

    The proof starts from (k, h)-OV with h = `arity`. The name `guards` marks the one proof that
    uses another construction, for m·n^(k−2).
    """

    name: str
    hypothesis: str
    formula: str
    exponent: float
    arity: int


@dataclass(frozen=True)
class Bounds:
    """The running time is the sum of `terms`, up to `factor`; `solver` attains it.

    `by` says which theorem speaks: "sets" for Max k-Cover, and "degree" or "edges" for Partial
    k-Dominating Set. The first term is always the size of the input.
    """

    parameters: Parameters
    by: str
    terms: tuple[Term, ...]
    factor: str
    solver: str
    reason: str
    lower: tuple[LowerBound, ...]
    notes: tuple[str, ...] = ()

    @property
    def problem(self) -> str:
        return "max-cover" if self.by == "sets" else "partial-ds"

    @property
    def exponent(self) -> float:
        """The exponent of n in the upper bound."""
        return max(term.exponent for term in self.terms)

    @property
    def dominant(self) -> tuple[str, ...]:
        """The names of the largest terms: one, unless they tie."""
        return tuple(term.name for term in self.terms if self._meets(term.exponent))

    @property
    def strongest(self) -> LowerBound:
        """The highest lower bound; of equal ones, the first."""
        top = max(bound.exponent for bound in self.lower)
        return next(bound for bound in self.lower if bound.exponent >= top - TOLERANCE)

    @property
    def tight_under(self) -> tuple[str, ...]:
        """The names of the lower bounds that meet the upper bound."""
        return tuple(bound.name for bound in self.lower if self._meets(bound.exponent))

    @property
    def tight(self) -> bool:
        """Whether a lower bound, or the mere size of the input, meets the upper bound."""
        return bool(self.tight_under) or "input" in self.dominant

    def to_dict(self) -> dict[str, Any]:
        """Return what `hardcover bounds --json` prints, less the config."""
        return {
            "problem": self.problem,
            **asdict(self),
            "exponent": self.exponent,
            "dominant": self.dominant,
            "tight": self.tight,
            "tight_under": self.tight_under,
        }

    def __str__(self) -> str:
        sections = self._sections()
        widths = [max(len(row[i]) for _, rows in sections for row in rows) for i in range(4)]
        lines = [self._title(), str(self.parameters)]
        for heading, rows in sections:
            lines += ["", heading]
            lines += [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
        lines.append("")
        for label, text in self._remarks():
            lines += textwrap.wrap(
                text, 96, initial_indent=f"{label:<11}", subsequent_indent=" " * 11
            )
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        def cell(text: str, tag: str = "td", span: int = 1) -> str:
            return f'<{tag} colspan="{span}" style="text-align:left">{escape(text)}</{tag}>'

        lines = []
        for heading, rows in self._sections():
            lines += [cell(heading, "th", 4), *("".join(map(cell, row)) for row in rows)]
        lines += [cell(label, "th") + cell(text, span=3) for label, text in self._remarks()]
        caption = f"{escape(self._title())}<br>{escape(str(self.parameters))}"
        body = "".join(f"<tr>{line}</tr>" for line in lines)
        return f"<table><caption>{caption}</caption>{body}</table>"

    def _meets(self, exponent: float) -> bool:
        return exponent >= self.exponent - TOLERANCE * max(self.exponent, 1)

    def _title(self) -> str:
        if self.by == "sets":
            return "Max k-Cover"
        return (
            f"Partial k-Dominating Set, by {'maximum degree' if self.by == 'degree' else 'edges'}"
        )

    def _time(self, exponent: float) -> str:
        n = self.parameters.n
        return power(exponent) + (f" ≈ 10^{exponent * math.log10(n):.1f}" if n else "")

    def _sections(self) -> list[tuple[str, list[tuple[str, ...]]]]:
        def row(label: str, part: Term | LowerBound, mark: str) -> tuple[str, ...]:
            time = self._time(part.exponent)
            return label, part.formula, time, mark if self._meets(part.exponent) else ""

        return [
            (
                f"Upper bound: {self._time(self.exponent)}, up to a factor {self.factor}",
                [row(term.name, term, "dominates") for term in self.terms],
            ),
            (
                "Lower bounds, each under its hypothesis",
                [
                    row(b.hypothesis + ", guards" * (b.name == "guards"), b, "tight")
                    for b in self.lower
                ],
            ),
        ]

    def _remarks(self) -> list[tuple[str, str]]:
        notes = [("Note", note) for note in self.notes]
        return [
            ("Verdict", self._verdict()),
            ("Algorithm", f"{self.solver}: {self.reason}"),
            *notes,
        ]

    def _verdict(self) -> str:
        if "input" in self.dominant:
            return "Tight without a hypothesis: no term exceeds the size of the input."
        if not self.tight:
            return f"Open between {power(self.strongest.exponent)} and {power(self.exponent)}."
        names = dict.fromkeys(b.hypothesis for b in self.lower if b.name in self.tight_under)
        saving = self.parameters.k - self.exponent
        exhaustive = f"Exhaustive search, n^{self.parameters.k},"
        return f"Tight up to that factor, under the {' or the '.join(names)} hypothesis. " + (
            f"{exhaustive} is slower by {power(saving)}."
            if saving > TOLERANCE
            else f"{exhaustive} cannot be beaten."
        )
