"""The one interface: a reduction, its result, and composition."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, TypeVar

from hardcover.problems import InputError, Instance, Shape
from hardcover.problems.base import Witness, picture

WitnessMap = Callable[[Sequence[int]], Witness]
T = TypeVar("T", bound=Instance)
_USAGE = "Reduced(source, target, ValueMap(scale, offset), forward, backward)"


@dataclass(frozen=True)
class ValueMap:
    """target value = offset + scale · source value.

    >>> ValueMap(-1, 10).then(ValueMap(1, 4))(3)
    11
    """

    scale: int = 1
    offset: int = 0

    def __post_init__(self) -> None:
        if self.scale == 0:
            raise InputError("a value map's scale must not be 0, or no value could be mapped back")

    def __call__(self, value: int) -> int:
        return self.offset + self.scale * value

    def inverse(self, value: int) -> int:
        """Return the source value that maps to `value`."""
        source, remainder = divmod(value - self.offset, self.scale)
        if remainder:
            raise InputError(f"no source value maps to {value} under {self}")
        return source

    def then(self, later: ValueMap) -> ValueMap:
        """Return this map followed by `later`."""
        return ValueMap(later.scale * self.scale, later(self.offset))

    def __str__(self) -> str:
        term = "v" if abs(self.scale) == 1 else f"{abs(self.scale)}·v"
        if self.offset == 0 and self.scale > 0:
            return f"v ↦ {term}"
        return f"v ↦ {self.offset} {'+' if self.scale > 0 else '−'} {term}"


@dataclass(frozen=True, eq=False, repr=False)
class Reduced:
    """A reduction applied to one instance.

    It claims that every source witness w has `target.score(forward(w)) == value_map(
    source.score(w))`, and that `backward` takes every target optimum to a source optimum.
    `backward` raises WitnessError for a witness that stands for no source witness.

    `parts`, if given, lists for each part the target's ids of its members, and claims that every
    optimum takes one from each. `details` holds the construction's constants.
    """

    source: Instance
    target: Instance
    value_map: ValueMap = field(default_factory=ValueMap)
    forward: WitnessMap = tuple
    backward: WitnessMap = tuple
    parts: tuple[Sequence[int], ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    reduction: Reduction | None = None
    composed_of: tuple[Reduced, ...] = ()

    def __post_init__(self) -> None:
        # Not an InputError, by which a reduction would merely refuse its source.
        for name, kind in ("source", Instance), ("target", Instance), ("value_map", ValueMap):
            if not isinstance(given := getattr(self, name), kind):
                raise TypeError(f"the {name} cannot be a {type(given).__name__}; write {_USAGE}")

    @property
    def name(self) -> str:
        return self.reduction.name if self.reduction else "reduction"

    @property
    def steps(self) -> tuple[Reduced, ...]:
        """The single steps, in order; a step's only step is itself."""
        return self.composed_of or (self,)

    def __repr__(self) -> str:
        return f"<{self.name}: {self.source!r} to {self.target!r}, {self.value_map}>"

    def _repr_html_(self) -> str:
        rows = [("source", self.source.shape(), "")]
        rows += [(step.name, step.target.shape(), str(step.value_map)) for step in self.steps]
        return _table(("step", "instance", "value"), rows) + picture(self)


@dataclass(frozen=True, repr=False)
class Reduction:
    """A pure function from an instance to a Reduced. `a >> b` runs a, then b.

    `predict` takes the source's Shape to upper bounds on the target's, without building it.
    `claim` and `formula` state the lemma, in words and in symbols.
    """

    name: str
    build: Callable[[Any], Reduced]
    predict: Callable[[Shape], Shape] | None = None
    claim: str = ""
    formula: str = ""
    composed_of: tuple[Reduction, ...] = ()

    @property
    def steps(self) -> tuple[Reduction, ...]:
        """The single steps, in order; a step's only step is itself."""
        return self.composed_of or (self,)

    def __call__(self, source: Instance) -> Reduced:
        reduced = self.build(source)
        if not isinstance(reduced, Reduced):
            raise TypeError(
                f"the step '{self.name}' returned a {type(reduced).__name__}; return {_USAGE}"
            )
        return replace(reduced, reduction=self)

    def __rshift__(self, later: Reduction) -> Reduction:
        return compose(self, later)

    def shapes(self, source: Shape) -> list[Shape]:
        """Return the predicted shape after each step."""
        shapes = [source]
        for step in self.steps:
            if step.predict is None:
                raise InputError(f"the step '{step.name}' predicts no sizes; give it `predict`")
            shapes.append(step.predict(shapes[-1]))
        return shapes[1:]

    def __repr__(self) -> str:
        return f"<reduction {self.name}>"

    def _repr_html_(self) -> str:
        rows = [(step.name, step.claim, step.formula) for step in self.steps]
        return _table(("step", "claim", "formula"), rows)


def compose(first: Reduction, *later: Reduction) -> Reduction:
    """Return the reduction that runs the given ones in order."""
    if not all(isinstance(reduction, Reduction) for reduction in (first, *later)):
        raise InputError(
            "only Reductions compose; call ours, as in balance(), and wrap a function of your own, "
            "as in Reduction('mine', function)"
        )
    steps = tuple(step for reduction in (first, *later) for step in reduction.steps)

    def build(source: Instance) -> Reduced:
        done = [steps[0](source)]
        for step in steps[1:]:
            done.append(step(done[-1].target))
        return joined(done)

    def predict(source: Shape) -> Shape:
        return chain.shapes(source)[-1]

    name = " >> ".join(step.name for step in steps)
    chain = Reduction(
        name, build, predict if all(step.predict for step in steps) else None, composed_of=steps
    )
    return chain


def joined(steps: Sequence[Reduced]) -> Reduced:
    """Return the composition of results, each of which starts from the target before it."""

    def forward(witness: Sequence[int]) -> Witness:
        for step in steps:
            witness = step.forward(witness)
        return tuple(witness)

    def backward(witness: Sequence[int]) -> Witness:
        for step in reversed(steps):
            witness = step.backward(witness)
        return tuple(witness)

    value_map = ValueMap()
    for step in steps:
        value_map = value_map.then(step.value_map)
    single = tuple(inner for step in steps for inner in step.steps)
    source, last = steps[0].source, steps[-1]
    return Reduced(source, last.target, value_map, forward, backward, last.parts, {}, None, single)


def expect(instance: Instance, kind: type[T], step: str) -> T:
    """Refuse a source of the wrong type, in words that help to mend a chain."""
    if not isinstance(instance, kind):
        raise InputError(
            f"the step '{step}' takes a {kind.__name__}, not a {type(instance).__name__}; "
            "`pipeline` puts the right steps together"
        )
    return instance


def _table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def row(cells: Sequence[object], tag: str) -> str:
        inner = (f'<{tag} style="text-align:left">{escape(str(cell))}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    return f"<table>{row(head, 'th')}{''.join(row(cells, 'td') for cells in rows)}</table>"
