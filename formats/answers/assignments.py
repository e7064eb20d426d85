"""What SAT, MaxSAT, PB and MIP solvers print. In every model, variable i is set i."""

import math
import re
from dataclasses import dataclass

from hardcover.formats.files.input_file import is_natural, quote
from hardcover.problems import InputError, WitnessError

_SIGNS = {
    "maxsat": r"v\s+[-~+]?x?\d|v\s*$|s\s+(optimum|sat|unsat|unknown|cqu)|o\s+\d+\s*$|(un)?sat\s*$",
    "highs": r"model status\s*(:|$)|# primal solution values|columns\s*$"
    r"|no\. +column name|s (mip|bas) \d",
    "scip": r"solution status:|objective value:|no solution available|x\d+\s+-?\d",
}
_LITERAL = re.compile(r"([-~+]?)x?(\d{1,18})", re.A)
_OBJECTIVE = re.compile(
    r"[#\s]*(?:\w+ - )?(?:objective(?: value)?\s*[:=]?|=obj=)\s*(\S+)\s*$", re.I
)
_GLPSOL_OBJECTIVE = re.compile(r"\s*objective: +\w+ = (\S+)", re.I)
_OPTIMAL = re.compile(r"\s*(((model|solution) )?status\s*:\s*(integer )?)?optimal\b", re.I)
_COLUMN = re.compile(r"([xy])(\d{1,18})", re.A)
_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Answer:
    """The sets or vertices that a solver chose, counted from 0, and what it claims of them.

    `claimed_value` is a coverage, `claimed_cost` the weight left uncovered, and `claimed_bound` a
    coverage that no choice exceeds.
    """

    witness: tuple[int, ...]
    format: str
    claims_optimal: bool = False
    claimed_value: int | None = None
    claimed_cost: int | None = None
    claimed_bound: int | None = None


def detect(lines: list[str]) -> str | None:
    """Return the kind of solver whose marks these lines bear."""
    for format, sign in _SIGNS.items():
        if any(map(re.compile(rf"\s*({sign})", re.I).match, lines)):
            return format
    return "scip" if any(map(_OBJECTIVE.match, lines)) else None


def parse_v_lines(lines: list[str], name: str, n: int) -> Answer:
    """Parse `o`, `s` and `v` lines, or MiniSat's result. Of several models the last counts."""
    status, cost = "", None
    model: list[tuple[int, str]] | None = None
    fresh = True
    for number, line in enumerate(lines, 1):
        tag, *words = line.lower().split() or [""]
        if status == "sat" and _LITERAL.fullmatch(tag):
            tag, words = "v", [tag, *words]
        if tag == "v":
            model = [] if fresh or model is None else model
            model += [(number, word) for word in words]
            fresh = False
        elif tag == "o":
            if not words or not is_natural(words[0]):
                raise InputError(f"{name}, line {number}: expected 'o' and a cost; correct it")
            cost, fresh = int(words[0]), True
        elif tag in ("s", "sat", "unsat"):
            status = " ".join(words) or tag
    if status.startswith("cqu"):
        raise InputError(f"{name}: this is a DIMACS clique, not a cover; list the chosen sets")
    if not model or status.startswith("unsat"):
        said = f"the solver says {quote(status.upper())}, and " if status else ""
        raise InputError(f"{name}: {said}there is no 'v' line to score; have it print its model")
    chosen = _true_variables(model, name, n)
    return Answer(chosen, "maxsat", status.startswith("optimum"), claimed_cost=cost)


def _true_variables(model: list[tuple[int, str]], name: str, n: int) -> tuple[int, ...]:
    words = [word for _, word in model]
    bits = "".join(words)
    # "1 10 11 0" has only the digits 0 and 1 too, but bits come singly or in whole lines.
    one_a_line = len({line for line, _ in model}) == len(model)
    if not bits.strip("01") and words not in (["0"], ["1", "0"]):
        if len(bits) >= n and (one_a_line or len(bits) == len(words)):
            return tuple(i for i in range(n) if bits[i] == "1")
        if (one_a_line and words[-1] != "0" and bits != "1") or len(bits) == len(words) > 1:
            raise InputError(
                f"{name}, line {model[-1][0]}: the model has {len(bits)} values for {n} sets; it "
                "is cut short or belongs to another instance, so run the solver again"
            )
    values: dict[int, bool] = {}
    for line, word in model:
        literal = _LITERAL.fullmatch(word)
        if literal is None:
            raise InputError(
                f"{name}, line {line}: expected a literal such as 3, -4 or x5, not {quote(word)}"
            )
        values[int(literal[2])] = literal[1] in ("", "+")
    return tuple(sorted(v - 1 for v, true in values.items() if true and 1 <= v <= n))


def parse_highs(lines: list[str], name: str, n: int) -> Answer:
    """Parse a HiGHS solution file in the raw, sparse, pretty or pretty glpsol style."""
    values: list[tuple[int, str, str]] = []
    declared: int | None = None
    style = ""
    for number, line in enumerate(lines, 1):
        words = line.split()
        if not style:
            if heading := re.match(r"\s*# Columns -?(\d{1,18})( sparse)?\s*$", line):
                style, declared = "raw", int(heading[1])
            elif words == ["Columns"]:
                style = "pretty"
            elif words[:3] == ["No.", "Column", "name"]:
                style = "glpsol"
            elif words[:2] in (["s", "mip"], ["s", "bas"]):
                raise InputError(
                    f"{name}, line {number}: the raw glpsol style does not name the variables; "
                    "write the solution in another style"
                )
            elif line.startswith("# Dual"):
                break
        elif style == "glpsol":
            # Index, name, a star for an integer column, activity, bounds.
            if len(words) > 3 and words[0].isdigit():
                values.append((number, words[1], words[3 if words[2] == "*" else 2]))
        elif words[:1] in (["#"], ["Rows"]):
            break
        elif style == "raw" and len(words) > 1:
            values.append((number, words[0], words[1]))
        elif len(words) > 4 and words[0].isdigit():
            # Status and type may be missing. The numbers: index, lower, upper, primal, dual.
            numbers = [word for word in words[:-1] if _float(word) is not None]
            values.append((number, words[-1], numbers[3] if len(numbers) > 3 else "none"))
    if declared is not None and declared != len(values):
        raise InputError(
            f"{name}: the file has {len(values)} of the {declared} columns that it declares; "
            "write it again"
        )
    if not values and declared is None:
        raise InputError(f"{name}: HiGHS wrote no solution here; see its model status")
    return _mip_answer(values, lines, name, n, "highs")


def parse_listing(lines: list[str], name: str, n: int) -> Answer:
    """Parse lines `name value`, as SCIP, Gurobi and (after an index) CBC write them."""
    values = []
    for number, line in enumerate(lines, 1):
        words = line.split()
        words = words[1:] if words and words[0].isdigit() else words
        if words and _COLUMN.fullmatch(words[0]):
            values.append((number, words[0], words[1] if len(words) > 1 else ""))
    if not values and _objective(lines) != 0:
        raise InputError(f"{name}: no variable x1, x2, … has a value here; see the solver's status")
    return _mip_answer(values, lines, name, n, "scip")


def _mip_answer(
    values: list[tuple[int, str, str]], lines: list[str], name: str, n: int, format: str
) -> Answer:
    chosen = set()
    families = set()
    for line, column, text in values:
        variable, value = _COLUMN.fullmatch(column), _float(text)
        if variable is None or value is None:
            raise InputError(
                f"{name}, line {line}: expected a variable such as x3 and its value, not "
                f"{quote(f'{column} {text}')}; solve the model as it was written"
            )
        family, index = variable[1], int(variable[2])
        if family == "y" or index > n:
            families.add(family)
        elif not min(abs(value), abs(value - 1)) <= _TOLERANCE:
            raise WitnessError(f"{name}, line {line}: {column} is {text}, but must be 0 or 1")
        elif value > 0.5:
            chosen.add(index - 1)
    # Only the LP and MPS models have variables y; only the OPB model has x past n.
    if -1 in chosen or len(families) > 1:
        raise WitnessError(f"{name}: the answer names sets beyond x1 to x{n}")
    objective = _objective(lines)
    return Answer(
        tuple(sorted(chosen)),
        format,
        claims_optimal=any(map(_OPTIMAL.match, lines)),
        claimed_value=objective if "y" in families else None,
        claimed_cost=objective if "x" in families else None,
    )


def _objective(lines: list[str]) -> int | None:
    matches = (_OBJECTIVE.match(line) or _GLPSOL_OBJECTIVE.match(line) for line in lines)
    stated = [_float(match[1]) for match in matches if match]
    value = stated[-1] if stated else None
    # Some solvers report a maximum as the minimum of its negative.
    return abs(round(value)) if value is not None and math.isfinite(value) else None


def _float(word: str) -> float | None:
    try:
        return float(word)
    except ValueError:
        return None
