"""The sizes of a minimum cover do not give its optimum away, whatever its source."""

import numpy as np
import pytest

from hardcover import InputError, build, generate_source, plan, reductions, solve

SOURCES = [
    {"problem": "kh-ov", "k": 5, "h": 3, "n": 6},
    {"problem": "kh-minip", "k": 5, "h": 2, "n": 6},
    {"problem": "kh-maxip", "k": 4, "h": 2, "n": 6},
    {"problem": "k-ov", "k": 4, "n": 6},
    {"problem": "clique", "k": 4, "n": 6, "density": 0.7},
    {"problem": "hyperclique", "k": 5, "n": 4},
    {"problem": "cnf", "k": 4, "variables": 12},
]
COUNT = 20
MODES = "planted", "near-miss"


def compiled(source, mode):
    config = {"count": COUNT, "source": source | {"mode": mode}, "target": {"problem": "set-cover"}}
    return [build(task) for task in plan(config)]


def separation(yes, no):
    """Return the largest difference between the modes' mean sizes, in standard errors."""
    a, b = (np.array([[*x.shape().sizes.values()] for x in xs]) for xs in (yes, no))
    error = np.sqrt((a.var(axis=0) + b.var(axis=0)) / COUNT) + 0.05
    return (abs(a.mean(axis=0) - b.mean(axis=0)) / error).max()


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source["problem"])
def test_the_modes_have_like_sizes_and_minima_one_apart(source):
    yes, no = (compiled(source, mode) for mode in MODES)
    assert separation([x.instance for x in yes], [x.instance for x in no]) < 3.5
    found = [solve(x.instance, "branch-and-bound").value for x in (yes[0], no[0])]
    assert found == [yes[0].optimum, no[0].optimum] == [source["k"], source["k"] + 1]


def test_without_twins_the_sizes_differ():
    def cover(mode, seed):
        source = generate_source(**SOURCES[0], mode=mode, seed=seed).instance
        return reductions.to_set_cover()(source).target

    assert separation(*([cover(mode, seed) for seed in range(COUNT)] for mode in MODES)) > 7


@pytest.mark.parametrize("more", [{"mode": "random"}, {"work": 5}])
def test_twins_are_refused_where_they_mean_nothing(more):
    with pytest.raises(InputError, match="remove planting"):
        generate_source("kh-ov", k=4, n=4, planting="twin", seed=0, **more)
