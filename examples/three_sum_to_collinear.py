"""3SUM to three points on a line. After Gajentaan and Overmars.

The number x becomes the point (x, x³). A line meets that curve where x³ − px − q is 0, and the
three roots of such a polynomial sum to 0. Neither problem is one of Hardcover's, so this file
brings its own sources too.
"""

import random
from dataclasses import dataclass
from itertools import combinations

from hardcover import Instance, Reduced, Reduction, Threshold, check_reduction


@dataclass(frozen=True)
class ThreeSum(Instance):
    """Distinct integers. A witness is three of them, and scores how far their sum is from 0."""

    numbers: tuple[int, ...]
    sense = "min"

    def witnesses(self):
        return combinations(self.numbers, 3)

    def score(self, witness):
        return abs(sum(witness))

    def smaller(self):
        for i in range(len(self.numbers)):
            yield ThreeSum(self.numbers[:i] + self.numbers[i + 1 :])


@dataclass(frozen=True)
class Collinear(Instance):
    """Distinct points. A witness is three of them, and scores twice the area of their triangle."""

    points: tuple[tuple[int, int], ...]
    sense = "min"

    def witnesses(self):
        return combinations(self.points, 3)

    def score(self, witness):
        (ax, ay), (bx, by), (cx, cy) = witness
        return abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax))


def lift(numbers):
    return tuple((x, x**3) for x in numbers)


def build(source):
    return Reduced(
        source,
        Collinear(lift(source.numbers)),
        Threshold(source=0, target=0),
        forward=lift,
        backward=lambda points: [x for x, _ in points],
    )


def family(seed, size):
    """Draw from a range so wide that about half of the instances have a solution."""
    n = size + 2
    reach = n + n**3 // 16
    return ThreeSum(tuple(random.Random(seed).sample(range(-reach, reach + 1), n)))


reduction = Reduction("3sum-to-collinear", build)

if __name__ == "__main__":
    print(check_reduction(reduction, family))
