"""A row of the solver table. Modules load on first use, so a listing imports nothing heavy."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from hardcover.problems import DominatingSet, InputError, Instance, MaxCover, PartialDS, SetCover
from hardcover.solvers.runtime.run import Run

Algorithm = Callable[[Any, Run], None]

# A routine for sets also gets a graph, as the family of its closed neighbourhoods.
_AS_SETS: dict[type, tuple[type[Instance], Callable[[Any], Instance]]] = {
    PartialDS: (MaxCover, PartialDS.to_cover),
    DominatingSet: (SetCover, SetCover.from_cover),
}


class Infeasible(InputError):
    """An instance has no feasible witness, so it reaches no value."""


class Declined(InputError):
    """The solver's method does not apply to the instance. The message gives the reason."""


@dataclass(frozen=True)
class Solver:
    """A named algorithm.

    `routines` maps an instance type to "module:function" under hardcover.solvers. A routine for
    sets also gets graphs, converted, and one for `Instance` gets whatever lists its witnesses. A
    routine of an `exact` solver that returns has proved its incumbent optimal. `needs` words the
    condition that `accepts` tests. A solver that may raise `Declined` has `probes`, which
    raise it without a long search.

    The driver bounds a cover run by the k largest sets, unless the solver `bounds_itself`. One
    that `must_presolve` refuses to run bare. `package` is what an outside solver needs, as
    imported and as installed.
    """

    summary: str
    routines: Mapping[type[Instance], str]
    exact: bool = True
    needs: str = ""
    accepts: Callable[[Any], bool] = lambda _instance: True
    bounds_itself: bool = False
    must_presolve: bool = False
    package: tuple[str, str] | None = None
    probes: Mapping[type[Instance], str] = field(default_factory=dict)

    @property
    def on_request(self) -> bool:
        """Whether the solver runs only when it is named, as those of the extra `peers` do."""
        return self.package is not None

    def installed(self) -> bool:
        """Whether the package that the solver needs is there."""
        return self.package is None or find_spec(self.package[0]) is not None

    def require(self, name: str) -> None:
        """Refuse, with the install command, if the solver of this name lacks its package."""
        if self.package is not None and not self.installed():
            raise InputError(
                f"solver '{name}' needs the package {self.package[1]}, which is not installed; "
                "install Hardcover with its extra: pip install 'hardcover[peers]'"
            )

    def applies(self, instance: Instance) -> bool:
        """Whether the solver takes instances of this type and shape. It may still decline."""
        return self._route(instance) is not None and self.accepts(instance)

    def declines(self, instance: Instance) -> bool:
        """Whether the solver's probe finds that the method does not apply."""
        if self.probes:
            prepared = self.load(instance)[1]
            try:
                _function(self.probes[type(prepared)])(prepared, Run(instance.sense))
            except Declined:
                return True
        return False

    def load(self, instance: Instance) -> tuple[Algorithm, Instance]:
        """Return the routine, and the instance in the form that it takes."""
        route = self._route(instance)
        assert route is not None
        routine, convert = route
        return _function(routine), instance if convert is None else convert(instance)

    def _route(self, instance: Instance) -> tuple[str, Callable[[Any], Instance] | None] | None:
        if type(instance) in self.routines:
            return self.routines[type(instance)], None
        for graphs, (sets, convert) in _AS_SETS.items():
            if isinstance(instance, graphs) and sets in self.routines:
                return self.routines[sets], convert
        if Instance in self.routines and instance.lists_witnesses():
            return self.routines[Instance], None  # type: ignore[type-abstract]
        return None


def _function(name: str) -> Algorithm:
    module, function = name.split(":")
    routine: Algorithm = getattr(import_module(f"hardcover.solvers.{module}"), function)
    return routine
