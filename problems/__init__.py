"""Immutable instance types. Each scores a witness with code that no solver shares."""

from hardcover.problems.base import Instance
from hardcover.problems.cliques import Clique, PartiteClique
from hardcover.problems.cover import MaxCover
from hardcover.problems.domination import PartialDS
from hardcover.problems.errors import CheckError, HardcoverError, InputError, WitnessError
from hardcover.problems.shape import Shape
from hardcover.problems.vectors import KOV, KHVectors

__all__ = [
    "KOV",
    "CheckError",
    "Clique",
    "HardcoverError",
    "InputError",
    "Instance",
    "KHVectors",
    "MaxCover",
    "PartialDS",
    "PartiteClique",
    "Shape",
    "WitnessError",
]
