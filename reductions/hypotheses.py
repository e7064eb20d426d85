"""The hardness hypotheses that the reductions pass on."""

from dataclasses import dataclass

from hardcover.problems import Shape


@dataclass(frozen=True)
class Hypothesis:
    """An assumption that some problem has no much faster algorithm.

    Parameters
    ----------
    name : str
        What it is called, as it reads after "the".
    statement : str
        What it says, in a sentence.
    problems : tuple of str
        The problems that it speaks of, named as in `Shape.problem`.
    """

    name: str
    statement: str = ""
    problems: tuple[str, ...] = ()


SETH = Hypothesis(
    "Strong Exponential Time Hypothesis",
    "For every ε > 0 there is a clause width at which satisfiability on N variables cannot be "
    "decided in time 2^((1−ε)N).",
    ("cnf",),
)
MAX_SAT = Hypothesis(
    "Max-3-SAT Hypothesis",
    "With three variables per clause, the most clauses that hold at once cannot be found in "
    "time 2^((1−ε)N) on N variables, for any ε > 0.",
    ("cnf",),
)
OV = Hypothesis(
    "k-OV Hypothesis",
    "Given k parts of n vectors in far more than log n dimensions, no algorithm finds one from "
    "each with inner product 0 in time n^(k−ε), for any ε > 0.",
    ("k-ov",),
)
CLIQUE = Hypothesis(
    "k-Clique Hypothesis",
    "For k ≥ 3, no algorithm finds a clique of k among n vertices in time n^(kω/3−ε), for any "
    "ε > 0. Here n^ω is the time to multiply two n × n matrices.",
    ("clique", "partite-clique"),
)
HYPERCLIQUE = Hypothesis(
    "h-Uniform Hyperclique Hypothesis",
    "For k > h ≥ 3, no algorithm finds k among n vertices, every h of which form an edge, in time "
    "n^(k−ε), for any ε > 0.",
    ("hyperclique", "partite-hyperclique"),
)

HYPOTHESES = (SETH, MAX_SAT, OV, CLIQUE, HYPERCLIQUE)


def for_graphs(source: Shape) -> Hypothesis | None:
    """Return the hypothesis on cliques of this shape. With k ≤ h, any edge is a solution."""
    if source.k <= source.h:
        return None
    return CLIQUE if source.h == 2 else HYPERCLIQUE


def for_vectors(source: Shape) -> Hypothesis | None:
    """Return the hypothesis under which vectors with this k and h are hard."""
    return OV if source.h in (0, source.k) else for_graphs(source)
