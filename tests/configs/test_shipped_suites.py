"""What the shipped suites promise, as far as it can be told without a clock."""

from collections import defaultdict
from dataclasses import replace

import pytest

from hardcover import build, load_config, plan, solve, write


@pytest.mark.parametrize("seed", [None, 2026])
def test_hard_instances_are_small_and_beat_greedy(seed, tmp_path):
    tasks = plan(load_config("hard", seed=seed))
    covers = [task for task in tasks if task.recipe.target.problem == "max-cover"]
    graphs = [task for task in tasks if task not in covers]
    assert [t.recipe.source_seed for t in covers] == [t.recipe.source_seed for t in graphs]
    for task in covers:
        compiled = build(task)
        assert compiled.instance.n <= 240 and compiled.instance.k <= 8
        write(compiled.instance, tmp_path / "hard.hgr")
        assert (tmp_path / "hard.hgr").stat().st_size < 4_990_000
        assert solve(compiled.instance, "greedy").value < compiled.optimum


def test_the_ladder_has_pairs_of_equal_size_for_both_targets():
    rungs = defaultdict(dict)
    for task in plan("ladder"):
        source = task.recipe.source
        rungs[replace(source, mode="random"), task.recipe.target.problem][source.mode] = task
    assert {(source.problem, target) for source, target in rungs} == {
        (source, target)
        for source in ("clique", "hyperclique", "k-ov")
        for target in ("max-cover", "partial-ds")
    }
    built = 0
    for pair in rungs.values():
        yes, no = pair["planted"], pair["near-miss"]
        assert yes.predicted.sizes == no.predicted.sizes
        if yes.size < 400_000:
            yes, no = build(yes), build(no)
            assert (yes.optimum, no.optimum) == (yes.threshold, yes.threshold - 1)
            built += 1
    assert built >= 3
