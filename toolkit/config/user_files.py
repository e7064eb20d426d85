"""A user's own graph, hypergraph, vectors or formula as the source of a family."""

import hashlib
import io
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from unicodedata import normalize

from hardcover.config.recipes import SourceRecipe
from hardcover.formats import Loaded, read, write_stream
from hardcover.generators.parameters import ParameterError, check_arity
from hardcover.problems import CNF, Clique, InputError, Instance, KHVectors
from hardcover.problems.cover import Covering
from hardcover.problems.graphs import Graph
from hardcover.reductions import split_and_list


@dataclass(frozen=True)
class UserFile:
    name: str
    loaded: Loaded

    @classmethod
    def read(cls, name: str, format: str | None, folder: Path, graph: bool) -> "UserFile":
        """Look beside the config, and then in the working folder. `graph` says one is wanted."""
        try:
            # An accent is one character or two, depending on the system that saved the name.
            spellings = name, normalize("NFC", name), normalize("NFD", name)
            paths = [base / Path(x).expanduser() for base in (folder, Path()) for x in spellings]
            path = next(filter(Path.exists, paths), paths[0])
            if graph:
                # This settles a table that could also be read as a set system.
                with suppress(InputError):
                    return cls(name, read(path, format, problem="clique"))
            return cls(name, read(path, format))
        except (InputError, OSError, RuntimeError, ValueError) as error:
            raise ParameterError("file", str(error).replace("--format ", "format: ")) from None

    def source(self, problem: str, k: int | None, h: int | None) -> tuple[SourceRecipe, Instance]:
        """Return the file's instance as the given problem, and its recipe."""
        instance = self.loaded.instance
        if isinstance(instance, CNF):
            return self._formula(instance, problem, k or 2, h), instance
        if isinstance(instance, Graph):
            if not (k := k or self.loaded.k):
                raise ParameterError("k", f"{self.name} states no k; add the key")
            if instance.n == 0:
                raise ParameterError("file", f"{self.name} has no vertices; choose another file")
            instance = Clique(instance.n, instance.edges, k, instance.edges.shape[1])
        elif isinstance(instance, KHVectors) and instance.sense == "min":
            instance = replace(instance, objective="minip" if problem == "kh-minip" else "ov")
        elif isinstance(instance, Covering):
            message = f"{self.name} holds sets; a source is a graph, vectors or a formula"
            raise ParameterError("file", message)
        shape = instance.shape()
        found, arity = shape.problem.removeprefix("partite-"), shape.h or shape.k
        if found != problem and (found, problem) != ("clique", "hyperclique"):
            raise ParameterError("problem", f"{self.name} fits the problem '{found}'; write that")
        for key, given, actual in ("k", k, shape.k), ("h", h, arity):
            if given not in (None, actual):
                raise ParameterError(key, f"{self.name} has {key} = {actual}; remove {key}")
        check_arity(shape.k, arity)
        parts = shape.parts or (shape.sizes["vertices"],) * shape.k
        d = shape.sizes.get("coordinates", 0)
        recipe = SourceRecipe(found, parts, arity, d, "random", None, self.name, digest(instance))
        return recipe, instance

    def _formula(self, formula: CNF, problem: str, k: int, h: int | None) -> SourceRecipe:
        if problem != "cnf":
            raise ParameterError("problem", f"{self.name} fits the problem 'cnf'; write that")
        if h not in (None, formula.width):
            raise ParameterError("h", f"{self.name} has h = {formula.width}; remove h")
        try:
            parts = split_and_list(k).shapes(formula.shape())[-1].parts
        except InputError as error:
            raise ParameterError("k", f"{self.name}: {error}") from None
        d, key = len(formula.clauses), digest(formula, "cnf")
        return SourceRecipe("cnf", parts, formula.width, d, "random", None, self.name, key)


def digest(instance: Instance, format: str = "txt") -> str:
    """Hash the instance itself, so that how its file was saved does not matter."""
    stream = io.BytesIO()
    write_stream(instance, stream, format)
    return hashlib.sha256(stream.getvalue()).hexdigest()
