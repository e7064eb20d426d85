"""Max k-Cover for MaxSAT, pseudo-Boolean and SAT solvers. Variable i chooses set i.

The cost of the WCNF and OPB models is the number of elements left uncovered.
"""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from hardcover.formats.files.render import element_texts
from hardcover.formats.models.cardinality import Clause, at_most
from hardcover.formats.write_request import WriteRequest
from hardcover.problems import InputError, MaxCover
from hardcover.problems.base import whole

Encoding = Callable[[Iterator[int]], Iterator[Clause]]


def _legend(cover: MaxCover) -> str:
    return f"variables 1 to {cover.n} choose the sets; coverage = {cover.weights.sum()} - cost"


def _budget(cover: MaxCover, fresh: Iterator[int]) -> Iterator[Clause]:
    return at_most(range(1, cover.n + 1), [1] * cover.n, cover.k, fresh)


def _measure(encoding: Encoding, used: int) -> tuple[int, int]:
    """Return the numbers of variables and clauses, by a dry run that stores nothing."""
    fresh = count(used + 1)
    clauses = sum(1 for _ in encoding(fresh))
    return next(fresh) - 1, clauses


def _lines(clauses: Iterator[Clause], prefix: bytes = b"") -> Iterator[bytes]:
    return (prefix + b"%d " * len(clause) % clause + b"0\n" for clause in clauses)


def write_wcnf(request: WriteRequest) -> Iterator[bytes]:
    """Write the format of 2022, or for `wcnf-old` the one with a p line."""
    cover = request.model()
    # A false variable stands in for the empty clause, which many solvers refuse. It also makes
    # every model longer than n, even if the last sets occur in no clause.
    false = cover.n + 1

    def hard(fresh: Iterator[int]) -> Iterator[Clause]:
        yield (-false,)
        yield from _budget(cover, fresh)

    yield from request.preamble("c", _legend(cover))
    prefix = b"h "
    if request.format == "wcnf-old":
        variables, clauses = _measure(hard, false)
        top = int(cover.weights.sum()) + 1
        yield b"p wcnf %d %d %d\n" % (variables, clauses + len(cover.weights), top)
        prefix = b"%d " % top
    yield from _lines(hard(count(false + 1)), prefix)
    for weight, text in zip(cover.weights, element_texts(cover), strict=True):
        yield b"%d %s 0\n" % (weight, text or b"%d" % false)


def write_opb(request: WriteRequest) -> Iterator[bytes]:
    """Variable n + e excuses element e, at the price of its weight."""
    cover = request.model()
    n, m = cover.n, len(cover.weights)
    bits = max(int(cover.weights.sum()), n + max(request.k, 2)).bit_length()
    yield b"* #variable= %d #constraint= %d #equal= 0 intsize= %d\n" % (n + m, m + 1, bits)
    yield from request.preamble("*", _legend(cover))
    if m:
        yield b"min:"
        yield from (b" +%d x%d" % (weight, e) for e, weight in enumerate(cover.weights, n + 1))
        yield b" ;\n"
    yield from (b"-1 x%d " % i for i in range(1, n + 1))
    yield b">= -%d ;\n" % request.k
    for e, text in enumerate(element_texts(cover), n + 1):
        yield b"+1 x%s >= 1 ;\n" % b" +1 x".join([*text.split(), b"%d" % e])


def write_cnf(request: WriteRequest) -> Iterator[bytes]:
    """Write a formula that is satisfiable just if k sets cover `threshold` elements."""
    cover = request.model()
    if request.threshold is None:
        raise InputError("the cnf format needs the coverage to ask for; give it with --threshold")
    threshold = whole(request.threshold, "the threshold", 0, 2**63)
    coverable = cover.frequencies() > 0
    slack = int(cover.weights[coverable].sum()) - threshold
    # An element heavier than the slack must be covered; each other has a variable to excuse it.
    optional = coverable & (cover.weights <= slack)
    weights = cover.weights[optional].tolist()
    excuses = range(cover.n + 1, cover.n + 1 + len(weights))

    def limits(fresh: Iterator[int]) -> Iterator[Clause]:
        yield from _budget(cover, fresh)
        yield from at_most(excuses, weights, slack, fresh) if slack >= 0 else [(1,), (-1,)]

    variables, clauses = _measure(limits, excuses.stop - 1)
    question = (
        f"can {request.k} sets cover {threshold} elements? variables 1 to {cover.n} choose them"
    )
    yield from request.preamble("c", question)
    yield b"p cnf %d %d\n" % (variables, clauses + np.count_nonzero(coverable))
    excuse = iter(excuses)
    for text, may_miss in zip(element_texts(cover), optional, strict=True):
        if text:
            yield b"%s %d 0\n" % (text, next(excuse)) if may_miss else text + b" 0\n"
    yield from _lines(limits(count(excuses.stop)))
