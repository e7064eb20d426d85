"""Run a reduction step by step, and tell a refusal from a crash."""

import traceback
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from types import FrameType

import numpy as np

from hardcover.problems import InputError, Instance
from hardcover.reductions import Reduced, Reduction
from hardcover.verification.oracle import is_built_in
from hardcover.verification.results import Check


class Refusal(Exception):
    """The reduction does not take this source."""


def run_steps(reduction: Reduction, source: Instance) -> tuple[list[Reduced], Check | None]:
    """Return the results of the steps up to the first crash, and that crash.

    Running out of memory or of stack is a limit, and not a crash: those errors pass through.
    """
    done: list[Reduced] = []
    for step in reduction.steps:
        before = _changeable(source)
        try:
            reduced = step(source)
        except (MemoryError, RecursionError):
            raise
        except Exception as error:
            frames = list(traceback.walk_tb(error.__traceback__))
            if isinstance(error, InputError) and _refuses([x for x, _ in frames], not done):
                raise Refusal(error) from None
            return done, Check(step.name, "runs", "failed", "certified", _told(error, frames))
        # The claims would be held against the changed source, and so pass.
        after = _changeable(source)
        if changed := [name for name in before if after.get(name) != before[name]]:
            detail = f"changed the field '{changed[0]}' of its source, as shown; change a copy"
            return done, Check(step.name, "runs", "failed", "certified", detail)
        # The claims are held against the source that was given, whichever the step names.
        done.append(reduced if reduced.source is source else replace(reduced, source=source))
        source = reduced.target
    return done, None


def _changeable(instance: Instance) -> dict[str, object]:
    """Sum up those fields of a user's instance that a frozen dataclass does not protect."""
    found: dict[str, object] = {}
    # In a class that is no dataclass, an attribute may be a cache.
    own = is_dataclass(instance) and not is_built_in(instance)
    for name in (x.name for x in fields(instance) if x.compare) if own else ():
        value = getattr(instance, name)
        if type(value) in (list, set, dict, tuple):
            with suppress(ValueError):  # Python does not print huge integers.
                found[name] = repr(value)
        elif isinstance(value, np.ndarray):
            found[name] = value.tobytes()
        elif hasattr(value, "number_of_edges"):
            found[name] = len(value), value.number_of_edges()
    return found


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _is_ours(frame: FrameType) -> bool:
    return _module(frame).partition(".")[0] == "hardcover"


def _refuses(frames: list[FrameType], first_step: bool) -> bool:
    """Say whether the step raised the error itself, rather than something that it used."""
    for frame in frames:
        constructing = frame.f_code.co_name in ("__init__", "__post_init__")
        if constructing and (_is_ours(frame) or isinstance(frame.f_locals.get("self"), Instance)):
            return False
    if frames[-1].f_code.co_name == "expect" and _is_ours(frames[-1]):
        frames = frames[:-1]
    if not _is_ours(frames[-1]):
        return True
    # One of our steps refuses the source; or else it rejects what another step has made.
    ours = all(map(_is_ours, frames)) and _module(frames[-1]).startswith("hardcover.reductions")
    return ours and first_step


def _told(error: Exception, frames: list[tuple[FrameType, int]]) -> str:
    """Word a crash, with the line of the reduction at which it happened."""
    text = f"raised {type(error).__name__}: {error}"
    own = [(frame.f_code.co_filename, line) for frame, line in frames if not _is_ours(frame)]
    if not own:
        return text
    file, line = [place for place in own if place[0] == own[0][0]][-1]
    return f"{text} (at {Path(file).name}, line {line})"
