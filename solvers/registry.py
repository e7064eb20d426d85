"""The table of solvers."""

from hardcover.problems import KOV, Clique, Instance, KHVectors, MaxCover, PartiteClique
from hardcover.solvers.paper.table import PAPER_SOLVERS
from hardcover.solvers.solver import Solver

_SOURCES: tuple[type[Instance], ...] = (Clique, PartiteClique, KOV, KHVectors)
_BACKTRACKING = dict.fromkeys(_SOURCES, "sources.backtracking:solve")

SOLVERS: dict[str, Solver] = {
    "auto": Solver(
        "the fastest exact method for the instance",
        {MaxCover: "cover.auto:solve", **_BACKTRACKING},
        bounds_itself=True,
    ),
    "exhaustive": Solver(
        "tries every choice",
        {MaxCover: "cover.exhaustive:solve", **dict.fromkeys(_SOURCES, "sources.exhaustive:solve")},
    ),
    "branch-and-bound": Solver(
        "depth-first search, pruning by the largest gains",
        {MaxCover: "cover.branch_and_bound:solve"},
    ),
    "milp": Solver("the integer program, solved by HiGHS", {MaxCover: "cover.milp:solve"}),
    "greedy": Solver("the largest gain, k times", {MaxCover: "cover.greedy:solve"}, exact=False),
    "local-search": Solver(
        "tabu search over swaps, with restarts", {MaxCover: "cover.local_search:solve"}, exact=False
    ),
    "backtracking": Solver("one part at a time, pruning by what is already missed", _BACKTRACKING),
    **PAPER_SOLVERS,
}
