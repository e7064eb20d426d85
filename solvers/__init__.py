"""Solvers for every problem type. They see an instance alone, never its origin or answer."""

from hardcover.solvers.driver import solve, solvers_for
from hardcover.solvers.runtime.compiling import warm_up
from hardcover.solvers.runtime.run import Progress, Solution
from hardcover.solvers.solver import Declined

__all__ = ["Declined", "Progress", "Solution", "solve", "solvers_for", "warm_up"]
