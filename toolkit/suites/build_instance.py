"""Build one instance from its recipe, and check what is claimed of it."""

from dataclasses import dataclass, replace

from hardcover.config.recipes import Recipe, Task
from hardcover.generators import GENERATORS, Source
from hardcover.generators.randomness import Random
from hardcover.problems import CheckError, InputError, Instance
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced
from hardcover.solvers import solve


@dataclass(frozen=True, repr=False)
class Compiled:
    """A finished instance with its proof. Ids count from 0, as everywhere in Python.

    `threshold` is the target value that answers YES: that of a perfect tuple, or the optimum
    where the source has no such thing.
    """

    recipe: Recipe
    source: Source
    reduced: Reduced
    witness: Witness
    optimum: int
    threshold: int

    @property
    def instance(self) -> Instance:
        return self.reduced.target

    def __repr__(self) -> str:
        return f"<{self.recipe.id}: {self.instance.shape()}, optimum {self.optimum}>"

    def _repr_html_(self) -> str:
        return f"{self.reduced._repr_html_()}<p>optimum {self.optimum:,}</p>"


def build(task: Task) -> Compiled:
    """Generate, reduce and check one instance of a `plan`, in memory.

    >>> from hardcover import plan
    >>> compiled = build(plan("quickstart")[0])
    >>> compiled.instance.score(compiled.witness) == compiled.optimum
    True
    """
    recipe = task.recipe
    source, reduced = derive(recipe, task.given)
    if source.certificate is None:
        source = _solved(source, task)
    assert source.witness is not None and source.optimum is not None
    witness, optimum = reduced.forward(source.witness), reduced.value_map(source.optimum)
    claims = {
        "the source's witness scores": (source.instance.score(source.witness), source.optimum),
        "the witness scores": (reduced.target.score(witness), optimum),
    }
    if source.certificate:
        claims["the certificate proves"] = source.certificate.check(source.instance), source.optimum
    for what, (found, claimed) in claims.items():
        if found != claimed:
            raise CheckError(
                f"{recipe.id}: {what} {found}, not {claimed}, so nothing was written; "
                "this is a fault in Hardcover, please report it with the config"
            )
    threshold = optimum if source.perfect is None else reduced.value_map(source.perfect)
    return Compiled(recipe, source, reduced, witness, optimum, threshold)


def derive(recipe: Recipe, given: Instance | None = None) -> tuple[Source, Reduced]:
    """Return a recipe's source and its reduction, with nothing solved or checked."""
    if given is not None:
        source = Source(given, perfect=0 if given.sense == "min" else None)
    else:
        generator = GENERATORS[recipe.source.problem]
        source = generator.build(recipe.source.parameters, Random(recipe.source_seed))
    return source, recipe.reduction(source.instance.shape())(source.instance)


def _solved(source: Source, task: Task) -> Source:
    solution = solve(source.instance, "backtracking", time_limit=task.time_limit)
    if solution.interrupted:
        raise KeyboardInterrupt
    if not solution.optimal:
        raise InputError(
            f"family '{task.family}': the source {task.recipe.source.summary()} was not solved "
            f"in {task.time_limit:g} s, so it has no proved optimum; raise source.time_limit, "
            "choose a smaller source, or use the mode planted or near-miss"
        )
    return replace(source, witness=solution.witness, optimum=solution.value)
