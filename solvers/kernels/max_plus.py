"""The (max,+) inner loop of max-weight triangle."""

from hardcover.problems.base import Ints
from hardcover.solvers.kernels.jit import kernel


@kernel
def heaviest_edge(ab: Ints, ac: Ints, bc: Ints, floor: int) -> tuple[int, int, int]:
    """Return (weight, a, b) of the heaviest triangle above `floor`, or (floor, -1, -1).

    No entry of `ac` or `bc` is positive, and the sum of two must fit their common type.
    """
    narrow = ac.dtype.type
    best, best_a, best_b = floor, -1, -1
    for a in range(ab.shape[0]):
        from_a = ac[a]
        for b in range(ab.shape[1]):
            if ab[a, b] <= best:
                continue
            from_b = bc[b]
            # Numba widens every sum to 64 bits; narrowing it again doubles the SIMD lanes.
            top = narrow(from_a[0] + from_b[0])
            for c in range(len(from_a)):
                top = max(top, narrow(from_a[c] + from_b[c]))
            if ab[a, b] + top > best:
                best, best_a, best_b = ab[a, b] + top, a, b
    return best, best_a, best_b
