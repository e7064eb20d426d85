"""Run a reduction step by step, and tell a refusal from a crash."""

import traceback
from dataclasses import replace
from pathlib import Path
from types import FrameType

from hardcover.problems import InputError, Instance
from hardcover.reductions import Reduced, Reduction
from hardcover.verification.results import Check


class Refusal(Exception):
    """The reduction does not take this source."""


def run_steps(reduction: Reduction, source: Instance) -> tuple[list[Reduced], Check | None]:
    """Return the results of the steps up to the first crash, and that crash.

    Running out of memory or of stack is a limit, and not a crash: those errors pass through.
    """
    done: list[Reduced] = []
    for step in reduction.steps:
        try:
            reduced = step(source)
        except (MemoryError, RecursionError):
            raise
        except Exception as error:
            frames = list(traceback.walk_tb(error.__traceback__))
            if isinstance(error, InputError) and _refuses([x for x, _ in frames], not done):
                raise Refusal(error) from None
            return done, Check(step.name, "runs", "failed", "certified", _told(error, frames))
        # The claims are held against the source that was given, whichever the step names.
        done.append(reduced if reduced.source is source else replace(reduced, source=source))
        source = reduced.target
    return done, None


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
