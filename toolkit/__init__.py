"""Hard Max k-Cover and Partial k-Dominating Set instances with a proved optimum.

These names, and those in the `__all__` of the packages that docs/api.md lists, are the public API.
"""

from hardcover.benchmarking.benching import bench
from hardcover.config.loading import Config, load_config
from hardcover.config.planning import plan
from hardcover.formats import read, write
from hardcover.generators import generate_source
from hardcover.problems import (
    KOV,
    CheckError,
    Clique,
    HardcoverError,
    InputError,
    KHVectors,
    MaxCover,
    PartialDS,
    PartiteClique,
    WitnessError,
)
from hardcover.reductions import Reduced, Reduction, ValueMap, pipeline
from hardcover.solvers import Solution, solve
from hardcover.suites.building import Compiled, build
from hardcover.suites.generating import generate
from hardcover.suites.judging import check_answer
from hardcover.suites.manifest import Manifest, read_manifest
from hardcover.suites.reading import load_instance
from hardcover.teaching import explain
from hardcover.verification.search import check_reduction
from hardcover.verification.verifying import verify

__all__ = [
    "KOV",
    "CheckError",
    "Clique",
    "Compiled",
    "Config",
    "HardcoverError",
    "InputError",
    "KHVectors",
    "Manifest",
    "MaxCover",
    "PartialDS",
    "PartiteClique",
    "Reduced",
    "Reduction",
    "Solution",
    "ValueMap",
    "WitnessError",
    "bench",
    "build",
    "check_answer",
    "check_reduction",
    "explain",
    "generate",
    "generate_source",
    "load_config",
    "load_instance",
    "pipeline",
    "plan",
    "read",
    "read_manifest",
    "solve",
    "verify",
    "write",
]
