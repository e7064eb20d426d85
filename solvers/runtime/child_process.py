"""Start a function of this package in a process of its own, which can be ended at any moment."""

import os
import subprocess
import sys


def start_child(module: str, function: str) -> "subprocess.Popen[bytes]":
    """Call `hardcover.solvers.MODULE.FUNCTION()`, with pipes for its input and output.

    Unlike multiprocessing, this neither forks a threaded process nor imports the user's script.
    The child has a session (on Windows, a group) of its own, so Ctrl-C reaches the parent only.
    """
    code = f"from hardcover.solvers.{module} import {function}; {function}()"
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def end_child(child: "subprocess.Popen[bytes]") -> None:
    """Kill the child if it still runs, and wait for it."""
    child.kill()
    child.wait()
