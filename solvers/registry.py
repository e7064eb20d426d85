"""The table of solvers."""

from hardcover.problems import (
    CNF,
    KOV,
    Clique,
    Instance,
    KHVectors,
    MaxCover,
    PartiteClique,
    SetCover,
)
from hardcover.solvers.paper.table import PAPER_SOLVERS
from hardcover.solvers.solver import Solver

_SOURCES: tuple[type[Instance], ...] = (Clique, PartiteClique, KOV, KHVectors)
_BACKTRACKING: dict[type[Instance], str] = {
    **dict.fromkeys(_SOURCES, "sources.backtracking:solve"),
    Clique: "sources.backtracking:solve_clique",
    CNF: "sources.dpll:solve",
}
_ANY: dict[type, str] = {Instance: "listing:solve"}


def _covers(module: str) -> dict[type[Instance], str]:
    return {MaxCover: f"cover.{module}:solve", SetCover: f"minimum.{module}:solve"}


SOLVERS: dict[str, Solver] = {
    "auto": Solver(
        "the fastest exact method for the instance",
        {**_covers("auto"), **_BACKTRACKING, **_ANY},
        bounds_itself=True,
        must_presolve=True,
    ),
    "exhaustive": Solver(
        "tries every choice",
        {
            **_covers("exhaustive"),
            **dict.fromkeys(_SOURCES, "sources.exhaustive:solve"),
            **_ANY,
        },
    ),
    "branch-and-bound": Solver(
        "depth-first search, pruning by bounds on what the other sets can add",
        _covers("branch_and_bound"),
    ),
    "milp": Solver("the integer program, solved by HiGHS", _covers("milp")),
    "decompile": Solver(
        "recovers the parts and constraint tables of a compiled instance, and searches those",
        {MaxCover: "decompile.solving:solve", SetCover: "minimum.decompile:solve"},
        probes={MaxCover: "decompile.solving:probe", SetCover: "minimum.decompile:probe"},
    ),
    "greedy": Solver(
        "takes the set with the largest gain, again and again", _covers("greedy"), exact=False
    ),
    "local-search": Solver(
        "swaps sets, starting from the greedy choice",
        _covers("local_search"),
        exact=False,
        must_presolve=True,
    ),
    "backtracking": Solver("one part at a time, pruning by what is already missed", _BACKTRACKING),
    **PAPER_SOLVERS,
    "cp-sat": Solver(
        "OR-Tools' CP-SAT",
        dict.fromkeys((MaxCover, SetCover), "external.peers:cp_sat"),
        package=("ortools", "ortools"),
    ),
    "rc2": Solver(
        "PySAT's MaxSAT solver RC2",
        dict.fromkeys((MaxCover, SetCover), "external.peers:rc2"),
        package=("pysat", "python-sat"),
    ),
}
