"""Run one solver on one file under limits. This is what runs on a worker, which sees no key."""

import math
import os
import pickle
import secrets
import select
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hardcover.benchmarking.entrants import fill
from hardcover.benchmarking.execution.machine import describe_machine
from hardcover.benchmarking.programs import PROGRAMS
from hardcover.benchmarking.records import Entrant, Limits
from hardcover.problems import HardcoverError, InputError
from hardcover.suites.workers import stop_if_abandoned

# Seconds between SIGTERM and SIGKILL, in which an anytime solver can print its best answer.
GRACE, HEURISTIC_GRACE = 1.0, 5.0
# Seconds before SIGTERM for a solver that keeps the limit by its own clock: a built-in one, whose
# clock stands still while a library loads, or a named program that writes its answer as it ends.
_SLACK = 5.0
_THREAD_VARIABLES = [f"{name}_NUM_THREADS" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")]
_RESUME = "finished runs are kept, so run the same command again"


@dataclass(frozen=True)
class RunOrder:
    """`data` is the content of the instance's file, whose name ends in `ending`."""

    key: str
    entrant: Entrant
    limits: Limits
    k: int
    ending: str
    data: bytes


@dataclass(frozen=True)
class Execution:
    """How a run ended. `stopped` is "time" or "memory" if it passed that limit.

    `status` is minus the signal if one ended it. `improved_after` is when its last new `o` line
    came, `output` what it wrote to {output}, and `cut` says that the start of `stdout` is lost.
    """

    key: str
    machine: str
    status: int
    stopped: str
    seconds: float
    cpu_seconds: float
    peak_memory: int
    improved_after: float | None
    stdout: str
    stderr: str
    cut: bool
    output: str


def execute(job: RunOrder) -> Execution:
    """Run the job under a warden. However this process ends, the warden ends the run."""
    scratch = Path(tempfile.gettempdir(), f"hardcover-run-{secrets.token_hex(8)}")
    result = _ask_warden(_orders(job, scratch), scratch)
    if isinstance(result, OSError):
        raise InputError(
            f"{scratch.parent}: cannot hold a run's files ({result.strerror}); make room or set "
            f"TMPDIR; {_RESUME}"
        )
    if "refused" in result:
        raise InputError(
            f"{job.entrant.arguments[0]}: cannot be started ({result['refused']}); check the "
            "program and its #! line, on every machine that runs it"
        )
    return Execution(job.key, describe_machine(), **result)


def _orders(job: RunOrder, scratch: Path) -> dict[str, Any]:
    entrant, limits = job.entrant, job.limits
    file, output = str(scratch / f"instance{job.ending}"), str(scratch / "answer.sol")
    environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, str(limits.threads))
    files = {file: job.data}
    if entrant.outside:
        values = {"file": file, "output": output, "k": job.k, **limits.model_dump()}
        values["whole_seconds"] = math.ceil(limits.time_limit)
        arguments = fill(entrant.arguments, values)
        if entrant.named and (settings := PROGRAMS[entrant.name].settings):
            files[f"{file}.settings"] = fill([settings], values)[0].encode()
    else:
        code = "from hardcover.benchmarking.execution.built_in import serve; serve()"
        arguments = [sys.executable, "-P", "-c", code, entrant.name, file]
        arguments += map(str, (limits.time_limit, limits.threads, limits.seed))
        environment |= _import_path()
    keeps_time = not entrant.outside or (entrant.named and entrant.uses("output"))
    return {
        "arguments": arguments,
        "environment": environment,
        "file": file,
        "files": files,
        "output": output,
        "stdin": entrant.outside and not entrant.uses("file"),
        "announces": not entrant.outside,
        "seconds": limits.time_limit + (_SLACK if keeps_time else 0),
        "grace": HEURISTIC_GRACE if entrant.heuristic else GRACE,
        "memory": limits.memory_limit << 20,
    }


def _import_path() -> dict[str, str]:
    return {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}


def _ask_warden(orders: dict[str, Any], scratch: Path) -> Any:
    warden = subprocess.Popen(
        [sys.executable, "-P", "-S", str(Path(__file__).with_name("warden.py"))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _import_path(),
        start_new_session=True,
    )
    assert warden.stdin and warden.stdout
    group = None
    try:
        pickle.dump(orders, warden.stdin)
        warden.stdin.flush()
        while True:
            # If the buffer holds the result already, the warden's exit ends this wait.
            while not select.select([warden.stdout], [], [], 0.2)[0]:
                stop_if_abandoned()
            message = pickle.load(warden.stdout)
            if not isinstance(message, int):
                return message
            group = message
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        if group is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(group, signal.SIGKILL)
        shutil.rmtree(scratch, ignore_errors=True)
        raise HardcoverError(f"the process that watched a run was killed; {_RESUME}") from None
    finally:
        with suppress(BrokenPipeError):
            warden.stdin.close()
        warden.stdout.close()
        warden.wait()
