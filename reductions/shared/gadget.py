"""What the vector gadgets share: each coordinate is rewritten by a list of recipes.

A recipe has one letter for each of the coordinate's h active parts, in ascending order:
"x" keeps the entry, "~" flips it, and "0" and "1" are constants. Recipe j turns coordinate y
into coordinate j·d + y, with the same active parts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np

from hardcover.problems import KHVectors, Shape
from hardcover.problems.vectors import Objective, vector_shape
from hardcover.reductions.shared.scopes import part_load

Regularity = tuple[int | None, ...]


def rewrite(
    source: KHVectors, recipes: Sequence[str], objective: Objective, regularity: Regularity = ()
) -> KHVectors:
    """Return the instance that has, for every coordinate of `source`, one of each recipe.

    Parameters
    ----------
    source : KHVectors
        The vectors to rewrite.
    recipes : sequence of str
        Each has a letter for each of the h active parts: "x" keeps the entry, "~" flips it, and
        "0" and "1" are constants.
    objective : {"ov", "minip", "maxip"}
        That of the result.
    regularity : tuple of int or None, optional
        The constant products that the result promises.

    Returns
    -------
    KHVectors
        The same parts, in which recipe j has made coordinate j·d + y out of coordinate y.

    Examples
    --------
    >>> pair = KHVectors(([[1], [0]], [[1]]), active=[(0, 1)])
    >>> rewrite(pair, ["xx", "~0"], "ov").to_lists()
    [[[1, 0], [0, 1]], [[1, 0]]]
    """
    letters = np.array([list(recipe) for recipe in recipes])
    keeps, flips = (letters == "x") | (letters == "~"), (letters == "~") | (letters == "1")
    vectors = []
    for part, matrix in enumerate(source.vectors):
        # Where the part is not active, any place will do: those entries are reset to 1.
        place = (source.active == part).argmax(axis=1)
        entries = matrix[:, None, :] & keeps.take(place, axis=1)
        entries ^= flips.take(place, axis=1)
        vectors.append(entries.reshape(len(matrix), -1))
    active = np.tile(source.active, (len(recipes), 1))
    return KHVectors(tuple(vectors), active, objective, regularity)


def negated(source: KHVectors) -> KHVectors:
    """Return the vectors with every entry flipped where their part is active."""
    return KHVectors(tuple(~matrix for matrix in source.vectors), source.active)


def plain(places: Sequence[int], h: int) -> str:
    """Return the recipe that keeps the entries at `places` and is 0 elsewhere."""
    return "".join("x" if place in places else "0" for place in range(h))


def flipped(places: Sequence[int], h: int) -> Iterator[str]:
    """Yield the 2^r − 1 recipes that flip some of the r `places` and are 0 elsewhere.

    >>> list(flipped([0, 2], 3))
    ['x0~', '~0x', '~0~']
    """
    choices = ["x~" if place in places else "0" for place in range(h)]
    return map("".join, islice(product(*choices), 1, None))


def grown(source: Shape, factor: int, regularity: Regularity = ()) -> Shape:
    """Return the shape after a gadget of `factor` recipes that keeps all h-wise products."""
    d, load = source.sizes["coordinates"] * factor, source.load * factor
    shape = vector_shape(source.problem, source.parts, source.h, d, load, None, regularity)
    return replace(shape, product=source.product, part_load=part_load(source) * factor)
