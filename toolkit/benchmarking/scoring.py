"""Turn what a run printed, and how it ended, into one outcome."""

import re
import signal
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from hardcover.benchmarking.execution.limits import Execution
from hardcover.benchmarking.records import FAULTS, Entrant, Limits, Outcome
from hardcover.formats import Answer, parse_answer
from hardcover.formats.answers.claims import stated_numbers, with_claims
from hardcover.problems import InputError, MaxCover, PartialDS, WitnessError
from hardcover.suites.judging import judge
from hardcover.suites.manifest import Entry

# SAT, MaxSAT and PB solvers state their result by 10, 20 or 30.
_NORMAL_STATUSES = (0, 10, 20, 30)
_EARLY = 0.05
_NO_MEMORY = re.compile(
    r"MemoryError|bad_alloc|out of memory|cannot allocate memory|memory allocation .* failed", re.I
)
_STATUS = re.compile(r'^s [a-z]|^ *(model|solution) status|^stopped|"optimal"', re.I | re.M)
_UNSATISFIABLE = re.compile(r"^(s UNSATISFIABLE|UNSAT)\s*$", re.M)


@dataclass(frozen=True)
class _Reading:
    """What the output is worth, whatever became of the process."""

    outcome: Outcome
    reason: str
    value: int | None = None
    witness: tuple[int, ...] | None = None
    claims_optimal: bool = False
    bound: int | None = None
    found_after: float | None = None
    seconds: float | None = None


def score(
    execution: Execution,
    entrant: Entrant,
    limits: Limits,
    entry: Entry,
    instance: MaxCover | PartialDS,
    format: str,
) -> dict[str, Any]:
    """Return the fields of a Run that depend on the solver."""
    reading = _read(execution, entrant, entry, instance, format)
    own_clock = not entrant.outside and reading.seconds is not None
    seconds = (reading.seconds or 0.0) if own_clock else execution.seconds
    outcome, reason = _outcome(execution, reading, entrant, limits, seconds)
    found_after = None
    if reading.value == entry.optimum and outcome in ("optimal", "time-out"):
        told = reading.found_after
        if told is not None and reading.seconds is not None:
            # What its clock missed, such as its start, counts here as it does in the proof's time.
            told += max(seconds - reading.seconds, 0)
        found_after = min(seconds, limits.time_limit) if told is None else min(told, seconds)
        found_after = found_after if found_after <= limits.time_limit else None
    proved = outcome == "optimal" and reading.claims_optimal and seconds <= limits.time_limit
    value = None if outcome == "wrong" else reading.value
    return {
        "outcome": outcome,
        "reason": reason,
        "value": value,
        "gap": None if value is None else entry.optimum - value,
        "bound": reading.bound,
        "witness": reading.witness,
        "found_after": None if found_after is None else round(found_after, 6),
        "proved_after": round(seconds, 6) if proved else None,
        "seconds": round(seconds, 6),
        "cpu_seconds": round(execution.cpu_seconds, 3),
        "memory_mib": round(execution.peak_memory / 2**20, 1) or None,
        "exit_status": execution.status,
        "stderr": "" if outcome == "optimal" else execution.stderr.strip()[-2000:],
        "machine": execution.machine,
    }


def _outcome(
    execution: Execution, reading: _Reading, entrant: Entrant, limits: Limits, seconds: float
) -> tuple[Outcome, str]:
    normal = execution.status in _NORMAL_STATUSES
    # The output of a killed solver may be cut short, so it is not held against it.
    if reading.outcome == "beats-key" or (normal and reading.outcome in FAULTS):
        return reading.outcome, reading.reason
    so_far = "" if reading.value is None else f"; {reading.reason}"
    if execution.stopped == "memory":
        return "out-of-memory", f"it passed the limit of {limits.memory_limit:,} MiB{so_far}"
    # A built-in heuristic searches until the limit by design, and HiGHS may stop just short of it.
    deadline = limits.time_limit - (0 if reading.claims_optimal else _EARLY)
    gave_up = normal and entrant.exact and not entrant.outside and seconds >= deadline
    if execution.stopped == "time" or gave_up:
        return "time-out", f"it passed the limit of {limits.time_limit:g} s{so_far}"
    if not normal:
        last = execution.stderr.strip().rpartition("\n")[2].strip()[:300]
        reason = _ending(execution.status) + (f": {last}" if last else "") + so_far
        return "out-of-memory" if _NO_MEMORY.search(execution.stderr) else "crash", reason
    return reading.outcome, reading.reason


def _ending(status: int) -> str:
    if status >= 0:
        return f"it exited with status {status}"
    with suppress(ValueError):
        hint = ", perhaps by the system for lack of memory" * (status == -signal.SIGKILL)
        return f"it was ended by {signal.Signals(-status).name}{hint}"
    return f"it was ended by signal {-status}"


def _read(
    execution: Execution,
    entrant: Entrant,
    entry: Entry,
    instance: MaxCover | PartialDS,
    format: str,
) -> _Reading:
    to_file = entrant.uses("output")
    text, name = (execution.output, "{output}") if to_file else (execution.stdout, "stdout")
    threshold = entry.optimum if entry.threshold is None else entry.threshold
    if format == "cnf" and _UNSATISFIABLE.search(text):
        said = f"it says that {threshold} is out of reach"
        if entry.optimum >= threshold:
            return _Reading("wrong", f"{said}, but the optimum is {entry.optimum}")
        return _Reading("optimal", f"{said}, which is right", claims_optimal=True)
    try:
        answer = parse_answer(text, name, instance.n, entry.k, entrant.answer_format)
    except InputError as error:
        reason = str(error).replace("--format", "--answer-format")
        if execution.cut and not to_file:
            reason += "; only the end of its long output was kept, so use {output}"
        return _Reading("wrong" if isinstance(error, WitnessError) else "no-answer", reason)
    # A solver that writes its answer to a file may still print its claims.
    remarks = f"{execution.stdout}\n{execution.output}"
    answer = with_claims(answer, remarks)
    stated = stated_numbers(text if answer.format == "json" else remarks, answer.format)
    in_time = not execution.stopped and execution.status in _NORMAL_STATUSES
    # --exact speaks for a solver only where its answer has no word on optimality.
    silent = answer.claimed_bound is None and not _STATUS.search(text)
    if format == "cnf" or (entrant.exact and in_time and silent):
        answer = replace(answer, claims_optimal=True)
    improved_after = execution.improved_after if answer.format == "maxsat" else None
    reading = _judged(instance, entry.optimum, answer)
    short = reading.value is not None and reading.value < threshold
    if format == "cnf" and short and reading.outcome != "beats-key":
        return _Reading("wrong", f"it says that {threshold} is reached, but covers {reading.value}")
    found_after = stated.get("found_after", improved_after)
    return replace(reading, found_after=found_after, seconds=stated.get("seconds"))


def _judged(instance: MaxCover | PartialDS, optimum: int, answer: Answer) -> _Reading:
    verdict, bound = judge(instance, optimum, answer), answer.claimed_bound
    witness = None if verdict.value is None else tuple(item + 1 for item in answer.witness)
    claims = answer.claims_optimal or (bound is not None and bound == verdict.value)
    return _Reading(verdict.outcome, verdict.reason, verdict.value, witness, claims, bound)
