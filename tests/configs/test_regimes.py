"""The instances of `regimes` lie where their names say, by the sizes that they really have."""

import pytest

from hardcover import build, plan
from hardcover.bounds import compute_bounds
from hardcover.solvers.paper import choose_regime

# The theorem, its solver, and its largest term.
EXHAUSTIVE = "baseline", "guessing"
REGIMES = {
    "cover, exhaustive search": ("sets", *EXHAUSTIVE),
    "cover, exhaustive search, two groups": ("sets", *EXHAUSTIVE),
    "cover, exhaustive search, three groups": ("sets", *EXHAUSTIVE),
    "cover, large universe": ("sets", "hypercut", "triangle"),
    "cover, intermediate universe": ("sets", "intermediate-universe", "triangle"),
    "cover, small universe": ("sets", "small-universe", "guessing"),
    "graph, exhaustive search": ("degree", *EXHAUSTIVE),
    "graph, exhaustive search, three groups": ("degree", *EXHAUSTIVE),
    "graph, low degree, cliques": ("degree", "hypercut", "guessing"),
    "graph, low degree, hypercliques": ("degree", "hypercut", "guessing"),
    "graph, very low degree": ("degree", "hypercut", "triangle"),
    "sparse graph, hypercliques": ("edges", "sparse", "with an edge"),
    "sparse graph, hypercliques, large parts": ("edges", "sparse", "independent"),
    "sparse graph, k-OV": ("edges", "sparse", "independent"),
    "sparse graph, k-OV, small parts": ("edges", "sparse", "with an edge"),
    "sparse graph, pairs": ("edges", "sparse-pair", "heavy–light"),
}


def test_each_family_has_a_yes_and_a_no_instance():
    found = [(task.family, task.recipe.source.mode) for task in plan("regimes")]
    assert sorted(found) == sorted((x, mode) for x in REGIMES for mode in ("planted", "near-miss"))


@pytest.mark.parametrize("family", REGIMES)
def test_the_built_instances_lie_in_their_regime(family):
    by, solver, term = REGIMES[family]
    for task in plan("regimes"):
        if task.family == family:
            instance = build(task).instance
            bounds = compute_bounds(instance, by=by)
            assert (bounds.solver, bounds.dominant) == (solver, (term,))
            if by == "sets" or family == "graph, very low degree":
                assert choose_regime(instance).solver == solver
