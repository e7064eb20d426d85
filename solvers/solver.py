"""A row of the solver table. Modules load on first use, so a listing imports nothing heavy."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from hardcover.problems import Instance, MaxCover, PartialDS
from hardcover.solvers.runtime.run import Run

Algorithm = Callable[[Any, Run], None]


@dataclass(frozen=True)
class Solver:
    """A named algorithm.

    `routines` maps an instance type to "module:function" under hardcover.solvers; a routine for
    MaxCover also gets PartialDS, converted. A routine of an `exact` solver that returns has
    proved its incumbent optimal. `needs` words the condition that `accepts` tests.
    The driver bounds a cover run by the k largest sets, unless the solver `bounds_itself`.
    """

    summary: str
    routines: Mapping[type[Instance], str]
    exact: bool = True
    needs: str = ""
    accepts: Callable[[Any], bool] = lambda _instance: True
    bounds_itself: bool = False

    def _kind(self, instance: Instance) -> type[Instance] | None:
        if type(instance) in self.routines:
            return type(instance)
        return MaxCover if isinstance(instance, PartialDS) and MaxCover in self.routines else None

    def applies(self, instance: Instance) -> bool:
        """Whether this solver can take the instance."""
        return self._kind(instance) is not None and self.accepts(instance)

    def load(self, instance: Instance) -> tuple[Algorithm, Instance]:
        """Return the routine, and the instance in the form that it takes."""
        kind = self._kind(instance)
        assert kind is not None
        module, function = self.routines[kind].split(":")
        routine = getattr(import_module(f"hardcover.solvers.{module}"), function)
        if kind is MaxCover and isinstance(instance, PartialDS):
            return routine, instance.to_cover()
        return routine, instance
