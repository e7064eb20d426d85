"""The table of solvers."""

from hardcover.problems import KOV, Clique, Instance, KHVectors, MaxCover, PartiteClique, SetCover
from hardcover.solvers.paper.table import PAPER_SOLVERS
from hardcover.solvers.solver import Solver

_SOURCES: tuple[type[Instance], ...] = (Clique, PartiteClique, KOV, KHVectors)
_BACKTRACKING: dict[type[Instance], str] = {
    **dict.fromkeys(_SOURCES, "sources.backtracking:solve"),
    Clique: "sources.backtracking:solve_clique",
}
_ANY: dict[type, str] = {Instance: "listing:solve"}

SOLVERS: dict[str, Solver] = {
    "auto": Solver(
        "the fastest exact method for the instance",
        {MaxCover: "cover.auto:solve", **_BACKTRACKING, **_ANY},
        bounds_itself=True,
        must_presolve=True,
    ),
    "exhaustive": Solver(
        "tries every choice",
        {
            MaxCover: "cover.exhaustive:solve",
            **dict.fromkeys(_SOURCES, "sources.exhaustive:solve"),
            **_ANY,
        },
    ),
    "branch-and-bound": Solver(
        "depth-first search, pruning by the largest gains",
        {MaxCover: "cover.branch_and_bound:solve"},
    ),
    "milp": Solver("the integer program, solved by HiGHS", {MaxCover: "cover.milp:solve"}),
    "decompile": Solver(
        "recovers the parts and constraint tables of a compiled instance, and searches those",
        {MaxCover: "decompile.solving:solve"},
        probes={MaxCover: "decompile.solving:probe"},
    ),
    "greedy": Solver("the largest gain, k times", {MaxCover: "cover.greedy:solve"}, exact=False),
    "local-search": Solver(
        "tabu search over swaps, with restarts",
        {MaxCover: "cover.local_search:solve"},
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
