"""At each stage: the running time that no algorithm beats, unless a hypothesis fails."""

from hardcover.bounds import OMEGA, compute_bounds
from hardcover.problems import Shape

_UNKNOWN = (
    "Hardcover knows no theorem for this step. The bound before it carries over if the step is "
    "correct, runs faster than that bound, and keeps the sizes small."
)
_PACKING = (
    " The proof packs q vertices of a qk-clique into one vector, so that d is a tiny power of N."
)


def refuted(shape: Shape, before: Shape | None, construction: str) -> str:
    """Return the claim for a stage. `construction` names Hardcover's step to it, if it is one."""
    k, h = shape.k, shape.h or shape.k
    if shape.problem in ("clique", "hyperclique", "partite-clique", "partite-hyperclique"):
        if k <= h:
            return f"With k = {k}, any edge is a solution. The hypotheses start at k = {h + 1}."
        time = f"n^{_exponent(k, h)} on n vertices"
        return f"An algorithm in time {time} would refute {_hypothesis(k, h)}{_omega(k, h)}."
    if shape.problem in ("k-ov", "kh-ov", "kh-minip", "kh-maxip"):
        time = f"N^{_exponent(k, h)}·poly(d), for N vectors a part and d coordinates,"
        claim = f"An algorithm in time {time} would refute {_hypothesis(k, h)}{_omega(k, h)}."
        return claim + _PACKING * (construction == "clique-to-vectors")
    if construction == "shuffle":
        return "The bound stays as it was."
    if before and construction in ("to-cover", "to-domination"):
        return _for_target(k, before.h, construction == "to-cover")
    if construction == "to-guarded-graph":
        if k == 2:
            return "For k = 2 this construction gives no more than the time to read the graph."
        bound = next(b for b in compute_bounds(k=k, edges="n").lower if b.name == "guards")
        return _beating(bound.formula, "for n vertices and m edges", "the k-OV Hypothesis")
    return _UNKNOWN if before else ""


def _for_target(k: int, h: int, cover: bool) -> str:
    size = {"universe": "n"} if cover else {"max_degree": "n^0.5"}
    bounds = compute_bounds(
        k=k,
        universe=size.get("universe"),
        max_degree=size.get("max_degree"),
        arity=h if h > 3 else None,
    )
    # Where h = k there may be two; the last is that of k-OV.
    formula = [bound.formula for bound in bounds.lower if bound.arity == h][-1]
    sizes = "for n vertices of degree at most Δ"
    if cover:
        sizes = "for n sets of size at most s on u elements, each in at most f sets"
    return _beating(formula, sizes, _hypothesis(k, h))


def _beating(formula: str, sizes: str, hypothesis: str) -> str:
    return f"Beating {formula} by a polynomial factor, {sizes}, would refute {hypothesis}."


def _hypothesis(k: int, h: int) -> str:
    name = "k-OV" if h == k else "k-Clique" if h == 2 else f"{h}-Uniform Hyperclique"
    return f"the {name} Hypothesis"


def _exponent(k: int, h: int) -> str:
    return "(kω/3−ε)" if h == 2 < k else "(k−ε)"


def _omega(k: int, h: int) -> str:
    return f". Here k = {k}" + f", and kω/3 is at most {k * OMEGA / 3 + 0.005:.2f}" * (h == 2 < k)
