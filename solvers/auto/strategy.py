"""Choose the method."""

from hardcover.problems import MaxCover
from hardcover.solvers import branch_and_bound
from hardcover.solvers.run import Run


def solve(cover: MaxCover, run: Run) -> None:
    """Merge identical elements, then search."""
    branch_and_bound.solve(cover.merged(), run)
