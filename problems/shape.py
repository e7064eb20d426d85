"""The sizes of an instance, apart from its content."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape


@dataclass(frozen=True)
class Shape:
    """The measured sizes of an instance, or upper bounds on those of one not yet built.

    `sizes` holds the public counts. The other fields are what predictions need besides:
    `parts` are the part sizes; `load` is the most coordinates (or missing edges) on one
    h-subset of parts; `product` bounds the product of h vectors; `regularity[r - 1]` is the
    constant r-wise product, or None; `stored` counts the array entries held in memory.
    """

    problem: str
    k: int
    sizes: Mapping[str, int] = field(default_factory=dict)
    h: int = 0
    parts: tuple[int, ...] = ()
    load: int = 0
    product: int = 0
    regularity: tuple[int | None, ...] = ()
    stored: int = 0

    def rows(self) -> list[tuple[str, int]]:
        """Return k, h where there is one, and the sizes."""
        return [("k", self.k), *([("h", self.h)] if self.h else []), *self.sizes.items()]

    def __str__(self) -> str:
        return f"{self.problem}: " + ", ".join(f"{name}={value}" for name, value in self.rows())

    def html(self) -> str:
        """Return a table for notebooks."""
        rows = "".join(
            f"<tr><th>{escape(name.replace('_', ' '))}</th><td>{value:,}</td></tr>"
            for name, value in self.rows()
        )
        return f"<table><caption>{escape(self.problem)}</caption>{rows}</table>"
