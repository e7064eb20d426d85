"""Solve the integer program of a minimum cover with HiGHS."""

from typing import Any

from hardcover.problems import SetCover
from hardcover.solvers.cover import milp
from hardcover.solvers.external.highs import HighsNews, HighsTask
from hardcover.solvers.minimum import greedy
from hardcover.solvers.minimum.presolve import presolved
from hardcover.solvers.minimum.remainder import Remainder
from hardcover.solvers.runtime.run import Run


def solve(instance: SetCover, run: Run) -> None:
    """Run HiGHS at zero gap, from the greedy cover."""
    rest = presolved(instance, run)
    if not run.proved:
        milp.run_alone(MinimumHighs(rest, greedy.choose(rest, run), run, run.threads), run)


class MinimumHighs(milp.Highs):
    """HiGHS on a remainder, from its cover `start`."""

    def __init__(self, rest: Remainder, start: list[int], run: Run, threads: int = 1) -> None:
        super().__init__(rest.core, run, threads)
        self.rest, self.start = rest, start

    def _task(self, options: dict[str, Any]) -> HighsTask:
        return HighsTask(self.core.cover, tuple(self.start), options, minimum=True)

    def _learn(self, report: HighsNews) -> bool:
        if report.witness is not None:
            self.rest.offer(self.run, self.rest.completed(report.witness))
        if report.bound is not None:
            if report.bound > self.rest.to_beat(self.run):
                return False
            self.rest.tighten(self.run, report.bound)
        return True
