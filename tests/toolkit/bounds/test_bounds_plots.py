"""The plots show what the theorems say."""

from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from hardcover.bounds import bounds_figure, compute_bounds, plot_bounds
from hardcover.problems import InputError

GRAPH = compute_bounds(k=12, max_degree="n^0.5", edges="n^1.25", omega=2)


def line(figure, label):
    (found,) = [x for x in figure.axes[0].lines if x.get_label().startswith(label)]
    return found.get_xydata()


def at(figure, label, xs):
    return np.interp(xs, *line(figure, label).T).tolist()


def texts(figure):
    return {text.get_text() for text in figure.axes[0].texts}


def test_the_exponent_against_the_degree():
    figure = bounds_figure(GRAPH)
    assert at(figure, "upper", [0, 0.5, 2 / 3, 1]) == approx([1, 9, 12, 12])
    assert at(figure, "lower: k-clique", [0.25, 0.5, 1]) == approx([4, 8, 8])
    assert line(figure, "your sizes").tolist() == [[0.5, 9]]
    assert texts(figure) == {"hypercut", "baseline"}


def test_the_exponent_against_the_edges():
    figure = bounds_figure(GRAPH, "edges")
    assert at(figure, "upper", [1, 1.65, 2]) == approx([11, 1.65 * 36 / 5, 12])
    assert line(figure, "your sizes").tolist() == [[1.25, 11.25]]
    assert texts(figure) == {"sparse", "baseline"}


def test_sizes_without_a_place_are_not_marked():
    figure = bounds_figure(compute_bounds(k=2, edges="n"), "degree")
    assert not any("your" in x.get_label() for x in figure.axes[0].lines)
    assert texts(figure) == {"pair-table", "sparse-pair", "baseline"}


def test_each_region_of_the_map_is_where_its_solver_is_chosen():
    sizes = {"k": 12, "max_frequency": "n^(1/3)"}
    figure = bounds_figure(compute_bounds(universe="n^0.5", **sizes))
    assert line(figure, "your sizes").tolist() == [[0.5, 0.5]]
    names = [text for text in figure.axes[0].texts if text.get_family() == ["monospace"]]
    assert len(names) == 4
    for name in names:
        u, s = (f"n^{x:.6f}" for x in name.get_position())
        assert compute_bounds(universe=u, max_set_size=s, **sizes).solver == name.get_text()


@pytest.mark.parametrize("frequency", ["n^0", "n^0.99", "n"])
def test_the_map_holds_a_point_far_out(frequency):
    figure = bounds_figure(compute_bounds(k=3, universe="n^7", max_frequency=frequency))
    assert min(figure.axes[0].get_xlim()[1], figure.axes[0].get_ylim()[1]) > 7


def test_files(tmp_path):
    plot_bounds(GRAPH, tmp_path / "map.PNG", "regimes")
    png = (tmp_path / "map.PNG").read_bytes()
    assert png[1:4] == b"PNG" and np.frombuffer(png[16:24], ">u4").tolist() == [1920, 1080]
    for name in "a.svg", "b.svg":
        plot_bounds(GRAPH, tmp_path / name)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("a.jpg", None, ".svg or .png"),
        ("a.svg", "regime", "did you mean 'regimes'"),
        ("a.svg", "regimes", "give the max degree"),
    ],
)
def test_a_plot_that_cannot_be_made_leaves_no_file(name, kind, message, tmp_path):
    with pytest.raises(InputError, match=message):
        plot_bounds(compute_bounds(k=3, edges="n"), tmp_path / name, kind)
    assert not list(tmp_path.iterdir())
