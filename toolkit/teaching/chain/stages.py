"""The instances along a chain, with names for what can be chosen in each.

Within a stage, ids are flat: the members of a problem with parts are numbered part after part.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from hardcover.problems import Clique, Instance, MaxCover, PartialDS, PartiteClique, Shape
from hardcover.problems.vectors import VectorInstance
from hardcover.reductions import Reduced
from hardcover.teaching.drawing.marks import printable

_PROBLEMS = {
    "clique": ("{k}-Clique", "missing edges"),
    "hyperclique": ("{h}-uniform {k}-Hyperclique", "missing edges"),
    "partite-clique": ("{k}-partite {k}-Clique", "missing edges"),
    "partite-hyperclique": ("{k}-partite {h}-uniform Hyperclique", "missing edges"),
    "k-ov": ("{k}-OV", "inner product"),
    "kh-ov": ("({k},{h})-OV", "inner product"),
    "kh-minip": ("({k},{h})-minIP", "inner product"),
    "kh-maxip": ("({k},{h})-maxIP", "inner product"),
    "max-cover": ("Max {k}-Cover", "coverage"),
    "partial-ds": ("Partial {k}-Dominating Set", "dominated"),
}


@dataclass(frozen=True)
class Stage:
    """An instance, and the step that made it."""

    index: int
    instance: Instance
    step: Reduced | None
    names: Mapping[int, str]

    @property
    def layer(self) -> str:
        return str(self.index)

    @property
    def parts(self) -> tuple[int, ...]:
        return part_sizes(self.instance)

    @property
    def problem(self) -> str:
        return problem_name(self.instance.shape())

    @property
    def measure(self) -> str:
        return _PROBLEMS.get(self.instance.shape().problem, ("", "value"))[1]

    def name(self, id: int) -> str:
        return self.names.get(id, str(id + 1))

    def flat(self, witness: Sequence[int]) -> list[int]:
        """Return the ids that a witness of this stage names."""
        if not self.parts or isinstance(self.instance, Clique):
            return [int(x) for x in witness]
        return [int(first + x) for first, x in zip(starts(self.parts), witness, strict=False)]


def stages_of(reduced: Reduced, labels: Sequence[object] | None = None) -> list[Stage]:
    """Return the source and each step's target. A member keeps its name while it keeps its role."""
    stages = [first_stage(reduced.source, labels)]
    for index, step in enumerate(reduced.steps, 1):
        names = _inherited(stages[-1], step) or _default_names(step.target)
        stages.append(Stage(index, step.target, step, names))
    return stages


def first_stage(instance: Instance, labels: Sequence[object] | None = None) -> Stage:
    """Return an instance alone as a stage. Vectors have no labels in any file."""
    if labels is None or isinstance(instance, VectorInstance):
        return Stage(0, instance, None, _default_names(instance))
    return Stage(0, instance, None, dict(enumerate(map(printable, labels))))


def part_sizes(instance: Instance) -> tuple[int, ...]:
    """Return the sizes of the parts, or () where a witness is not one choice a part."""
    if isinstance(instance, Clique):
        return (instance.n,) * instance.k
    return instance.parts if isinstance(instance, PartiteClique | VectorInstance) else ()


def starts(sizes: Sequence[int]) -> list[int]:
    return [0, *accumulate(sizes)]


def part_name(part: int) -> str:
    """Return A, B, …, Z, AA, AB, …"""
    return (part_name(part // 26 - 1) if part >= 26 else "") + chr(ord("A") + part % 26)


def problem_name(shape: Shape) -> str:
    known = _PROBLEMS.get(shape.problem)
    return known[0].format(k=shape.k, h=shape.h) if known else printable(shape.problem)


def is_ours(function: object) -> bool:
    """Say whether a function of a reduction is one of Hardcover's own."""
    module = getattr(getattr(function, "func", function), "__module__", None)
    return str(module).startswith("hardcover.reductions.")


def held(step: Reduced, part: int, row: int) -> list[int]:
    """For a step between problems with parts: the source's flat ids in a member of the target."""
    source, k = Stage(0, step.source, None, {}), len(part_sizes(step.target))
    pack = len(source.parts) // k
    witness = tuple(row * (other == part) for other in range(k))
    ids = source.flat(witness if step.forward is tuple else step.backward(witness))
    return ids[part * pack : (part + 1) * pack]


def keeps_members(step: Reduced) -> bool:
    """Say whether the step is known to map each member on its own, whatever else is chosen."""
    before, after = part_sizes(step.source), part_sizes(step.target)
    if before and after:
        return before == after if step.forward is tuple else is_ours(step.forward)
    if not isinstance(step.target, MaxCover | PartialDS):
        return False
    if before:
        ids = [x for part in step.parts for x in part]
        fits = tuple(map(len, step.parts)) == before and max(ids) < step.target.n
        return fits and is_ours(step.forward)
    same = isinstance(step.source, MaxCover | PartialDS) and step.source.n <= step.target.n
    return same and (step.forward is tuple or is_ours(step.forward))


def _inherited(before: Stage, step: Reduced) -> dict[int, str]:
    if after := part_sizes(step.target):
        if not keeps_members(step):
            return {}
        members = [held(step, part, row) for part, n in enumerate(after) for row in range(n)]
        return {id: " ".join(map(before.name, ids)) for id, ids in enumerate(members)}
    if step.parts and tuple(map(len, step.parts)) == before.parts:
        plain = isinstance(before.instance, Clique)
        return {
            int(id): before.name(row + first * (not plain))
            for part, first in zip(step.parts, starts(before.parts), strict=False)
            for row, id in enumerate(part)
        }
    if keeps_members(step):
        return {step.forward([id])[0]: name for id, name in before.names.items()}
    return {}


def _default_names(instance: Instance) -> dict[int, str]:
    sizes = () if isinstance(instance, Clique) else part_sizes(instance)
    names = (f"{part_name(i).lower()}{row + 1}" for i, n in enumerate(sizes) for row in range(n))
    return dict(enumerate(names))
