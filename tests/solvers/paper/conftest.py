from contextlib import contextmanager

import pytest

from hardcover.solvers.paper.steps import blocks, incidence
from hardcover.solvers.paper.table import PAPER_SOLVERS
from hardcover.solvers.runtime.run import Run


@pytest.fixture(scope="session")
def unaided():
    """Run a routine without the driver, whose shortcuts, padding and re-scoring can hide faults."""

    def run_routine(instance, solver, presolve=False):
        routine, prepared = PAPER_SOLVERS[solver].load(instance)
        run = Run(instance.sense, presolve=presolve)
        routine(prepared, run)
        assert instance.score(run.witness) >= run.value
        return run

    return run_routine


@pytest.fixture(scope="session")
def layout():
    """Make tiny instances take the paths of large ones: many blocks, and sparse matrices."""

    @contextmanager
    def apply(split, sparse):
        with pytest.MonkeyPatch.context() as patch:
            if split:
                patch.setattr(blocks, "SIDE", 3)
                patch.setattr(blocks, "CELLS", 40)
            if sparse:
                patch.setattr(incidence, "DENSE_CELLS", 0)
            yield

    return apply
