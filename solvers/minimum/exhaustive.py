"""Try every choice of k sets, for one k after another, until one covers everything."""

from hardcover.problems import SetCover
from hardcover.solvers.cover import exhaustive
from hardcover.solvers.minimum.presolve import presolved
from hardcover.solvers.minimum.remainder import Question
from hardcover.solvers.runtime.run import Run


def solve(instance: SetCover, run: Run) -> None:
    """Each k that fails raises the bound."""
    rest = presolved(instance, run)
    while not run.proved:
        question = Question(rest, run.bound - len(rest.forced), run)
        exhaustive.solve(question.core.cover, question)
        question.tighten(question.value)
