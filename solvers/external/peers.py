"""Other people's solvers, from the extra `peers`: OR-Tools' CP-SAT and PySAT's RC2.

A peer runs in a child process that reports as it goes. Killing it keeps the time limit even
while a model is being built, and keeps OR-Tools' copy of HiGHS away from highspy's.
"""

import contextlib
import pickle
import queue
import threading
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice

from hardcover.problems import CheckError, HardcoverError, InputError, MaxCover, PartialDS, SetCover
from hardcover.problems.errors import suggest
from hardcover.solvers.driver import processors
from hardcover.solvers.external.peer_models import News
from hardcover.solvers.runtime.child_process import end_child, start_child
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
    run.offer(0, ())
    run.tighten(int(cover.weights[cover.frequencies() > 0].sum()) if cover.k else 0)
    interrupted = False
    try:
        if not run.proved:
            _follow(peer, cover, run)
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        interrupted = True
    chosen = set(run.witness)
    spare = (item for item in range(cover.n) if item not in chosen)
    run.witness = tuple(sorted([*chosen, *islice(spare, max(cover.k - len(chosen), 0))]))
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


def cp_sat(instance: MaxCover | SetCover, run: Run) -> None:
    """Solve with CP-SAT. The clock covers building the model, but not loading the library."""
    _follow("cp-sat", instance, run)


def rc2(instance: MaxCover | SetCover, run: Run) -> None:
    """Solve with RC2, which uses one thread."""
    _follow("rc2", instance, run)


def _follow(peer: str, instance: MaxCover | SetCover, run: Run) -> None:
    """Take the peer's news until the optimum is proved."""
    sign = 1 if instance.sense == "max" else -1
    with _child(peer, instance, run.threads) as inbox:
        with run.paused():
            news = inbox.get()
        while not news.end:
            if news.witness is not None:
                run.offer(instance.score(news.witness), news.witness)
            if news.bound is not None:
                if sign * news.bound < sign * run.value:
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
def _child(
    peer: str, instance: MaxCover | SetCover, threads: int
) -> Iterator["queue.SimpleQueue[News]"]:
    """Start the peer. Its first news says that the library is loaded."""
    child = start_child("external.peer_models", "serve")
    inbox: queue.SimpleQueue[News] = queue.SimpleQueue()

    def relay() -> None:
        assert child.stdin and child.stdout
        with contextlib.suppress(OSError, EOFError, pickle.PickleError), child.stdin, child.stdout:
            for message in peer, (instance, threads):
                pickle.dump(message, child.stdin)
                child.stdin.flush()
                inbox.put(pickle.load(child.stdout))
            while True:
                inbox.put(pickle.load(child.stdout))
        inbox.put(News(end="its process died, perhaps for lack of memory"))

    threading.Thread(target=relay, name="hardcover-peer", daemon=True).start()
    try:
        yield inbox
    finally:
        end_child(child)
