"""Build one instance from its recipe, and check what is claimed of it."""

from dataclasses import dataclass, replace

from hardcover.config.recipes import Recipe, Task
from hardcover.generators import GENERATORS, Source
from hardcover.generators.randomness import Random
from hardcover.problems import CheckError, InputError, Instance
from hardcover.problems.base import Witness
from hardcover.reductions import Reduced, Threshold
from hardcover.solvers import Solution, solve

# Neither consults a clock or races threads, so the manifest's witness is the same in every run.
SOURCE_SOLVER, _TARGET_SOLVER = "backtracking", "branch-and-bound"
_SOLVED_TARGET = "the minimum does not follow from the source's optimum, so a search proved it"


@dataclass(frozen=True, repr=False)
class Compiled:
    """A finished instance with its proof. Ids count from 0, as everywhere in Python.

    Attributes
    ----------
    recipe : Recipe
        All that it takes to build the instance again.
    source : Source
        The source instance, with its optimum.
    reduced : Reduced
        The chain from the source to `instance`, the target.
    witness : tuple of int
        Sets or vertices that reach the optimum.
    optimum : int
        The best coverage, or the size of a minimum cover.
    threshold : int
        The target value that answers YES: that of a perfect tuple, or the optimum where the source
        has no such thing. For a minimum cover it is always k.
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

    Parameters
    ----------
    task : Task
        One item of what `plan` returns.

    Returns
    -------
    Compiled
        The instance, with its proved optimum.

    Raises
    ------
    InputError
        If an optimum has to be found by search, and that takes longer than `source.time_limit`.
    CheckError
        If the witness or the certificate does not hold, which would be a fault in Hardcover.

    Examples
    --------
    >>> from hardcover import plan
    >>> compiled = build(plan("quickstart")[0])
    >>> compiled.instance.score(compiled.witness) == compiled.optimum
    True
    """
    recipe = task.recipe
    source, reduced = derive(recipe, task.given)
    if source.certificate is None:
        why = "use the mode planted or near-miss"
        found = _solved(source.instance, SOURCE_SOLVER, task, "the source", why)
        source = replace(source, witness=found.witness, optimum=found.value)
    best, value = source.witness, source.optimum
    assert best is not None and value is not None
    witness, optimum = reduced.forward(best), reduced.target_optimum(best)
    if optimum is None:
        why = "use a source whose optimum is at most 1, from which the minimum follows"
        found = _solved(
            reduced.target, _TARGET_SOLVER, task, f"the {recipe.target.problem} instance of", why
        )
        witness, optimum = found.witness, found.value
        source = replace(source, notes=(*source.notes, _SOLVED_TARGET))
    scores = {
        "the source's witness scores": (source.instance.score(best), value),
        "the witness scores": (reduced.target.score(witness), optimum),
    }
    if source.certificate:
        scores["the certificate proves"] = source.certificate.check(source.instance), value
    faults = [f"{what} {x}, not {claimed}" for what, (x, claimed) in scores.items() if x != claimed]
    if not reduced.agrees(value, optimum):
        faults.append(f"{value} cannot map to {optimum} under {reduced.value_map}")
    if faults:
        raise CheckError(
            f"{recipe.id}: {faults[0]}, so nothing was written; "
            "this is a fault in Hardcover, please report it with the config"
        )
    threshold = yes_value(reduced, value if source.perfect is None else source.perfect)
    return Compiled(recipe, source, reduced, witness, optimum, threshold)


def yes_value(reduced: Reduced, perfect: int) -> int:
    """Return the target value that means YES, if the source value `perfect` does."""
    values = reduced.value_map
    return values.target if isinstance(values, Threshold) else values(perfect)


def derive(recipe: Recipe, given: Instance | None = None) -> tuple[Source, Reduced]:
    """Return a recipe's source and its reduction, with nothing solved or checked."""
    if given is not None:
        source = Source(given, perfect=0 if given.sense == "min" else None)
    else:
        generator = GENERATORS[recipe.source.problem]
        source = generator.build(recipe.source.parameters, Random(recipe.source_seed))
    return source, recipe.reduction(source.instance.shape())(source.instance)


def _solved(instance: Instance, solver: str, task: Task, what: str, other_fix: str) -> Solution:
    solution = solve(instance, solver, time_limit=task.time_limit)
    if solution.interrupted:
        raise KeyboardInterrupt
    if not solution.optimal:
        raise InputError(
            f"family '{task.family}': {what} {task.recipe.source.summary()} was not solved "
            f"in {task.time_limit:g} s, so it has no proved optimum; raise source.time_limit, "
            f"choose a smaller source, or {other_fix}"
        )
    return solution
