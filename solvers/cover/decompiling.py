"""When `auto` decompiles: at once on signs of a compiled instance, else once that costs little."""

from functools import cached_property

import numpy as np

from hardcover.problems import MaxCover
from hardcover.solvers.cover.presolve import keep_only
from hardcover.solvers.decompile.tables import Tables
from hardcover.solvers.incidence.presolved import Core
from hardcover.solvers.runtime.race import Engine, race
from hardcover.solvers.runtime.run import Run
from hardcover.solvers.solver import Declined

# Seconds of racing, for each incidence, before looking for parts: 25 times what looking takes.
PATIENCE = 2e-6
_LEAST_INCIDENCES = 50_000
# Smaller sets tie by chance.
_TELLING_SIZE = 16


class Decompiler:
    """Looks for the tables of an instance at most once."""

    def __init__(self, cover: MaxCover, run: Run) -> None:
        self.cover, self.run, self.suspected = cover, run, False

    @cached_property
    def tables(self) -> Tables | None:
        from hardcover.solvers.decompile.solving import decompiled

        try:
            return decompiled(self.cover, self.run, thrifty=True)
        except Declined:
            return None

    def trim(self, core: Core) -> Core:
        """Keep only the parts of a graph whose highest degrees all tie, as compiled ones do.

        The vertices that stand for elements would hide the classes, and slow all else down.
        """
        top = 2 * self.cover.k
        if len(self.cover.weights) != self.cover.n or core.cover.n <= top:
            return core
        sizes = np.sort(np.partition(core.sizes, -top - 1)[-top - 1 :])
        ties = sizes[1:] == sizes[:-1]
        self.suspected = sizes[0] >= _TELLING_SIZE and ties[-1] and (ties[1:] | ties[:-1]).all()
        if not self.suspected or self.tables is None or self.tables.others:
            return core
        members = np.isin(core.ids, np.concatenate(self.tables.ids))
        return keep_only(core, members, self.run, "trimmed to the parts")

    def race(self, engines: list[Engine], has_classes: bool) -> None:
        """Race until forward checking has nothing more to give; it leads, if there are tables."""
        run = self.run
        if not (has_classes or self.suspected):
            patience = PATIENCE * max(len(self.cover.members), _LEAST_INCIDENCES)
            race(engines, run, until=lambda: run.elapsed() > patience)
        if run.proved or self.tables is None:
            return
        from hardcover.solvers.decompile.forward_search import ForwardSearch

        leader, shares = ForwardSearch(self.tables, run), [engine.share for engine in engines]
        for engine in engines:
            engine.share = (0.0, 0.1)
        race([leader, *engines], run, until=lambda: leader.finished)
        for engine, share in zip(engines, shares, strict=True):
            engine.share = share
