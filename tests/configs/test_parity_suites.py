"""What `challenge`, `dial` and `pace` promise, measured on the built instances."""

import hashlib
from collections import Counter, defaultdict

import numpy as np
import pytest

from hardcover import build, load_config, plan, solve, write
from hardcover.generators import estimate_work


def cheapest(task):
    return min(estimate_work(task.recipe.source.parameters).values())


def written(compiled, folder):
    path = folder / ("x.hgr" if compiled.instance.noun == "sets" else "x.gr")
    write(compiled.instance, path)
    return path.read_bytes()


@pytest.mark.parametrize("seed", [None, 2**100 + 7])
def test_challenge_is_small_and_out_of_reach(seed, tmp_path):
    tasks = plan(load_config("challenge", seed=seed))
    assert [task.recipe.source.mode for task in tasks] == ["planted"] * 4 + ["near-miss"] * 4
    assert Counter(task.recipe.target.problem for task in tasks) == {
        "max-cover": 4,
        "partial-ds": 4,
    }
    assert min(map(cheapest, tasks)) >= 50
    for task in tasks[::4]:
        compiled = build(task)
        assert compiled.instance.n <= 512
        assert len(written(compiled, tmp_path)) <= 300_000
        assert solve(compiled.instance, "greedy").value < compiled.optimum - 10


def test_challenge_keeps_the_bytes_that_were_attacked(tmp_path):
    files = [written(build(task), tmp_path) for task in plan("challenge")[::4]]
    data = b"".join(line for file in files for line in file.splitlines(True) if line[:1] != b"c")
    assert hashlib.sha256(data).hexdigest()[:16] == "6f256a48b9c610e6"


def test_the_dial_rises_in_small_steps():
    tasks = [
        task
        for task in plan("dial")
        if (task.recipe.source.mode, task.recipe.target.problem) == ("planted", "max-cover")
    ]
    works = np.array(list(map(cheapest, tasks)))
    assert works[0] < 5 and works[-1] >= 50
    assert (np.diff(works) > 0).all() and (np.diff(works[works < 21]) < 2).all()
    for compiled in map(build, tasks[:2]):
        assert solve(compiled.instance, "decompile").value == compiled.optimum


def test_pace_reaches_from_easy_to_challenge_level():
    works = sorted(map(cheapest, plan("pace")))
    assert works[0] < 5 and works[-1] == cheapest(plan("challenge")[0])


def test_no_count_in_a_pace_file_tells_k_from_k_plus_one(tmp_path):
    rungs = defaultdict(list)
    for task in plan("pace"):
        if task.recipe.k in (6, 16, 64):
            rungs[task.recipe.id.rpartition("-")[0]].append(build(task))
    assert len(rungs) == 6
    for yes, no in rungs.values():
        assert (yes.optimum, no.optimum) == (yes.recipe.k, yes.recipe.k + 1)
        assert sorted(yes.instance.set_sizes()) == sorted(no.instance.set_sizes())
        first, second = (written(x, tmp_path).splitlines() for x in (yes, no))
        heads = [[line for line in lines if line[:1] in b"cp"] for lines in (first, second)]
        assert heads[0] == heads[1] and heads[0][-1].startswith(b"p ")
        lengths = [sorted(len(line.split()) for line in lines) for lines in (first, second)]
        assert lengths[0] == lengths[1]
