"""The page in a browser: every number it shows is compared with Python's."""

import random
from itertools import combinations, product
from xml.etree import ElementTree

import pytest

from hardcover import Clique, MaxCover, build, explain, plan
from hardcover.solvers.paper import hypergraph_representation, is_balanced_hypercut, triangle_weight
from hardcover.teaching.lessons.example import example

READ = """() => Object.fromEntries([...document.querySelectorAll('.current aside [data-row]')].map(
    (row) => [row.dataset.row, [...row.cells].map((cell) => cell.textContent)]))"""
PRESS = f"""(selectors) => {{
    for (const selector of selectors) document.querySelector(selector).click();
    return ({READ})(); }}"""
PICKED = "(chips) => chips.map((chip) => Number(chip.dataset.member))"


def number(text):
    return int(text.replace(",", "").replace("−", "-"))


def picked(page):
    return page.eval_on_selector_all("[data-member][aria-pressed=true]", PICKED)


def members_of(reduced, witness):
    """Return the picker's members for a source witness, and its score at every stage."""
    values = [reduced.source.score(witness)]
    for step in reduced.steps:
        if step.parts:
            members = [part[row] for part, row in zip(step.parts, witness, strict=True)]
        witness = step.forward(witness)
        values.append(step.target.score(witness))
    return members, values


# Packing, hypergraphs, the paper's gadgets, groups, maxIP, guards and a user's graph.
@pytest.mark.parametrize("index", [3, 5, 9, 10, 12, 15, 17])
def test_choices_give_pythons_numbers_at_every_stage(show, index):
    reduced = build(plan("everything")[index]).reduced
    page = show(explain("everything", instance=index + 1))
    source, rng, seen = reduced.source, random.Random(index), set()
    sizes = [source.n] * source.k if isinstance(source, Clique) else source.parts
    for _ in range(12):
        members, values = members_of(reduced, [rng.randrange(size) for size in sizes])
        rows = page.evaluate(PRESS, [f'[data-member="{member}"]' for member in members])
        assert [number(rows[f"value-{i}"][2]) for i in range(len(values))] == values
        assert number(rows["total"][1]) == values[-1]
        for key, (_, now, usual) in rows.items():
            if key.startswith("term") and "IP" in usual:
                offset = number(usual.split()[0]) if " " in usual else 0
                assert number(now) == offset + (-1 if "−" in usual else 1) * values[-3]
            elif key.startswith("term"):
                assert now == usual
        seen.add(values[-1])
    assert len(seen) > 1
    rows, cheat = page.evaluate(PRESS, ["[data-action=cheat]"]), picked(page)
    value = reduced.steps[-2].target.score(cheat)
    assert number(rows["total"][1]) == number(rows[f"value-{len(values) - 1}"][2]) == value
    assert rows["value-0"][2] == "–"
    assert "are lost. The total is" in page.text_content("#reduction .verdict")


def test_terms_are_those_of_inclusion_exclusion_and_the_penalty_bites(show):
    compiled = build(plan("lesson")[0])
    step = compiled.reduced.steps[-2]
    sets = [set(items) for items in step.target.to_sets()]
    penalty = set().union(*(set.intersection(*(sets[x] for x in part)) for part in step.parts))
    size = step.details["penalty"]
    penalty = set(sorted(penalty)[-3 * size :])
    page = show(explain("lesson"))
    for member in 0, 3, 6:
        page.click(f'[data-member="{member}"]')
    page.check("[data-action=loose]")
    page.click('[data-member="1"]')
    assert picked(page) == [0, 1, 6]
    rows, plain = page.evaluate(READ), [sets[x] - penalty for x in (0, 1, 6)]
    for r in 1, 2, 3:
        term = sum(len(set.intersection(*some)) for some in combinations(plain, r))
        assert number(rows[f"term-{r - 1}"][1]) == (-1) ** (r + 1) * term
    assert rows["term-3"][1:] == [str(2 * size), str(3 * size)]
    page.click('[data-member="4"]')
    assert picked(page) == [1, 4, 6]


def test_a_click_in_a_figure_moves_its_marks(show):
    graph = build(plan("lesson")[0]).reduced.source
    page = show(explain("lesson"))
    page.click('#reduction [data-slide="1"]')
    for witness in (0, 0, 0), (1, 2, 1), (2, 1, 0):
        for part, row in enumerate(witness):
            page.click(f'#reduction article.current [data-pick="0 {3 * part + row}"]')
        dashed = page.locator("#reduction article.current [stroke-dasharray]:not([display])")
        assert dashed.count() == graph.score(witness)
        assert page.text_content("[data-live=value-0]") == str(graph.score(witness))


@pytest.mark.parametrize("shift", [0, 1])
def test_a_researchers_maps_are_followed_and_a_false_claim_shows(show, zeros_as_sets, shift):
    reduced = zeros_as_sets(4, shift)
    page = show(explain(reduced))
    for a, b in product(range(2), repeat=2):
        rows = page.evaluate(PRESS, [f'[data-member="{a}"]', f'[data-member="{2 + b}"]'])
        value = reduced.target.score(reduced.forward((a, b)))
        assert number(rows["value-1"][2]) == number(rows["total"][1]) == value
        assert ("breaks its claim" in page.text_content("#reduction .verdict")) == bool(shift)
    assert "Zeros <i>become</i> elements." in page.text_content("#reduction")


def test_the_triangle_beside_the_true_coverage(show):
    cover, rng, exact = example(0), random.Random(0), set()
    sets, edges = [set(items) for items in cover.to_sets()], hypergraph_representation(cover)
    page = show(explain("lesson"))
    page.click("[data-lesson=algorithm]")
    assert page.text_content("#algorithm .verdict") == "A balanced hypercut. The triangle is exact."
    for _ in range(20):
        roles = [rng.choice("AABBCCD") if rng.random() < 0.7 else "" for _ in sets]
        rows = page.evaluate(
            PRESS, [f'[data-set="{x}"][data-role="{r}"]' for x, r in enumerate(roles)]
        )
        bundle, *nodes = ([x for x, r in enumerate(roles) if r == role] for role in "DABC")
        gone = set().union(*(sets[x] for x in bundle))
        weight = triangle_weight(MaxCover.from_sets([s - gone for s in sets], 5), *nodes)
        coverage = cover.with_k(8).score([x for x, role in enumerate(roles) if role])
        found = [number(rows[key][1]) for key in ("D", "weight", "estimate", "coverage")]
        assert found == [len(gone), weight, len(gone) + weight, coverage]
        verdict = page.text_content("#algorithm .verdict")
        assert ("cross" in verdict or "not balanced" in verdict) != is_balanced_hypercut(
            nodes, edges
        )
        exact.add(len(gone) + weight == coverage)
    assert exact == {True, False}


def test_labels_stay_text(show):
    labels = ["<img src=x>", "</script><b id=x>", "a&b\"'", "{{ 7*7 }}"]
    page = show(explain(Clique(4, [(0, 1), (1, 2), (0, 2), (2, 3)], 3), labels=labels))
    assert page.locator("[data-member]").all_text_contents() == labels * 3
    assert page.locator("img, #x").count() == 0
    assert "<img src=x>" in page.locator("svg text").all_text_contents()


def test_keyboard_print_and_saving(show):
    lessons = explain("lesson")
    page = show(lessons)
    page.keyboard.press("ArrowRight")
    page.keyboard.press("PageDown")
    page.reload()
    assert page.locator("article:visible").get_attribute("data-name") == "clique-to-vectors"
    page.focus('[data-member="0"]')
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    assert picked(page)[0] == 1
    saved = {}
    for ending in "svg", "png":
        with page.expect_download() as download:
            page.click(f"#reduction article.current [data-save={ending}]")
        saved[ending] = download.value.path().read_bytes()
    assert saved["png"].startswith(b"\x89PNG")
    assert not any(node.get("display") for node in ElementTree.fromstring(saved["svg"]).iter())
    page.emulate_media(media="print")
    assert page.locator("article:visible").count() == sum(len(x.slides) for x in lessons.lessons)
    assert page.locator("button:visible").count() == 0


def test_no_slide_is_wider_than_a_phone(show):
    page = show(explain("lesson-hyperclique"), width=375)
    widths = page.evaluate(
        """() => lessons.flatMap((lesson) => lesson.slides.map((_, at) => {
            show(lesson, at); return document.documentElement.scrollWidth; }))"""
    )
    assert len(widths) > 10 and max(widths) <= 375
    page.click("[data-lesson=reduction]")
    picture = page.locator("article:visible .picture").first
    assert picture.evaluate("(node) => node.scrollWidth") <= 375
    page.locator("article:visible [data-zoom]").first.click()
    assert picture.evaluate("(node) => node.scrollWidth") > 375


def test_without_scripts_every_slide_shows(show):
    page = show(explain("lesson"), java_script_enabled=False)
    assert page.locator("article:visible").count() == page.locator("article").count() > 10
    assert page.locator("text=two from one part (").is_visible()


def test_the_notebook_frame_works(show):
    lessons = explain("lesson")
    page = show(lessons)
    page.goto("about:blank")
    page.set_content(lessons._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator('#reduction [data-slide="1"]').click()
    frame.locator("[data-action=cheat]").click()
    assert frame.locator("#reduction .verdict").text_content().startswith("Two from one part")


def test_a_large_instance_shows_a_hint(show):
    page = show(explain({"source": {"problem": "clique", "k": 6, "n": 5000}}))
    assert "too large to draw" in page.locator(".hint:visible").text_content()
    assert page.locator("#reduction svg").count() == 0
