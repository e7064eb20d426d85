"""On the shipped lessons, the reduction fails without any one gadget. Checked by brute force."""

from itertools import combinations

import pytest

from hardcover import build, explain, generate, pipeline, plan

LESSONS = [(name, n) for name in ("lesson", "lesson-hyperclique", "lesson-ov") for n in range(1, 5)]


def tops(sets, products):
    """Return the most covered by a best choice, by a worse one, and with two from one part."""
    optimum, found = min(products.values()), [0, 0, 0]
    for choice in combinations(range(len(sets)), len(next(iter(products)))):
        kind = 2 if choice not in products else int(products[choice] > optimum)
        found[kind] = max(found[kind], len(set().union(*(sets[x] for x in choice))))
    return found


def slides_of(config, number):
    return {slide.name: slide for slide in explain(config, instance=number).lessons[0].slides}


@pytest.mark.parametrize(("config", "number"), LESSONS)
def test_every_gadget_matters(config, number, sets_with):
    lesson = explain(config, instance=number).lessons[0]
    gadgets = max((slide.switches for slide in lesson.slides), key=len)
    steps = build(plan(config)[number - 1]).reduced.steps
    roles = {step.reduction.role for step in steps} - {"rename", "encode"}
    assert len(gadgets) == len(roles)
    for off in None, *gadgets:
        on = [gadget for gadget in gadgets if gadget != off]
        sets, products, _ = sets_with(config, number, on)
        right, worse, crowded = tops(sets, products)
        if off is None:
            assert right > max(worse, crowded)
        elif off == gadgets[0]:
            # Where a choice of the source overlaps nowhere, nothing can do more than tie with it.
            assert crowded > right or (crowded == right and min(products.values()) == 0)
        else:
            assert worse > right
        panel = lesson.panels[f"gadgets:{'+'.join(on)}"]
        assert [check.passed for check in panel.checks] == [
            crowded < max(right, worse),
            worse < right,
        ]
        assert [row[-1] for row in panel.tables[0].rows] == [right, worse, crowded]


@pytest.mark.parametrize("config", ["lesson", "lesson-hyperclique", "lesson-ov"])
def test_each_repair_follows_the_failure_that_it_repairs(config):
    slides = slides_of(config, 1)
    story = [slide for slide in slides.values() if slide.setting.startswith("gadgets")]
    passed = [tuple(check.passed for check in slide.panel.checks) for slide in story]
    failing = [(True, False)] * (len(story) - 3)
    assert passed == [(False, False), *failing, (True, True), (False, True)]
    assert [slide.name for slide in story][:4] == ["attempt", "penalty", "sizes", "regularization"]
    assert "It has none." in slides["needed"].claim or config == "lesson-hyperclique"


def test_groups_make_elements_rarer_and_sets_smaller_in_proportion():
    panels = explain("lesson").lessons[0].panels
    assert "up to 8 of the 12 sets, and a set holds all blue" in panels["groups:"].checks[0].text
    assert (
        "up to 4 of the 12 sets, and a set holds up to 3 of 9 "
        in panels["groups:groups"].checks[1].text
    )
    # The same holds for the lesson that uses groups.
    task = plan("lesson-ov")[0]
    source = build(task).reduced.source
    one, two = (pipeline(source, groups=groups)(source).target.shape().sizes for groups in (1, 2))
    assert task.recipe.target.groups == 2 and two["max_frequency"] < one["max_frequency"]
    assert two["max_set_size"] / two["elements"] < one["max_set_size"] / one["elements"]


@pytest.mark.parametrize(
    ("config", "number", "terms"),
    [
        ("lesson", 1, "21 is known from the construction: 12 (sizes) + 9 (penalty)."),
        ("lesson-ov", 3, "69 is known from the construction: 12 (coordinates) + 9 (vectors) + 48"),
    ],
)
def test_the_constant_is_spelt_out(config, number, terms):
    assert terms in slides_of(config, number)["result"].claim


def test_an_attempt_that_happens_to_work_says_so():
    source = {"problem": "clique", "k": 3, "n": 3, "density": 0.6}
    needed = slides_of({"source": source}, 1)["needed"].panel
    assert [row[-1] for row in needed.tables[0].rows] == [24, 23, 22]
    assert "That is luck" in needed.checks[-1].text


def test_the_released_lesson_config_keeps_its_bytes(tmp_path):
    source = {"problem": "clique", "k": 3, "n": 3, "density": 0.6, "mode": "planted"}
    (entry,) = generate({"name": "lesson", "seed": 0, "source": source}, tmp_path).instances
    digest = "03b0134864a2df60f635642da58737c1ab7544de74ee36ae4b014f646826eca8"
    assert entry.sha256 == {"clique-cover-k3-h2-n3-486f4618d5a7.hgr": digest}
