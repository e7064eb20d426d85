"""The integer program of Max k-Cover as LP and MPS files. Its objective is the coverage.

maximise Σ w_e·y_e  subject to  y_e ≤ Σ_{i ∋ e} x_i,  Σ x_i ≤ k,  x and y binary.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from hardcover.formats.files.render import element_texts
from hardcover.formats.write_request import WriteRequest
from hardcover.problems.base import offsets

_LEGEND = "xi = 1 chooses set i; the objective is the number of elements covered"
_TERMS = 7  # To a line, which keeps it within the 255 bytes that old readers allow.


def write_lp(request: WriteRequest) -> Iterator[bytes]:
    cover = request.model()
    sets, elements = range(1, cover.n + 1), range(1, len(cover.weights) + 1)
    yield from request.preamble("\\", _LEGEND)
    yield b"Maximize\n coverage:"
    gains = (b" + %d y%d" % term for term in zip(cover.weights, elements, strict=True))
    yield from _wrapped(gains if elements else [b" 0 x1"])
    yield b"Subject To\n budget:"
    yield from _wrapped(chain((b" + x%d" % i for i in sets), [b" <= %d" % request.k]))
    for e, text in enumerate(element_texts(cover), 1):
        ids, step = text.split(), 2 * _TERMS
        lines = (b" - x" + b" - x".join(ids[i : i + step]) for i in range(0, len(ids), step))
        yield b" e%d: y%d%s <= 0\n" % (e, e, b"\n".join(lines))
    yield b"Binary\n"
    yield from _wrapped(chain((b" x%d" % i for i in sets), (b" y%d" % e for e in elements)))
    yield b"End\n"


def _wrapped(terms: Iterable[bytes]) -> Iterator[bytes]:
    rest = iter(terms)
    while line := b"".join(islice(rest, _TERMS)):
        yield line + b"\n"


def write_mps(request: WriteRequest) -> Iterator[bytes]:
    """Fields stand in the columns of fixed MPS as far as they fit, and always between blanks."""
    cover = request.model()
    elements = range(1, len(cover.weights) + 1)
    yield from request.preamble("*", _LEGEND)
    yield b"NAME          cover\nOBJSENSE\n    MAX\nROWS\n N  coverage\n L  budget\n"
    yield from (b" L  e%d\n" % e for e in elements)
    yield b"COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    rows = np.repeat(np.arange(1, len(elements) + 1, dtype=np.int32), cover.frequencies())
    rows = rows[np.argsort(cover.members, kind="stable")]
    starts = offsets(np.bincount(cover.members, minlength=cover.n))
    for i in range(cover.n):
        column = b"    x%-7d  " % (i + 1)
        own = rows[starts[i] : starts[i + 1]].tolist()
        yield column + b"budget    1\n" + (column + b"e%-7d  -1\n") * len(own) % tuple(own)
    for e, weight in zip(elements, cover.weights, strict=True):
        yield b"    y%-7d  coverage  %d\n    y%-7d  e%-7d  1\n" % (e, weight, e, e)
    yield b"    MARKER    'MARKER'                 'INTEND'\n"
    yield b"RHS\n    RHS       budget    %d\nBOUNDS\n" % request.k
    yield from (b" BV BOUND     x%d\n" % i for i in range(1, cover.n + 1))
    yield from (b" BV BOUND     y%d\n" % e for e in elements)
    yield b"ENDATA\n"
