import pytest

import hardcover
from hardcover.benchmarking.report import plots


@pytest.fixture(scope="session")
def suite(tmp_path_factory):
    """Three sizes of Max k-Cover and a graph, under an awkward path."""
    folder = tmp_path_factory.mktemp("suite {k} 'x'")
    source = {"problem": "clique", "k": 3, "mode": "near-miss"}
    families = [
        {"name": "=cover $<b>$", "source": source | {"n": [4, 6, 9]}},
        {"name": "graph", "source": source | {"n": 4}, "target": {"problem": "partial-ds"}},
    ]
    hardcover.generate({"name": "<script>alert(1)</script>", "families": families}, folder)
    return folder


@pytest.fixture
def no_plots(monkeypatch):
    """Drawing takes seconds, and test_bench_command looks at the real plots."""
    monkeypatch.setattr(plots, "plot_files", lambda _: {"cactus.svg": b"", "gaps.svg": b""})
