"""The keys of a config. Every key of `source` and `target` that takes a list is swept."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from hardcover.formats.names import writer_key
from hardcover.generators import GENERATORS
from hardcover.generators.parameters import MAX_K, Mode, Planting
from hardcover.problems.errors import suggest
from hardcover.reductions.chains import Construction
from hardcover.reductions.cover import Penalty
from hardcover.reductions.objectives import Gadgets

DEFAULT_LIMIT = 100_000_000
MAX_SEED = 2**256

T = TypeVar("T")


def _listed(value: Any) -> Any:
    items = list(value) if isinstance(value, list | tuple) else [value]
    return [item.lower() if isinstance(item, str) else item for item in items]


def _unrepeated(values: list[Any]) -> list[Any]:
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"lists {value} twice; remove one")
        seen.add(value)
    return values


def _one_of(table: Any) -> AfterValidator:
    def check(name: str) -> str:
        if name not in table:
            raise ValueError(f"cannot be '{name}'; {suggest(name, table)}")
        return name

    return AfterValidator(check)


Sweep = Annotated[
    list[T], Field(min_length=1), BeforeValidator(_listed), AfterValidator(_unrepeated)
]
Count = Annotated[int, Field(ge=1, le=10**18)]
Arity = Annotated[int, Field(ge=2, le=MAX_K)]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED)]
Format = Annotated[str, AfterValidator(writer_key)]
Target = Literal["max-cover", "partial-ds", "set-cover", "dominating-set"]
MINIMUM_TARGETS = ("set-cover", "dominating-set")


class _Block(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, defer_build=True)


class SourceBlock(_Block):
    problem: Sweep[Annotated[str, _one_of(GENERATORS)]]
    k: Sweep[Arity] | None = None
    h: Sweep[Arity] | None = None
    n: Sweep[Count] | None = None
    d: Sweep[Count] | None = None
    density: Sweep[Annotated[float, Field(ge=0, le=1)]] | None = None
    pack: Sweep[Count] | None = None
    mode: Sweep[Mode] | None = None
    sizes: Annotated[list[Count], Field(min_length=2, max_length=MAX_K)] | None = None
    file: Annotated[str, Field(min_length=1)] | None = None
    format: str | None = None
    time_limit: Annotated[float, Field(gt=0, le=10**9)] = 300
    planting: Sweep[Planting] | None = None
    work: Sweep[Annotated[float, Field(gt=0, le=10**4)]] | None = None
    variables: Sweep[Count] | None = None
    clauses: Sweep[Count] | None = None


class TargetBlock(_Block):
    problem: Sweep[Target] = ["max-cover"]
    construction: Sweep[Construction] | None = None
    groups: Sweep[Count] | None = None
    gadgets: Sweep[Gadgets] | None = None
    penalty: Sweep[Penalty] | None = None
    sets: Sweep[Count] | None = None
    universe: Sweep[Count] | None = None
    max_set_size: Sweep[Count] | None = None
    max_frequency: Sweep[Count] | None = None
    vertices: Sweep[Count] | None = None
    max_degree: Sweep[Count] | None = None
    edges: Sweep[Count] | None = None
    strict: bool = False
    pad: bool = False


class Family(_Block):
    name: str
    seed: Seed = 0
    count: Count = 1
    source: SourceBlock
    target: TargetBlock = Field(default_factory=lambda: TargetBlock())
    formats: Sweep[Format] | None = None
    source_formats: Sweep[Format] | None = None


class Header(_Block):
    """The keys that only the top level has. It also takes those of a family, as defaults."""

    description: str = ""
    limit: Annotated[int, Field(ge=1)] = DEFAULT_LIMIT
    families: Annotated[list[dict[str, Any]], Field(min_length=1)] | None = None
