import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from oracles import brute_force, covers

from hardcover import DominatingSet, InputError, MaxCover, PartialDS, SetCover, solve
from hardcover.solvers import solver

PEERS = ["cp-sat", "rc2"]

pytest.importorskip("pysat")
pytest.importorskip("ortools")


def random_cover(seed, n, u, k, density):
    rng = np.random.default_rng(seed)
    return MaxCover.from_scipy(rng.random((n, u)) < density, k, rng.integers(1, 9, u))


@pytest.mark.parametrize("peer", PEERS)
def test_every_bound_and_the_last_witness_agree_with_brute_force(peer):
    instances = [random_cover(seed, 11, 40, 2 + seed % 3, 0.2) for seed in range(10)]
    given(covers())(lambda cover: instances.append(cover))()
    instances = [cover for cover in instances if 0 < cover.k < cover.n and len(cover.members)]
    instances += [SetCover.from_cover(x) for x in instances if x.frequencies().all()]
    instances += [SetCover.from_sets(cover.to_sets()) for cover in instances[:10]]
    # One process for all, and not this one: OR-Tools cannot share a process with highspy.
    code = (
        "import pickle, sys; from hardcover.solvers.external.peer_models import MODELS\n"
        "told = []\n"
        "for cover in pickle.load(sys.stdin.buffer):\n"
        f"    told.append([]); MODELS[{peer!r}][1](cover, 1, told[-1].append)\n"
        "pickle.dump(told, sys.stdout.buffer)"
    )
    data = pickle.dumps(instances)
    told = pickle.loads(subprocess.check_output([sys.executable, "-c", code], input=data))
    assert any(news.bound is not None for all_news in told for news in all_news[:-1])
    for cover, all_news in zip(instances, told, strict=True):
        bounds = [news.bound for news in all_news if news.bound is not None]
        if cover.sense == "min":
            whole = cover.universe_size()
            best = next(k for k in range(cover.n + 1) if brute_force(cover.with_k(k)) == whole)
            assert max(bounds) == best
        else:
            best = brute_force(cover)
            assert min(bounds) == best
        assert cover.score(all_news[-1].witness) == all_news[-1].bound == best


@pytest.mark.parametrize("peer", PEERS)
def test_a_graph_is_solved(peer):
    graph = PartialDS(9, [(0, 8), (1, 8), (2, 8), (3, 7), (4, 7), (5, 6)], k=2)
    solution = solve(graph, peer, threads=1)
    assert (solution.value, solution.witness, solution.optimal) == (7, (7, 8), True)
    ring = DominatingSet(10, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (0, 6), (7, 8)])
    solution = solve(ring, peer, threads=1)
    assert (solution.value, solution.bound) == (5, 5)


@pytest.mark.parametrize("peer", PEERS)
def test_a_stopped_peer_claims_nothing(peer):
    cover = random_cover(0, 200, 3000, 8, 0.1)
    solution = solve(cover, peer, time_limit=0.2, threads=1)
    assert not solution.optimal
    assert cover.score(solution.witness) == solution.value < solution.bound


@pytest.mark.parametrize(("k", "value"), [(0, 0), (2, 3), (5, 3)])
def test_nothing_to_choose(k, value):
    solution = solve(MaxCover.from_sets([[0, 1], [2]], k=k), "rc2")
    assert (solution.value, solution.optimal) == (value, True)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(solver, "find_spec", lambda _name: None)
    with pytest.raises(InputError, match=r"hardcover\[peers\]"):
        solve(MaxCover.from_sets([[0]], k=1), "cp-sat")
