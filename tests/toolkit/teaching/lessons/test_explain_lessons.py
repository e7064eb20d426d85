"""The lessons as Python builds them, against brute force."""

import re
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

import hardcover
from hardcover import (
    KOV,
    Clique,
    InputError,
    KHVectors,
    MaxCover,
    PartialDS,
    Reduced,
    Reduction,
    build,
    explain,
    pipeline,
    plan,
)
from hardcover.problems import Instance, Shape
from hardcover.reductions import shuffle
from hardcover.solvers.paper import (
    hypergraph_representation,
    is_balanced_hypercut,
    list_bundles,
    max_weight_triangle,
)
from hardcover.teaching.lessons.example import example


def slide(explanation, name, lesson=0):
    return next(s for s in explanation.lessons[lesson].slides if s.name == name)


def optimum(instance):
    return max(map(instance.score, combinations(range(instance.n), instance.k)))


@pytest.mark.parametrize("config", ["lesson", "lesson-hyperclique", "lesson-ov", "everything"])
def test_an_instance_is_drawn_and_ends_at_its_proved_optimum(config):
    # A step of 3 meets both modes. The browser tests take other instances.
    for number, task in list(enumerate(plan(config), 1))[::3]:
        compiled, lessons = build(task), explain(config, instance=number)
        chain, terms = lessons.lessons[0].worked
        assert chain.rows[-1][-1] == compiled.optimum
        *lines, (_, best, cheat) = terms.rows
        assert sum(line[1] for line in lines) == best == compiled.optimum
        assert sum(line[2] for line in lines) == cheat < best
        assert "wrong" not in str(lessons)
        ElementTree.fromstring(lessons.figures["overview"].svg())


def test_the_best_cheat_is_the_best():
    step = build(plan("lesson-ov")[0]).reduced.steps[-2]
    unfair = [c for c in combinations(range(8), 2) if c[0] // 4 == c[1] // 4]
    assert explain("lesson-ov").lessons[0].worked[1].rows[-1][2] == max(
        map(step.target.score, unfair)
    )


def test_products_go_from_uneven_to_constant_stage_by_stage():
    lessons = explain("everything", instance=9)
    pairs, singles = (slide(lessons, f"regularize-{r}").tables[-1].rows for r in (2, 1))
    vectors = build(plan("everything")[8]).reduced.steps[-3].target
    assert " to " in pairs[1][1] and pairs[1][2].startswith("always")
    assert " to " in singles[0][1]
    assert singles[0][2] == f"always {vectors.product({0: 0})}"
    assert singles[1][2] == f"always {vectors.product({1: 0, 3: 1})}"


@pytest.mark.parametrize(
    ("source", "target", "words"),
    [
        ({"problem": "clique", "k": 3}, {}, "min(n, f·min(√u, s))^(kω/3)|k-Clique"),
        ({"problem": "clique", "k": 4, "pack": 2}, {}, "^2 |k-OV"),
        ({"problem": "hyperclique", "k": 4}, {"problem": "partial-ds"}, "Δ^(3/2))^k|3-Uniform"),
        ({"problem": "kh-ov", "k": 5, "h": 4}, {}, "u^(1/4), s^(1/3)|4-Uniform"),
        ({"problem": "k-ov", "k": 3}, {}, "u^(1/3), √s))^k|k-OV"),
        (
            {"problem": "k-ov", "k": 3},
            {"problem": "partial-ds", "construction": "guards"},
            "m·n^(k−2)|k-OV",
        ),
    ],
)
def test_a_large_config_is_summarised_with_its_bound(monkeypatch, source, target, words):
    monkeypatch.setattr("hardcover.teaching.subjects.derive", None)
    lessons = explain({"source": source | {"n": 10**4}, "target": target})
    lesson = lessons.lessons[0]
    assert all(word in lesson.slides[-2].time for word in words.split("|"))
    assert "too large" in lesson.hint and not lesson.data
    with pytest.raises(InputError, match="no figure to write"):
        lessons.save("never.svg")


def test_a_wrong_reduction_is_called_wrong(zeros_as_sets):
    source = KOV(([[1, 0], [0, 1]], [[1, 1], [1, 1]]))
    assert "wrong" not in str(explain(zeros_as_sets(4)))
    assert "that choice really scores" in " ".join(
        slide(explain(zeros_as_sets(4, 1)), "result").notes
    )
    unguarded = zeros_as_sets(0).reduction(source)
    assert "on the target alone, a solver finds 2" in " ".join(
        slide(explain(unguarded), "result").notes
    )
    broken = replace(zeros_as_sets(4), forward=lambda w: (0, 0))
    assert "twice" in slide(explain(broken), "result").notes[0]
    assert "knows no theorem" in slide(explain(broken), "zeros <b>").time


def test_own_steps_between_any_problems():
    graph = PartialDS(5, [(0, 1), (1, 2), (3, 4)], 2)
    chain = Reduction("neighbourhoods", lambda g: Reduced(g, g.to_cover())) >> shuffle(1)
    lessons = explain(chain(graph), labels="vwxyz")
    assert len(lessons.lessons[0].data["table"]) == 10
    assert lessons.lessons[0].worked[0].rows[-1][-1] == optimum(graph)
    assert "<svg" in lessons.html()

    @dataclass(frozen=True, eq=False, repr=False)
    class Nothing(Instance):
        sense = "max"

        def score(self, witness):
            return len(witness)

        def shape(self):
            return Shape("nothing", 2)

    assert "No solver takes the source" in explain(Reduced(Nothing(), graph)).html()
    assert "its optimum was not checked" in explain(Reduced(graph, Nothing())).html()
    assert "<table>" in Nothing()._repr_html_()


@pytest.mark.parametrize("target", ["max-cover", "partial-ds"])
@pytest.mark.parametrize(
    "source",
    [
        Clique(1, [], 2),
        Clique(4, [(0, 1, 2)], 4, 3),
        hardcover.PartiteClique((1, 1), [(0, 1)]),
        KOV(([[0]], [[0], [0]])),
        KHVectors(([[1]], [[1], [0]], [[1]]), [(0, 1)], "maxip"),
    ],
)
def test_degenerate_sources_with_empty_groups(source, target):
    reduced = pipeline(source, target, groups=3, pad_to=30)(source)
    lessons = explain(reduced)
    *lines, total = lessons.lessons[0].worked[1].rows
    assert sum(line[1] for line in lines) == total[1]
    assert "wrong" not in str(lessons) and "<svg" in lessons.html()
    assert "<img" in reduced._repr_html_() and "<img" in source._repr_html_()


def test_the_example_needs_its_guess():
    for seed in range(10):
        assert max_weight_triangle(example(seed)).weight < optimum(example(seed))


@settings(max_examples=15)
@given(st.lists(st.sets(st.integers(0, 6), max_size=4), min_size=1, max_size=7), st.integers(1, 6))
def test_the_lemmas_cut_is_exact_on_any_small_cover(sets, k):
    cover = MaxCover.from_sets(sets, min(k, len(sets)))
    lessons = explain(cover)
    (lesson,) = lessons.lessons
    roles = lesson.data["presets"][0][1]
    assert is_balanced_hypercut([roles[r] for r in "ABC"], hypergraph_representation(cover))
    assert not roles["D"] or roles["D"] in list_bundles(cover, len(roles["D"]) // 2)
    *_, counted, true = lesson.worked[0].rows
    assert counted[1] == true[1] == optimum(cover) >= counted[2]
    assert "<svg" in lessons.html()


def test_awkward_labels_in_figures_and_the_terminal(tmp_path):
    labels = ["$x^$", "<&>", "\x1b[2J\x00", "\udc80東"]
    lessons = explain(Clique(4, [(0, 1), (1, 2), (0, 2)], 3), labels=labels)
    texts = [node.text for node in ElementTree.fromstring(lessons.figures["source"].svg())]
    assert {"$x^$", "<&>", "\\x1b[2J\\x00"} <= {*texts}
    assert "\x1b" not in str(lessons)
    figure = lessons.figures["source"]
    figure.save(tmp_path / "graph.png")
    picture = imread(tmp_path / "graph.png")
    assert picture.shape[1] == pytest.approx(2.5 * figure.width, abs=1) and picture.std() > 0.05


def test_notebooks_get_pictures_only_of_small_things():
    compiled = build(plan("lesson")[1])
    assert all("<img" in x._repr_html_() for x in (compiled, compiled.reduced, compiled.instance))
    assert "<img" not in PartialDS(10**4, [(0, 1)], 2)._repr_html_()
    for empty in (
        PartialDS(0, [], 0),
        Clique(0, [], 3),
        MaxCover.from_sets([], 1),
        KOV(([[]], [[]])),
    ):
        assert "<table>" in empty._repr_html_()


def test_the_readme_picture_is_what_the_tool_draws():
    picture = Path(__file__).parents[4] / "docs" / "images" / "reduction.svg"
    svg = explain("lesson").figures["overview"].svg()
    assert picture.read_text("utf-8") == svg, "remake it as docs/teaching.md says"
    assert len(svg.encode()) < 150_000 and re.search(r'viewBox="0 0 800 ', svg)


def test_bad_subjects():
    graph = Clique(3, [(0, 1)], 2)
    for call, message in (
        (lambda: explain(pipeline(graph)), "on an instance"),
        (lambda: explain(graph, labels="ab"), "2 labels for 3"),
        (lambda: explain(graph, instance=1), "only a config"),
    ):
        with pytest.raises(InputError, match=message):
            call()
