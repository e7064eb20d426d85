"""What the plots share: a 16:9 slide, colours, and the mark for the user's sizes.

The colours are from the palette of Okabe and Ito. Lines also differ in their dashes and regions
carry their names, so that nothing rests on colour alone.
"""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hardcover.bounds.result import Bounds

BLUE, SKY, GREEN, ORANGE, RED, PURPLE = (
    "#0072B2",
    "#56B4E9",
    "#009E73",
    "#E69F00",
    "#D55E00",
    "#CC79A7",
)
INK, GREY = "#1A1A1A", "#666666"
TEXT = 15


def slide(bounds: Bounds, title: str, x: str, y: str) -> tuple[Figure, Axes]:
    """Return an empty slide with its title and the labels of its axes."""
    figure = Figure(figsize=(12.8, 7.2), layout="constrained", facecolor="white")
    axes = figure.subplots()
    p = bounds.parameters
    figure.suptitle(f"{title}, k = {p.k}, ω = {p.omega:.4g}", size=TEXT + 6, color=INK)
    axes.set_xlabel(x, size=TEXT + 2)
    axes.set_ylabel(y, size=TEXT + 2)
    axes.tick_params(labelsize=TEXT)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def mark(axes: Axes, x: float, y: float, exponent: float) -> None:
    """Mark the user's sizes; the legend gives their running time."""
    label = f"your sizes: time {n_to(exponent)}"
    axes.plot(x, y, "*", ms=26, mfc=INK, mec="white", label=label, clip_on=False, zorder=9)


def legend(figure: Figure, columns: int) -> None:
    """Put the legend under the plot."""
    figure.legend(
        loc="outside lower center", ncols=columns, fontsize=TEXT, frameon=False, handlelength=2.6
    )


def n_to(exponent: float) -> str:
    """Typeset a power of n."""
    return "$n$" if exponent == 1 else f"$n^{{{round(exponent, 2):.9g}}}$"
