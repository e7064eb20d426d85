"""What all instance types share: frozen arrays, equality, and witness validation."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import singledispatch
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hardcover.problems.errors import InputError, WitnessError
from hardcover.problems.shape import Shape

Ints = NDArray[np.signedinteger[Any]]
Bits = NDArray[np.bool_]
Witness = tuple[int, ...]
Sense = Literal["min", "max"]

MAX_ID = 2**31 - 1


class Instance(ABC):
    """An immutable problem instance that scores its own witnesses. Ids count from 0."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    @abstractmethod
    def sense(self) -> Sense:
        """Whether the score is minimised or maximised."""

    @abstractmethod
    def score(self, witness: Iterable[int]) -> int:
        """Return the objective value, or raise WitnessError if the witness is infeasible."""

    @abstractmethod
    def shape(self) -> Shape:
        """Return the sizes of this instance."""

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.__dataclass_fields__)

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and _same(self._values(), other._values())

    def __hash__(self) -> int:
        return hash(type(self))

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that copies are frozen too.
        return type(self), self._values()

    def __repr__(self) -> str:
        return f"<{self.shape()}>"

    def _repr_html_(self) -> str:
        return self.shape().html() + picture(self)


@singledispatch
def picture(subject: object) -> str:
    """Return HTML that a notebook shows under the sizes. `hardcover` registers the drawing."""
    return ""


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return bool(np.array_equal(a, b))


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Lock an array that nobody else holds."""
    array.flags.writeable = False
    return array


def whole(value: int, name: str, low: int = 0, high: int = MAX_ID) -> int:
    """Return `value` as a plain int, refusing fractions and values out of range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if number < low and high >= MAX_ID:
        raise InputError(f"{name} must be at least {low}, not {number}")
    if not low <= number <= high:
        raise InputError(f"{name} must lie between {low} and {high}, not {number}")
    return number


def integers(values: ArrayLike, name: str, low: int, high: int) -> Ints:
    """Return `values` as an integer array within low..high, without copying if possible."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    if array.size == 0:
        return array.astype(np.int64)
    if array.dtype.kind not in "iub":
        raise InputError(f"{name} must be whole numbers")
    for extreme in int(array.min()), int(array.max()):
        whole(extreme, name, low, high)
    return array if array.dtype.kind == "i" else array.astype(np.int64)


def sorted_rows(rows: ArrayLike, width: int, n: int, name: str) -> Ints:
    """Return the distinct rows of ids below n, each ascending, in lexicographic order.

    A row that repeats an id (a loop) is dropped.
    """
    array = integers(rows, name, 0, n - 1)
    if array.size == 0:
        return read_only(np.zeros((0, width), np.int32))
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(f"each of the {name} must have {width} members")
    if width != 2:
        array = np.sort(array, axis=1).astype(np.int32)
        array = array[(np.diff(array, axis=1) > 0).all(axis=1)]
        array = array[np.lexsort(array.T[::-1])]
        return read_only(array[np.diff(array, axis=0, prepend=-1).any(axis=1)])
    # Graphs have millions of edges: one sort of packed keys is far faster than a lexsort.
    # Keys of 32 bits, where they suffice, sort twice as fast again.
    bits = (n - 1).bit_length()
    keys: Ints = np.minimum(array[:, 0], array[:, 1]).astype("int32" if bits < 16 else "int64")
    keys <<= bits
    keys |= np.maximum(array[:, 0], array[:, 1])
    keys = distinct(keys[array[:, 0] != array[:, 1]])
    pairs = np.empty((len(keys), 2), np.int32)
    pairs[:, 1] = keys & (1 << bits) - 1
    keys >>= bits
    pairs[:, 0] = keys
    return read_only(pairs)


def distinct(keys: Ints) -> Ints:
    """Sort `keys` in place and return them without repeats."""
    if (keys[1:] > keys[:-1]).all():
        return keys
    keys.sort()
    fresh = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    return keys if fresh.all() else keys[fresh]


def offsets(lengths: ArrayLike) -> Ints:
    """Return where each of several consecutive runs starts, and then where the last ends."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])


def spans(starts: Ints, lengths: Ints) -> Ints:
    """Return the concatenation of range(start, start + length) over the given runs."""
    ends = offsets(lengths)
    positions = np.repeat(starts - ends[:-1], lengths)
    positions += np.arange(ends[-1])
    return positions


def _ids(witness: Iterable[int]) -> Witness:
    try:
        return tuple(operator.index(item) for item in witness)
    except TypeError:
        raise WitnessError("a witness must be a list of whole numbers") from None


def subset_witness(witness: Iterable[int], n: int, k: int, noun: str) -> Witness:
    """Validate a choice of at most k distinct ids below n."""
    ids = _ids(witness)
    if len(ids) > k:
        raise WitnessError(f"the witness has {len(ids)} {noun}, but k is {k}")
    if len(set(ids)) < len(ids):
        raise WitnessError(f"the witness names one of its {noun} twice")
    for item in ids:
        if not 0 <= item < n:
            raise WitnessError(f"the witness names {item}, but the {noun} are 0 to {n - 1}")
    return ids


def tuple_witness(witness: Iterable[int], sizes: Sequence[int]) -> Witness:
    """Validate a choice of one position in each part."""
    ids = _ids(witness)
    if len(ids) != len(sizes):
        raise WitnessError(f"the witness has {len(ids)} entries, but k is {len(sizes)}")
    for part, (item, size) in enumerate(zip(ids, sizes, strict=True)):
        if not 0 <= item < size:
            raise WitnessError(f"entry {part} of the witness is {item}, not 0 to {size - 1}")
    return ids
