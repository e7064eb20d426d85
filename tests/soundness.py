"""Hold a reduction to all its claims by brute force, without Hardcover's own verifier."""

from itertools import combinations

from oracles import witnesses

from hardcover.problems import MaxCover, PartialDS


def scores(instance):
    """Score every witness. Covers go through Python integers, and twins count once."""
    if not isinstance(instance, MaxCover | PartialDS):
        return {w: instance.score(w) for w in witnesses(instance)}
    if isinstance(instance, MaxCover):
        masks = [sum(1 << e for e in items) for items in instance.to_sets()]
        ids = range(instance.n)
    else:
        masks = [1 << v for v in range(instance.n)]
        for u, v in instance.to_edges():
            masks[u] |= 1 << v
            masks[v] |= 1 << u
        twins = {}
        for v, mask in enumerate(masks):
            twins.setdefault(mask ^ 1 << v, []).append(v)
        ids = sorted(v for alike in twins.values() for v in alike[: instance.k])
    table = {}
    for chosen in combinations(ids, min(instance.k, instance.n)):
        union = 0
        for index in chosen:
            union |= masks[index]
        table[chosen] = union.bit_count()
    return table


def optima(instance):
    table = scores(instance)
    best = (max if instance.sense == "max" else min)(table.values())
    return best, [w for w, value in table.items() if value == best]


def assert_sound(reduction, source):
    reduced = reduction(source)
    for witness in witnesses(source):
        image = reduced.forward(witness)
        assert reduced.target.score(image) == reduced.value_map(source.score(witness))
        assert reduced.backward(image) == witness
    best, _ = optima(source)
    target_best, target_optima = optima(reduced.target)
    assert target_best == reduced.value_map(best)
    assert reduced.value_map.inverse(target_best) == best
    assert {source.score(reduced.backward(w)) for w in target_optima} == {best}
    assert_predicted(reduction.predict(source.shape()), reduced.target.shape())
    return reduced


def assert_predicted(predicted, actual):
    assert (predicted.problem, predicted.k) == (actual.problem, actual.k)
    assert all(actual.sizes[name] <= size for name, size in predicted.sizes.items())
    assert actual.stored <= predicted.stored and actual.load <= predicted.load
