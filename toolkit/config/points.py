"""Resolve one point of a sweep: defaults, budgets, and the rules that tie keys together."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from hardcover.config.recipes import SourceRecipe, TargetRecipe, source_shape
from hardcover.config.schema import MINIMUM_TARGETS
from hardcover.config.user_files import UserFile
from hardcover.generators.parameters import ParameterError
from hardcover.generators.registry import arity, parameters
from hardcover.problems import InputError, Instance
from hardcover.reductions import Budget, cover_budget, degree_budget, edge_budget
from hardcover.reductions.budgets import root
from hardcover.reductions.chains import chosen_construction

Values = Mapping[str, Any]

BUDGETS = {
    "max-cover": ("sets", "universe", "max_set_size", "max_frequency"),
    "partial-ds": ("vertices", "max_degree", "edges"),
}
# The names that a Shape has for these.
_SIZE_OF = {"universe": "elements"}
_GENERATOR_KEYS = ("h", "d", "mode", "density", "planting", "work", "variables", "clauses")


def resolve(
    source: Values, target: Values, file: UserFile | None
) -> tuple[SourceRecipe, TargetRecipe, Instance | None]:
    """Take the keys given at one point, each with a single value. Raise ParameterError if wrong."""
    choices = _choices(source, target)
    given = None
    if file:
        _forbid(
            source, ["n", "sizes", "d", "density", "variables", "clauses"], "the file fixes this"
        )
        _forbid(source, ["planting", "work"], "nothing is planted in a user's file")
        if source.get("mode", "random") != "random":
            raise ParameterError("mode", "nothing is planted in a user's file; remove mode")
        recipe, given = file.source(source["problem"], source.get("k"), source.get("h"))
    else:
        _forbid(source, ["format"], "there is no file")
        recipe, choices = _generated(source, target, choices)
    _check_pack(recipe.problem, len(recipe.parts), recipe.h, choices.pack)
    if choices.has_groups and choices.budget and not target["strict"]:
        size = max(recipe.parts) ** choices.pack
        h = max(min(recipe.h, len(recipe.parts)), 2)
        groups = -(-size // _budget(choices, h, size).group_size)
        choices = replace(choices, groups=target.get("groups", groups))
    return recipe, choices, given


def over_budget(budget: Mapping[str, int], sizes: Mapping[str, int]) -> list[str]:
    """Return the keys of the budget that the sizes exceed."""
    return [key for key, cap in budget.items() if sizes[_SIZE_OF.get(key, key)] > cap]


def _forbid(values: Values, keys: list[str], why: str) -> None:
    for key in keys:
        if values.get(key) not in (None, False):
            raise ParameterError(key, f"{why}; remove {key}")


def _choices(source: Values, target: Values) -> TargetRecipe:
    problem, pack = target["problem"], source.get("pack", 1)
    try:
        construction = chosen_construction(source["problem"], problem, target.get("construction"))
    except InputError as error:
        raise ParameterError("construction", f"{error}; remove construction") from None
    options = {key: target[key] for key in ("groups", "gadgets", "penalty") if key in target}
    if construction == "direct":
        _forbid(target, list(options), "the direct construction does not use this")
    if problem in MINIMUM_TARGETS:
        _forbid(target, [*chain(*BUDGETS.values()), "pad", "strict"], f"{problem} has no budget")
        return TargetRecipe(problem, construction, pack)
    budget, count = _given_budget(source, target), BUDGETS[problem][0]
    if construction == "direct":
        unused = [key for key in budget if key != count or not target["pad"]]
        why = f"the direct construction has no budget, and takes '{count}' only with 'pad: true'"
        _forbid(target, [*unused, "strict"], why)
    if construction == "guards":
        if source["problem"] not in ("k-ov", "cnf") or problem != "partial-ds":
            message = "guards take cnf or k-ov to partial-ds; set both problems"
            raise ParameterError("construction", message)
        _forbid(target, [*options, "max_degree"], "guards do not use this")
    pad_to = budget[count] if target["pad"] else 0
    return TargetRecipe(problem, construction, pack, pad_to=pad_to, budget=budget, **options)


def _given_budget(source: Values, target: Values) -> dict[str, int]:
    problem, keys = target["problem"], BUDGETS[target["problem"]]
    foreign = [key for key in chain(*BUDGETS.values()) if key not in keys]
    _forbid(target, foreign, f"a {problem} budget has the keys {', '.join(keys)}")
    budget = {key: target[key] for key in keys if key in target}
    if budget.keys() - {keys[0]}:
        _forbid(target, ["groups"], "the budget chooses the groups")
    if "edges" in budget:
        _forbid(target, ["max_degree"], "a budget is on either the edges or the degree")
    if target["pad"] and keys[0] not in budget:
        raise ParameterError("pad", f"there is no size to pad to; add '{keys[0]}'")
    if target["strict"]:
        if not budget:
            raise ParameterError("strict", f"there is no budget; add one of {', '.join(keys)}")
        _forbid(source, ["n", "sizes", "file"], "a strict budget chooses the part size")
        if _chooses_own_sizes(source):
            why = "only some part sizes suit this source, so it takes no strict budget"
            raise ParameterError("strict", f"{why}; remove strict")
    return budget


def _chooses_own_sizes(source: Values) -> bool:
    """Whether the generator restricts the part size, so that no budget can choose it."""
    return source["problem"] == "cnf" or source.get("planting") == "parity" or "work" in source


def _check_pack(problem: str, k: int, h: int, pack: int) -> None:
    if pack == 1:
        return
    if not problem.endswith("clique"):
        raise ParameterError("pack", f"only graph problems are packed, not {problem}; remove pack")
    fitting = [q for q in range(1, k + 1) if k % q == 0 and k // q >= h]
    if pack not in fitting:
        raise ParameterError(
            "pack",
            f"pack must divide k = {k} and leave at least h = {h} parts, and {pack} does not; "
            f"choose from {', '.join(map(str, fitting))}",
        )


def _generated(
    source: Values, target: Values, choices: TargetRecipe
) -> tuple[SourceRecipe, TargetRecipe]:
    problem, options = source["problem"], {x: source[x] for x in _GENERATOR_KEYS if x in source}
    if (
        choices.problem in MINIMUM_TARGETS
        and source.get("mode") != "random"
        and "work" not in source
    ):
        # A minimum cover's size is the answer, so nothing else may differ between the modes.
        options.setdefault("planting", "twin")
    if "sizes" in source:
        _forbid(source, ["n"], "'sizes' gives every part's size")
    n = source.get("sizes") or source.get("n")
    if _chooses_own_sizes(source) or not choices.budget:
        return SourceRecipe.of(parameters(problem, k=source.get("k"), n=n, **options)), choices
    if "k" not in source and "sizes" not in source:
        raise ParameterError("k", "the key 'k' is missing; add the number of parts")
    k = source.get("k") or len(source["sizes"])
    h = arity(problem, k, source.get("h"))
    _check_pack(problem, k, h, choices.pack)
    guarded = choices.construction == "guards"

    def sized(n: int | list[int]) -> SourceRecipe:
        if guarded and isinstance(n, int) and "edges" in choices.budget:
            last = choices.budget["edges"] // (n * (2 * k if target["strict"] else 1))
            n = [n] * (k - 1) + [max(min(last, n), 1)]
        return SourceRecipe.of(parameters(problem, k=k, n=n, **options))

    if n:
        return sized(n), choices
    if choices.construction == "direct" or (guarded and "vertices" not in choices.budget):
        raise ParameterError("n", "the key 'n' is missing; add the size of a part")
    if target["strict"]:
        return _largest_within(sized, choices, free=not guarded and "groups" not in target)
    if guarded:
        return sized(choices.budget["vertices"]), choices
    return sized(root(_budget(choices, h, None).part_size, choices.pack)), choices


def _budget(choices: TargetRecipe, h: int, size: int | None) -> Budget:
    """Apply the theorem's formula. A part size that is already fixed stands in for its n."""
    budget = dict(choices.budget)
    if size is not None:
        budget[BUDGETS[choices.problem][0]] = min(size, 10**18)
    try:
        if choices.problem == "max-cover":
            return cover_budget(h, **budget)
        return edge_budget(h, **budget) if "edges" in budget else degree_budget(h, **budget)
    except InputError as error:
        raise ParameterError(next(iter(budget)), f"{error}, or source.n") from None


def _largest_within(
    sized: Callable[[int], SourceRecipe], choices: TargetRecipe, free: bool
) -> tuple[SourceRecipe, TargetRecipe]:
    """Find the largest part size whose predicted sizes all keep to the budget."""

    def sizes(n: int, groups: int) -> Mapping[str, int]:
        shape = source_shape(sized(n))
        return replace(choices, groups=groups).reduction(shape, shape.k).shapes(shape)[-1].sizes

    best, best_groups, groups = 0, 0, choices.groups
    while groups < 4096 and not over_budget(choices.budget, sizes(1, groups)):
        low, step = best, 1
        while step and low < 2**31:
            fits = not over_budget(choices.budget, sizes(low + step, groups))
            low, step = (low + step, 2 * step) if fits else (low, step // 2)
        if low > best:
            best, best_groups = low, groups
        groups = groups + 1 + groups // 8 if free else 4096
    if best == 0:
        smallest = sizes(1, choices.groups)
        key = over_budget(choices.budget, smallest)[0]
        needed = smallest[_SIZE_OF.get(key, key)]
        raise ParameterError(
            key, f"even one vector per part needs {needed:,}; raise {key} or lower d"
        )
    return sized(best), replace(choices, groups=best_groups)
