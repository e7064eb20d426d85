"""A recipe says all about one instance: the same recipe always gives the same bytes."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field

from hardcover.config.schema import Target
from hardcover.generators import GENERATORS, estimate_work
from hardcover.generators.parameters import Mode, Parameters, Planting
from hardcover.problems import Instance, Shape
from hardcover.reductions import Reduction, pipeline, shuffle
from hardcover.reductions.chains import Construction
from hardcover.reductions.cover import Penalty
from hardcover.reductions.objectives import Gadgets

_SHORT = {"max-cover": "cover", "partial-ds": "ds", "set-cover": "minsc", "dominating-set": "minds"}


@dataclass(frozen=True)
class SourceRecipe:
    """A generator's parameters, or else a user's `file`, known by the `digest` of its instance.

    For a formula, `parts` count the assignments that each part lists, and `d` the clauses.
    """

    problem: str
    parts: tuple[int, ...]
    h: int
    d: int = 0
    mode: Mode = "planted"
    density: float | None = None
    file: str | None = None
    digest: str | None = None
    planting: Planting | None = None

    @classmethod
    def of(cls, p: Parameters) -> "SourceRecipe":
        return cls(p.problem, p.parts, p.h, p.d, p.mode, p.density, planting=p.planting)

    @property
    def parameters(self) -> Parameters:
        return Parameters(
            self.problem, self.parts, self.h, self.d, self.mode, self.density, self.planting
        )

    def work(self) -> dict[str, float]:
        """Return log₂ of the estimated steps of each known attack; a user's file has none."""
        return {} if self.file else estimate_work(self.parameters)

    def summary(self) -> str:
        """Describe the source without what would give its answer away: the mode and density."""
        k = len(self.parts)
        if self.problem == "cnf":
            variables = sum(size.bit_length() - 1 for size in self.parts)
            return f"cnf k={k} variables={variables} clauses={self.d}"
        sizes = self.parts[:1] if len(set(self.parts)) == 1 else self.parts
        text = f"{self.problem} k={k} h={self.h} n={','.join(map(str, sizes))}"
        if self.planting == "parity":
            return f"{text} parity"
        return f"{text} d={self.d}" if self.d else text


@dataclass(frozen=True)
class TargetRecipe:
    """The choices of the reduction. `budget` records what `groups` and the part size came from."""

    problem: Target = "max-cover"
    construction: Construction = "regular"
    pack: int = 1
    groups: int = 1
    gadgets: Gadgets = "compact"
    penalty: Penalty = "tight"
    pad_to: int = 0
    budget: Mapping[str, int] = field(default_factory=dict)

    @property
    def has_groups(self) -> bool:
        """Whether the construction is one of the two lemmas, with groups and a penalty."""
        return self.construction in ("regular", "unbalanced")

    def reduction(self, source: Shape, parts: int) -> Reduction:
        """Return the chain. A source without a k of its own is split into so many `parts`."""
        return pipeline(
            source,
            self.problem,
            groups=self.groups,
            gadgets=self.gadgets,
            penalty=self.penalty,
            pack=self.pack,
            pad_to=self.pad_to,
            construction=self.construction,
            k=None if source.has_k else parts,
        )


@dataclass(frozen=True)
class Recipe:
    """Instance number `index` at one parameter point.

    Its seeds are hashes of `seed`, the point and `index`, so no other instance affects them. The
    source's seed leaves the target out: one source compiles to every target problem.
    """

    source: SourceRecipe
    target: TargetRecipe
    seed: int
    index: int

    @property
    def k(self) -> int:
        """The target's k. For a minimum cover, it is the size that means YES."""
        return len(self.source.parts) // self.target.pack

    @property
    def id(self) -> str:
        source, short = self.source, _SHORT[self.target.problem]
        sizes = f"k{self.k}-h{source.h}-n{source.parts[0]}"
        return f"{source.problem}-{short}-{sizes}-{self._hash('id', self.target)[:12]}"

    @property
    def source_seed(self) -> int:
        return int(self._hash("source", None)[:32], 16)

    def reduction(self, source: Shape) -> Reduction:
        """Return the whole chain, with the final shuffle."""
        seed = int(self._hash("shuffle", self.target)[:32], 16)
        return self.target.reduction(source, len(self.source.parts)) >> shuffle(seed)

    def _hash(self, purpose: str, t: TargetRecipe | None) -> str:
        # Spelt out, so that a field added later cannot change the instances of old configs.
        s = self.source
        key = [purpose, self.seed, self.index, s.problem, s.parts, s.h, s.d, s.mode, s.density]
        key.append(s.digest)
        if s.planting:
            key.append(s.planting)
        if t:
            key += [t.problem, t.construction, t.pack, t.groups, t.gadgets, t.penalty, t.pad_to]
        return hashlib.sha256(json.dumps(key).encode()).hexdigest()


@dataclass(frozen=True)
class Task:
    """A recipe, with all else that making it takes on any machine.

    `predicted` bounds the target's sizes, and `size` is what counts against the limit.
    `given` is the user's own source instance, and `labels` are the names of its vertices.
    """

    recipe: Recipe
    family: str
    formats: tuple[str, ...]
    source_formats: tuple[str, ...]
    time_limit: float
    predicted: Shape
    size: int
    given: Instance | None = None
    labels: tuple[int | str, ...] | None = None
    notes: tuple[str, ...] = ()


def source_shape(source: SourceRecipe) -> Shape:
    """Predict the shape of a generated source."""
    return GENERATORS[source.problem].predict(source.parameters)
