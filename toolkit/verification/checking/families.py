"""Turn the `family` of `check_reduction` into sources of a wanted form and size."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import Any

from hardcover.problems import InputError, Instance
from hardcover.problems.base import whole
from hardcover.problems.errors import suggest
from hardcover.verification import oracle
from hardcover.verification.checking.contents import CONTENTS, MODES, Request, Sample
from hardcover.verification.checking.growth import Plan

SourceFamily = str | Mapping[str, Any] | Callable[..., Instance] | Iterable[Instance] | Instance

_LEAST = {"k": 0, "h": 1, "n": 1, "d": 1}
# A formula's sizes may also be named as in a config.
_ALIASES = {"variables": "n", "clauses": "d"}
_KEYS = ("problem", *_LEAST, *_ALIASES, "mode", "density")
_KINDS = (
    "planted",
    "near-miss",
    "mixed",
    "far",
    "needle",
    "mixed",
    "random",
    "tempting",
    "extreme",
)
_COVERS = ("max-cover", "set-cover", "partial-ds", "dominating-set")
_ENTRIES = 500_000


class Exhausted(Exception):
    """The family has no further source."""


@dataclass(frozen=True)
class Family:
    """`draw` gives the source of a plan, or None if it would be too large.

    A family that does not grow gives the user's own instances, whatever the plan. `length` is their
    number, if it is known. `varied` says that both YES and NO instances are to be expected.
    """

    draw: Callable[[Plan], Sample | None]
    grows: bool
    varied: bool
    length: int | None = None


def family_of(family: SourceFamily, seed: int) -> Family:
    """Validate what the user gave."""
    if isinstance(family, str | Mapping):
        options = _options({"problem": family} if isinstance(family, str) else family)

        def drawn(plan: Plan) -> Sample | None:
            random = Random(f"{seed} {plan.index}")
            request = _request(options, plan, random)
            if plan.level and request.entries() > _ENTRIES:
                return None
            return CONTENTS[request.problem](request, random)

        return Family(drawn, grows=True, varied=not options.keys() & {"mode", "density"})
    if callable(family) and _wants_size(family):
        function = family

        def sized(plan: Plan) -> Sample:
            size = (
                3 + 2 * plan.level // 5
                if plan.level
                else 1 + min(plan.index // 4, plan.tiny // 2 - 1)
            )
            return _sample(function(seed + plan.index, size=size))

        return Family(sized, grows=True, varied=True)
    if isinstance(family, Instance):
        family = [family]
    if isinstance(family, type) or not (callable(family) or isinstance(family, Iterable)):
        raise InputError(
            f"{family!r} is no family of sources; give a problem's name, a function from a seed "
            "to an instance, or instances"
        )
    instances = map(family, count(seed)) if callable(family) else iter(family)

    def given(_plan: Plan) -> Sample:
        for instance in instances:
            return _sample(instance)
        raise Exhausted

    length = len(family) if isinstance(family, Sized) else None
    return Family(given, grows=False, varied=callable(family), length=length)


def _wants_size(function: Callable[..., Any]) -> bool:
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:
        return False
    later = list(parameters.values())[1:]
    return any(x.name == "size" and x.default is x.empty for x in later)


def _sample(instance: object) -> Sample:
    if not isinstance(instance, Instance):
        raise InputError(f"the family gave a {type(instance).__name__}; it must give instances")
    if not oracle.is_built_in(instance):
        return Sample(instance)
    shape = instance.shape()
    if shape.problem in ("max-cover", "partial-ds"):
        return Sample(instance, shape.sizes.get("elements", shape.sizes.get("vertices")))
    return Sample(instance, None if shape.problem in (*_COVERS, "kh-maxip") else 0)


def _options(given: Mapping[str, Any]) -> dict[str, Sequence[Any]]:
    """Return the choices for each key that is given."""
    options: dict[str, Sequence[Any]] = {}
    for key, value in given.items():
        if key not in _KEYS:
            raise InputError(f"a source family has no key '{key}'; {suggest(str(key), _KEYS)}")
        choices = value if isinstance(value, list | tuple | range) else [value]
        options[_ALIASES.get(key, key)] = choices
        if not choices:
            raise InputError(f"the source family has no value for '{key}'; give at least one")
    if "problem" not in options:
        raise InputError(f"the source family needs the key 'problem': one of {', '.join(CONTENTS)}")
    for key, known in ("problem", CONTENTS), ("mode", MODES):
        for name in options.get(key, []):
            if name not in known:
                raise InputError(f"unknown source {key} '{name}'; {suggest(str(name), known)}")
    for key in options.keys() & _LEAST.keys():
        options[key] = [whole(value, key, _LEAST[key]) for value in options[key]]
    for density in options.get("density", []):
        if density is not None and not (isinstance(density, int | float) and 0 <= density <= 1):
            raise InputError(f"density must lie between 0 and 1, not {density!r}")
    return options


def _request(options: Mapping[str, Sequence[Any]], plan: Plan, random: Random) -> Request:
    """Choose the sizes that the options leave open."""

    def pick(key: str, default: Any) -> Any:
        return random.choice(options[key]) if key in options else default

    problem, level = pick("problem", None), plan.level
    kind = pick("mode", random.choice(MODES) if "density" in options else _kind(plan, random))
    k, h = _arity(problem, options, _usual_k(plan, random), random)
    parts, d = _sizes(max(k, 1), plan, random)
    if problem == "cnf":
        # Most reductions from formulas take time exponential in the variables.
        most = max(plan.tiny - 2, 3) + round(1.8 * level ** (1 / 3))
        parts = [max(random.randint(1, most), random.randint(1, most) if level else 1, h)]
        d *= 2
    elif problem == "plain-clique":
        parts = [max(parts) + random.randint(0, k)]
    elif problem in _COVERS:
        parts = [random.choice([sum(parts), sum(parts), max(parts)])]
    elif kind == "tempting" and max(parts) <= 3:
        # Equal shares of the coordinates make a penalty that is just too small fail.
        if max(parts) == 1:
            parts[-1] = 2
        d += -d % max(parts)
    parts, d = [pick("n", n) for n in parts], pick("d", d)
    generated = kind in ("planted", "near-miss")
    if generated and problem == "kh-maxip" and d < h:
        # The generator spends h coordinates on each unit of the inner product.
        d, kind = (d, pick("mode", "needle")) if "d" in options else (h, kind)
    parity = generated and problem == "kh-ov" and h > 2 and random.random() < 0.5
    parity = parity and not options.keys() & {"n", "d", "density"}
    if parity:
        parts = [2 + 2 * min(max(parts) // 3, 5)] * k
    density = pick("density", None)
    offset = plan.goal if kind in ("unique", "critical") and "d" not in options else 0
    return Request(problem, k, h, tuple(parts), d, kind, density, "h" in options, parity, offset)


def _kind(plan: Plan, random: Random) -> str:
    if plan.sharp:
        # Of many members one may be lost, and likewise of many coordinates.
        usual = {"tall": "unique", "wide": "critical"}.get(plan.form)
        return usual or random.choice(["unique", "critical"])
    if plan.form == "wide" and plan.index // 4 % 2:
        return "tempting"
    if plan.large:
        return "far" if plan.form == "wide" else "random"
    return _KINDS[plan.index % len(_KINDS)]


def _usual_k(plan: Plan, random: Random) -> int:
    if plan.level == 0:
        return random.randint(2, 3 if plan.index < 10 else 4)
    if plan.form == "many":
        root = math.isqrt(plan.level)
        return random.randint(4, 4 + min(root, 2 + root // 3, 5))
    return random.choice([2, 2, 3, 3, 4] if plan.form == "tall" else [2, 2, 3])


def _arity(
    problem: str, options: Mapping[str, Sequence[int]], usual: int, random: Random
) -> tuple[int, int]:
    """Choose k and h."""
    if problem == "cnf":
        # Where other sources get many parts, a formula gets wide clauses.
        return 0, random.choice(options.get("h", [2, 3, 3, 3, 4] if usual < 4 else [usual]))
    if problem in _COVERS:
        return random.choice(options.get("k", [usual, usual, usual - 1])), 2
    fixed = problem == "clique" or (problem == "plain-clique" and "h" not in options)
    widths = [2] if fixed else options.get("h", range(2, 5))
    k = random.choice(options.get("k", [usual + min(widths) - 2]))
    fitting = [k] if problem == "k-ov" else [h for h in widths if h <= k]
    if not fitting or min(fitting) < 2:
        raise InputError(f"a {problem} source needs 2 ≤ h ≤ k, and k is {k}; change h or k")
    return k, random.choice(fitting)


def _sizes(k: int, plan: Plan, random: Random) -> tuple[list[int], int]:
    """Choose the sizes of the parts, and d."""
    form, level, parts = plan.form, plan.level, [random.randint(1, 3) for _ in range(k)]
    if level == 0:
        most = 1 if plan.index in (0, 10) else plan.tiny // 2 + 1
        return [min(n, most) for n in parts], random.randint(1, plan.tiny)
    if form == "wide":
        parts[random.randrange(k)] = random.randint(2, 3)
        return parts, 8 + 5 * level // 2 + random.randint(0, 2)
    if form == "tall":
        parts[random.randrange(k)] = 4 + level + random.randint(0, 2)
    elif form == "even":
        n = 3 + 2 * level // 5
        parts = random.choice([[n] * k, [random.randint(n // 2, n) for _ in range(k)]])
    least = 4 if plan.large else 1
    return parts, random.randint(least, 8 + random.choice([0, plan.width, 2 * plan.width]))
