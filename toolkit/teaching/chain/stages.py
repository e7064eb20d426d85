"""The instances along a chain, with names for what can be chosen in each.

Within a stage, ids are flat: the members of a problem with parts are numbered part after part.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from hardcover.problems import CNF, Clique, Instance, KHVectors, PartiteClique, Shape
from hardcover.problems.cover import Covering
from hardcover.problems.vectors import VectorInstance
from hardcover.reductions import Reduced
from hardcover.teaching.drawing.marks import printable

# For each problem: its name, and what its score counts.
_PROBLEMS = {
    "cnf": ("CNF-SAT", "violated clauses"),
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
    "set-cover": ("Set Cover", "sets used"),
    "dominating-set": ("Dominating Set", "vertices used"),
}
# What a witness map may raise on input that it was not written for.
MAP_ERRORS = (ArithmeticError, LookupError, TypeError, ValueError)


@dataclass(frozen=True)
class Stage:
    """An instance, and the step that made it.

    `holds[member]` are the ids of the stage before that a member stands for, where that is known.
    `gadgets[y]` names the gadget that made coordinate y, or is "".
    """

    index: int
    instance: Instance
    step: Reduced | None
    names: Mapping[int, str]
    holds: Sequence[Sequence[int]] = ()
    gadgets: Sequence[str] = ()

    @property
    def layer(self) -> str:
        return str(self.index)

    @property
    def role(self) -> str:
        """What the step is for. A step that cites no proof is not taken at its word."""
        return self.step.reduction.role if self.step and self.step.reduction and self.proved else ""

    @property
    def proved(self) -> bool:
        return self.step is not None and self.step.proved

    @property
    def changes(self) -> bool:
        return self.step is not None and self.step.source != self.instance

    @property
    def parts(self) -> tuple[int, ...]:
        """The sizes of the parts, or () where a witness is not one choice from each part."""
        return tuple(self.instance.witness_ranges() or ())

    @property
    def repeats(self) -> bool:
        """Whether every part offers the same members, as the vertices of a plain graph."""
        return isinstance(self.instance, Clique)

    @property
    def graph(self) -> Clique | PartiteClique | None:
        return self.instance if isinstance(self.instance, Clique | PartiteClique) else None

    @property
    def vectors(self) -> VectorInstance | None:
        return self.instance if isinstance(self.instance, VectorInstance) else None

    @property
    def kh_vectors(self) -> KHVectors | None:
        return self.instance if isinstance(self.instance, KHVectors) else None

    @property
    def sets(self) -> Covering | None:
        return self.instance if isinstance(self.instance, Covering) else None

    @property
    def formula(self) -> CNF | None:
        return self.instance if isinstance(self.instance, CNF) else None

    @property
    def problem(self) -> str:
        return problem_name(self.instance.shape())

    @property
    def measure(self) -> str:
        return measure_name(self.instance.shape())

    def name(self, id: int) -> str:
        return self.names.get(id, str(id + 1))

    def flat(self, witness: Any) -> list[int]:
        """Return the ids that a witness of this stage names."""
        if self.sets or self.repeats:
            return [int(x) for x in witness]
        return members(self.parts, witness)

    def spell(self, witness: Any) -> str:
        """Return a witness in words."""
        return ", ".join(map(self.name, self.flat(witness))) or printable(witness)


def stages_of(reduced: Reduced, labels: Sequence[object] | None = None) -> list[Stage]:
    """Return the source and each step's target. A member keeps its name while it keeps its role."""
    stages = [first_stage(reduced.source, labels)]
    for index, step in enumerate(reduced.steps, 1):
        before, stage = stages[-1], Stage(index, step.target, step, {})
        try:
            stage = replace(stage, holds=_holds(before, stage))
            names = _inherited(before, stage)
        except MAP_ERRORS:
            names = {}
        stage = replace(stage, names=names or _default_names(stage))
        stages.append(replace(stage, gadgets=gadgets_after(before, stage)))
    return stages


def first_stage(instance: Instance, labels: Sequence[object] | None = None) -> Stage:
    """Return an instance alone as a stage. Vectors have no labels in any file."""
    stage = Stage(0, instance, None, {})
    if labels is not None and (stage.graph or stage.sets):
        return replace(stage, names=dict(enumerate(map(printable, labels))))
    gadgets = [""] * stage.vectors.d if stage.vectors else []
    return replace(stage, names=_default_names(stage), gadgets=gadgets)


def gadgets_after(before: Stage, stage: Stage) -> list[str]:
    """Return the gadget of each coordinate. Regularization keeps the old coordinates in front."""
    if not stage.vectors:
        return []
    d = stage.vectors.d
    if stage.role == "complement":
        old = before.gadgets if len(before.gadgets) == d else [""] * d
        return [gadget or "complement" for gadget in old]
    if stage.role == "regularize":
        return [*before.gadgets, *["regularization"] * (d - len(before.gadgets))]
    return list(before.gadgets) if len(before.gadgets) == d else [""] * d


def members(parts: Sequence[int], witness: Any) -> list[int]:
    """Return the flat ids of one position in each part."""
    return [int(a + x) for a, x in zip(starts(parts), witness, strict=False)] if parts else []


def starts(sizes: Sequence[int]) -> list[int]:
    return [0, *accumulate(sizes)]


def part_name(part: int) -> str:
    """Return A, B, …, Z, AA, AB, …"""
    return (part_name(part // 26 - 1) if part >= 26 else "") + chr(ord("A") + part % 26)


def problem_name(shape: Shape) -> str:
    known = _PROBLEMS.get(shape.problem)
    return known[0].format(k=shape.k, h=shape.h) if known else printable(shape.problem)


def measure_name(shape: Shape) -> str:
    return _PROBLEMS.get(shape.problem, ("", "score"))[1]


def _holds(before: Stage, stage: Stage) -> list[list[int]]:
    """Map each member back alone, and see which positions of the witness it decides."""
    step, k = stage.step, len(stage.parts)
    if not (step and (step.proved or step.keeps_witnesses) and before.parts and k):
        return []
    width, holds = len(before.parts), []
    for part, size in enumerate(stage.parts):
        alone = [[row if other == part else 0 for other in range(k)] for row in range(size)]
        back = [before.flat(step.backward(tuple(witness))) for witness in alone]
        if width % k == 0:
            own = list(range(part * width // k, (part + 1) * width // k))
        else:
            own = [i for i in range(width) if len({ids[i] for ids in back}) > 1]
        holds += [[ids[i] for i in own] for ids in back]
    return holds


def _inherited(before: Stage, stage: Stage) -> dict[int, str]:
    step = stage.step
    assert step
    if stage.holds:
        names = [" ".join(map(before.name, ids)) for ids in stage.holds]
        return dict(enumerate(names)) if all(names) else {}
    if step.parts and tuple(map(len, step.parts)) == before.parts:
        return {
            int(id): before.name(row if before.repeats else first + row)
            for part, first in zip(step.parts, starts(before.parts), strict=False)
            for row, id in enumerate(part)
        }
    if before.sets and stage.sets and (stage.role == "rename" or step.keeps_witnesses):
        return {step.forward((id,))[0]: name for id, name in before.names.items()}
    return {}


def _default_names(stage: Stage) -> dict[int, str]:
    if stage.formula:
        literals = (f"{sign}x{i + 1}" for i in range(len(stage.parts)) for sign in ("¬", ""))
        return dict(enumerate(literals))
    sizes = () if stage.repeats else stage.parts
    names = (f"{part_name(i).lower()}{row + 1}" for i, n in enumerate(sizes) for row in range(n))
    return dict(enumerate(names))
