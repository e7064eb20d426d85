import os
import shutil
from dataclasses import replace

import pytest

from hardcover import KOV, MaxCover, Reduced, Reduction, ValueMap


@pytest.fixture(scope="package")
def browser():
    """Headless Chromium. Without one the tests skip, unless HARDCOVER_REQUIRE_BROWSER is set."""
    missing = pytest.fail if os.environ.get("HARDCOVER_REQUIRE_BROWSER") else pytest.skip
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        missing("playwright is not installed")
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(
                executable_path=path, args=["--no-sandbox"] * root
            )
        except Error as error:
            missing(f"no Chromium starts: {error.message.splitlines()[0]}")
        yield chromium
        chromium.close()


@pytest.fixture
def show(browser, tmp_path):
    """Open an explanation offline. A script error or a request fails the test."""
    contexts, faults = [], []

    def open_page(explanation, width=1366, **options):
        path = tmp_path / "lesson.html"
        explanation.save(path)
        contexts.append(
            browser.new_context(viewport={"width": width, "height": 768}, offline=True, **options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(10_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on(
            "request",
            lambda r: r.url.startswith(("file:", "data:", "blob:")) or faults.append(r.url),
        )
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def zeros_as_sets():
    """A researcher's reduction, by its own maps. With a penalty of 0 it is wrong."""

    def reduced(penalty, shift=0):
        def build(source):
            rows = [(part, row) for part in range(source.k) for row in source.vectors[part]]
            sets = [
                [("y", y) for y in range(source.d) if not row[y]]
                + [(f"p{part}", i) for i in range(penalty)]
                for part, row in reversed(rows)
            ]
            return Reduced(
                source,
                MaxCover.from_sets(sets, source.k),
                ValueMap(-1, source.d + source.k * penalty + shift),
                forward=lambda w: (3 - w[0], 1 - w[1]),
                backward=lambda w: (3 - max(w), 1 - min(w)),
            )

        source = KOV(([[1, 0, 1], [0, 1, 0]], [[1, 1, 1], [1, 1, 0]]))
        return replace(Reduction("zeros <b>", build), claim="Zeros <i>become</i> elements.")(source)

    return reduced
