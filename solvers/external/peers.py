"""Other people's solvers, from the extra `peers`: OR-Tools' CP-SAT and PySAT's RC2.

A peer runs in a child process that reports as it goes. Killing it keeps the time limit even
while a model is being built, and keeps OR-Tools' copy of HiGHS away from highspy's.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice

from hardcover.problems import CheckError, HardcoverError, InputError, MaxCover, PartialDS
from hardcover.problems.errors import suggest
from hardcover.solvers.driver import processors
from hardcover.solvers.external.peer_models import News
from hardcover.solvers.runtime.run import OutOfTime, Run, Solution

__all__ = ["PEERS", "solve_with_peer"]

# Each peer's package, as imported and as installed.
PEERS = {"cp-sat": ("ortools", "ortools"), "rc2": ("pysat", "python-sat")}


def require_peer(name: str) -> None:
    """Refuse a peer that is unknown or not installed."""
    if name not in PEERS:
        raise InputError(f"unknown peer '{name}'; {suggest(name, PEERS)}")
    module, package = PEERS[name]
    if find_spec(module) is None:
        raise InputError(
            f"solver '{name}' needs the package {package}, which is not installed; "
            "install Hardcover with its extra: pip install 'hardcover[peers]'"
        )


def solve_with_peer(
    instance: MaxCover | PartialDS,
    peer: str,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Solution:
    """Solve with "cp-sat" or "rc2". The witness and the proof are the peer's own.

    The clock covers building the model, but not loading the library. At the time limit or on
    Ctrl-C, the best witness so far comes back with a valid bound; a witness is filled up to k
    with the lowest ids. `threads` defaults to the processors available; RC2 uses one.
    """
    require_peer(peer)
    if not isinstance(instance, MaxCover | PartialDS):
        raise InputError(f"solver '{peer}' takes only Max k-Cover and Partial k-DS instances")
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    if threads is not None and threads < 1:
        raise InputError(f"the number of threads must be at least 1, not {threads}")
    cover = instance.to_cover() if isinstance(instance, PartialDS) else instance
    run = Run(time_limit=time_limit, threads=threads or processors())
    _offer(cover, run, ())
    run.tighten(int(cover.weights[cover.frequencies() > 0].sum()) if cover.k else 0)
    interrupted = False
    try:
        if not run.proved:
            _follow(peer, cover, run)
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        interrupted = True
    seconds, value = run.elapsed(), instance.score(run.witness)
    return Solution(
        value=value,
        witness=run.witness,
        optimal=value == run.bound,
        bound=run.bound,
        solver=peer,
        seconds=seconds,
        found_after=run.found_after,
        interrupted=interrupted,
    )


def _offer(cover: MaxCover, run: Run, witness: tuple[int, ...]) -> None:
    chosen = set(witness)
    spare = (item for item in range(cover.n) if item not in chosen)
    filled = sorted([*chosen, *islice(spare, max(cover.k - len(chosen), 0))])
    run.offer(cover.score(filled), filled)


def _follow(peer: str, cover: MaxCover, run: Run) -> None:
    """Take the peer's news until the optimum is proved."""
    with _child(peer, cover, run.threads) as inbox:
        with run.paused():
            news = inbox.get()
        while not news.end:
            if news.witness is not None:
                _offer(cover, run, news.witness)
            if news.bound is not None:
                if news.bound < run.value:
                    raise CheckError(
                        f"solver '{peer}' claimed the bound {news.bound}, but a witness scores "
                        f"{run.value}; please report this"
                    )
                run.tighten(news.bound)
            if run.proved:
                return
            run.check()
            try:
                news = inbox.get(timeout=min(run.remaining(), 0.2))
            except queue.Empty:
                news = News()
    if news.end == "memory":
        raise MemoryError
    raise HardcoverError(f"solver '{peer}' ended without a proof ({news.end}); try another solver")


@contextlib.contextmanager
def _child(peer: str, cover: MaxCover, threads: int) -> Iterator["queue.SimpleQueue[News]"]:
    """Start the peer. Its first news says that the library is loaded."""
    code = f"from hardcover.solvers.external.peer_models import serve; serve({peer!r})"
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )
    inbox: queue.SimpleQueue[News] = queue.SimpleQueue()

    def relay() -> None:
        assert child.stdin and child.stdout
        with contextlib.suppress(OSError, EOFError, pickle.PickleError), child.stdin, child.stdout:
            inbox.put(pickle.load(child.stdout))
            pickle.dump((cover, threads), child.stdin)
            child.stdin.flush()
            while True:
                inbox.put(pickle.load(child.stdout))
        inbox.put(News(end="its process died, perhaps for lack of memory"))

    threading.Thread(target=relay, name="hardcover-peer", daemon=True).start()
    try:
        yield inbox
    finally:
        child.kill()
        child.wait()
