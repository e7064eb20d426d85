"""What verification reports."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Literal

from hardcover.problems import HardcoverError

Method = Literal["exhaustive", "sampled", "certified", "skipped"]
Status = Literal["passed", "failed", "skipped"]
Finding = tuple[Method, str]


class Refuted(Exception):
    """Raised inside a check when its claim is false."""


@dataclass(frozen=True)
class Check:
    """One cell of the table: a claim of a step (or of a solver or file), and how it fared."""

    lemma: str
    claim: str
    status: Status
    method: Method
    detail: str = ""


def attempt(lemma: str, claim: str, test: Callable[..., Finding], *arguments: Any) -> Check:
    """Run one check. A crash in the code under test refutes the claim too."""
    try:
        method, detail = test(*arguments)
    except MemoryError:
        return Check(lemma, claim, "skipped", "skipped", "out of memory")
    except Exception as error:
        known = isinstance(error, Refuted | HardcoverError)
        detail = str(error) if known else f"raised {type(error).__name__}: {error}"
        # One counterexample settles a claim, however it was found.
        return Check(lemma, claim, "failed", "certified", detail)
    return Check(lemma, claim, "skipped" if method == "skipped" else "passed", method, detail)


def require(holds: object, otherwise: str) -> None:
    """Refute the current claim unless it holds."""
    if not holds:
        raise Refuted(otherwise)


@dataclass(frozen=True)
class VerifyReport:
    """The checks of each instance, by id."""

    instances: dict[str, list[Check]]

    @property
    def ok(self) -> bool:
        """Whether nothing failed. Skipped checks do not count against it; see `counts`."""
        return not self.failures()

    def failures(self) -> list[tuple[str, Check]]:
        cells = ((name, check) for name, own in self.instances.items() for check in own)
        return [(name, check) for name, check in cells if check.status == "failed"]

    def counts(self) -> dict[str, int]:
        """Count the checks that failed, and the others by their method."""
        cells = (check for own in self.instances.values() for check in own)
        seen = Counter("failed" if c.status == "failed" else c.method for c in cells)
        return {
            key: seen[key] for key in ("exhaustive", "certified", "sampled", "skipped", "failed")
        }

    def confirmed(self) -> int:
        """Count the instances whose optimum a solver has proved on the target itself."""
        return sum(
            all(c.status != "failed" for c in own)
            and any(c.lemma == "target" and c.method == "exhaustive" for c in own)
            for own in self.instances.values()
        )

    def to_json(self) -> dict[str, Any]:
        instances = [
            {
                "id": name,
                "ok": all(check.status != "failed" for check in own),
                "checks": [asdict(check) for check in own],
            }
            for name, own in self.instances.items()
        ]
        summary = {"ok": self.ok, "confirmed": self.confirmed(), "counts": self.counts()}
        return summary | {"instances": instances}

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {key}" for key, count in self.counts().items())
        return f"<{len(self.instances)} instances: {counts}>"
