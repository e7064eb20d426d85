"""What a solver says beside its witness: on lines such as `c value 12`, or in its JSON."""

import json
import math
import re
from dataclasses import replace

from hardcover.formats.answers.assignments import Answer

_OPTIMAL = re.compile(r"^c optimal[ \t]*$", re.M)
_STATED = re.compile(r"^c (value|bound|found_after) (\d{1,18}(?:\.\d+)?(?:e-\d+)?)[ \t]*$", re.M)


def with_claims(answer: Answer, text: str) -> Answer:
    """Add the claims in the text to those that the answer has."""
    stated = stated_numbers(text, answer.format)
    if _OPTIMAL.search(_plain(text)):
        answer = replace(answer, claims_optimal=True)
    if "value" in stated:
        answer = replace(answer, claimed_value=round(stated["value"]))
    if "bound" in stated:
        bound = stated["bound"]
        whole = bound if isinstance(bound, int) else math.floor(bound + 1e-6)
        answer = replace(answer, claimed_bound=whole)
    return answer


def stated_numbers(text: str, format: str) -> dict[str, float]:
    """Return any of value, bound, found_after and seconds. Of several lines, the last counts."""
    if format == "json":
        return _json_numbers(_plain(text))
    # In another solver's log, a comment such as `c bound 3` means something else.
    found = _STATED.findall(_plain(text)) if format in ("ids", "pace") else []
    # A float would round a large coverage.
    return {name: int(number) if number.isdigit() else float(number) for name, number in found}


def _plain(text: str) -> str:
    return text.replace("\ufeff", "").replace("\r", "\n")


def _json_numbers(text: str) -> dict[str, float]:
    lines = (line for line in text.split("\n") if not re.match(r"\s*[#%cC]", line))
    try:
        fields = json.loads("\n".join(lines))
    except (ValueError, RecursionError):
        return {}
    wanted = ("bound", "found_after", "seconds") if isinstance(fields, dict) else ()
    numbers = {name: fields.get(name) for name in wanted}
    return {k: v for k, v in numbers.items() if type(v) in (int, float) and 0 <= v < 2**63}
