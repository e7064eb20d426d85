"""The paper's three main theorems and their lower bounds.

Each size is its exponent of n: so n is 1, a product is a sum, a root is a quotient, and a sum of
times is their maximum. In each setting, (k, h)-OV with N_h vectors per part fits into an
instance. That costs N₂^(kω/3) under the k-Clique Hypothesis, N_h^k under the h-uniform
Hyperclique Hypothesis, and N_k^k under the k-OV Hypothesis. The algorithms match h = 2 and h = 3.

A `reason` names the regime and the method. Whether that beats exhaustive search depends on ω and
on the other terms too, so only the verdict says it, from the exponent.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from hardcover.bounds.parameters import TOLERANCE, Parameters
from hardcover.bounds.result import Bounds, LowerBound, Term


def by_sets(p: Parameters, arity: int = 3) -> Bounds:
    """Max k-Cover in terms of n, u, s and f."""
    u, s, f = (p.exponents[name] for name in ("universe", "max_set_size", "max_frequency"))

    def base(h: int) -> tuple[str, float]:
        inner = f"min({_root('u', 1, h)}, {_root('s', 1, h - 1)})"
        return f"min(n, f·{inner})", float(_vectors(h, u, s, f))

    size, guessing, triangle = map(float, cover_terms(p.k, p.omega, u, s, f))
    terms = (
        Term("input", "n + min(n·s, u·f)", size),
        Term("guessing", f"{base(3)[0]}^k", guessing),
        Term("triangle", base(2)[0] + ("^(kω/3)" if p.k > 2 else "^2"), triangle),
    )
    if base(3)[1] >= 1 - TOLERANCE:
        solver, reason = "baseline", "the sets are few, n ≤ f·min(u^(1/3), √s)."
    elif 2 * s <= u + TOLERANCE:
        solver, reason = "hypercut", "the universe is large, s² ≤ u."
    elif 1.5 * s <= u + TOLERANCE:
        solver, reason = "intermediate-universe", "the universe is intermediate, s^(3/2) ≤ u < s²."
    else:
        solver, reason = "small-universe", "the universe is small, u < s^(3/2)."
    pairs = (
        "For k = 2 one side of the triangle is empty, and all pairs of candidates are tried. So "
        "the power is 2 rather than 2ω/3; the theorem leaves the difference to its factor."
    )
    notes = (pairs,) if p.k == 2 else ()
    return Bounds(
        p, "sets", terms, "F(k)·(s·f)^O(1)", solver, reason, _lower(p, base, arity), notes
    )


def cover_terms(k: int, omega: float, u: Any, s: Any, f: float) -> tuple[Any, Any, Any]:
    """Return the input, guessing and triangle terms. u and s may be arrays."""
    triangle = k * omega / 3 if k > 2 else 2
    size = np.maximum(1, np.minimum(1 + s, u + f))
    return size, k * _vectors(3, u, s, f), triangle * _vectors(2, u, s, f)


def by_degree(p: Parameters, arity: int = 3) -> Bounds:
    """Partial k-Dominating Set in terms of n and Δ."""
    degree = p.exponents["max_degree"]

    def base(h: int) -> tuple[str, float]:
        return f"min(n, {_root('Δ', h, h - 1)})", min(1.0, degree * h / (h - 1))

    size, lower = Term("input", "n·Δ", 1 + degree), _lower(p, base, arity)
    if p.k == 2:
        table = Term("table", "Δ⁴", 4 * degree), "pair-table", "few vertices are candidates."
        return _for_pairs(p, "degree", size, lower, table, _split(p, "(n·Δ)", 1 + degree))
    terms = (
        size,
        Term("guessing", f"{base(3)[0]}^k", p.k * base(3)[1]),
        Term("triangle", f"{base(2)[0]}^(kω/3)", p.k * p.omega / 3 * base(2)[1]),
    )
    if base(3)[1] >= 1 - TOLERANCE:
        solver, reason = "baseline", "the degree is high, Δ ≥ n^(2/3)."
    else:
        solver, reason = "hypercut", "the degree is low, Δ < n^(2/3)."
    return Bounds(p, "degree", terms, "F(k)·Δ^O(1)", solver, reason, lower)


def by_edges(p: Parameters, arity: int = 3) -> Bounds:
    """Partial k-Dominating Set in terms of n and m."""
    m = p.exponents["edges"]
    # The theorems take m ≥ n. Below that, all but 2m vertices are isolated, and m stands for n.
    n, n_name = (1.0, "n") if m >= 1 - TOLERANCE else (m, "m")
    notes = [] if n_name == "n" else ["There are fewer edges than vertices, so m stands in for n."]

    def base(h: int) -> tuple[str, float]:
        return f"min(n, {_root('m', h, 2 * h - 1)})", min(1.0, m * h / (2 * h - 1))

    size, lower = Term("input", "n + m", max(1.0, m)), _lower(p, base, arity)
    if p.k == 2:
        return _for_pairs(p, "edges", size, lower, _split(p, "m", m))
    edge = Term("with an edge", f"m·{n_name}^(k−2)", m + n * (p.k - 2))
    lower += (LowerBound("guards", "k-OV", edge.formula, edge.exponent, p.k),)
    terms: tuple[Term, ...]
    if base(3)[1] >= 1 - TOLERANCE:
        terms, least = (size, Term("all choices", "n^k", float(p.k))), 8
        factor, solver, reason = "F(k)·n^o(1)", "baseline", "the graph is dense, m ≥ n^(5/3)."
    else:
        terms, least = (size, edge, Term("independent", "m^(3k/5)", 3 * p.k / 5 * m)), 9
        factor, solver = "F(k)·m^O(1)", "sparse"
        reason = "the graph is sparse, m < n^(5/3)."
    proved = p.k >= least or p.omega == 2
    if not proved:
        notes.append(
            f"The upper bound is proved for k ≥ {least}, or if ω = 2. For k = {p.k}, its matrix "
            "product may cost up to a factor n^(ω−2) more."
        )
    return Bounds(p, "edges", terms, factor, solver, reason, lower, tuple(notes), proved)


def _vectors(h: int, u: Any, s: Any, f: float) -> Any:
    """Return N_h for a set system."""
    return np.minimum(1, f + np.minimum(u / h, s / (h - 1)))


def _lower(
    p: Parameters, base: Callable[[int], tuple[str, float]], arity: int
) -> tuple[LowerBound, ...]:
    """Return the bounds that apply to this k, given N_h as a formula and an exponent."""

    def bound(name: str, hypothesis: str, h: int, words: str, times: float) -> LowerBound:
        formula, exponent = base(h)
        return LowerBound(name, hypothesis, f"{formula}^{words}", exponent * times, h)

    if p.k == 2:
        return (bound("ov", "OV", 2, "2", 2),)
    further = [bound(f"hyperclique-{arity}", f"{arity}-uniform hyperclique", arity, "k", p.k)]
    return (
        bound("clique", "k-clique", 2, "(kω/3)", p.k * p.omega / 3),
        bound("hyperclique", "3-uniform hyperclique", 3, "k", p.k),
        *(further if arity > 3 else []),
        bound("ov", "k-OV", p.k, "k", p.k),
    )


def _split(p: Parameters, edges: str, m: float) -> tuple[Term, str, str]:
    term = Term("heavy–light", f"{edges}^(2ω/(ω+1))", m * 2 * p.omega / (p.omega + 1))
    return term, "sparse-pair", "the graph is sparse enough for the heavy–light split."


def _for_pairs(
    p: Parameters,
    by: str,
    size: Term,
    lower: tuple[LowerBound, ...],
    *algorithms: tuple[Term, str, str],
) -> Bounds:
    """For k = 2, take the fastest of these algorithms and the baseline; on a tie, the first."""
    product = Term("product", "n^ω", p.omega), "baseline", "one full matrix product is fastest."
    term, solver, reason = min(*algorithms, product, key=lambda a: round(a[0].exponent, 9))
    return Bounds(p, by, (size, term), "n^o(1)", solver, reason, lower)


def _root(symbol: str, top: int, bottom: int) -> str:
    short = {(1, 1): symbol, (1, 2): f"√{symbol}", (2, 1): f"{symbol}²"}
    return short.get((top, bottom), f"{symbol}^({top}/{bottom})")


THEOREMS = {"sets": by_sets, "degree": by_degree, "edges": by_edges}
