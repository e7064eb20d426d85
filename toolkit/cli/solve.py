"""`hardcover solve`: run a solver on a file."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from hardcover.cli import options, output
from hardcover.formats import DEFAULT_LIMIT, Loaded
from hardcover.problems import Clique, InputError, Instance, MaxCover, PartialDS, PartiteClique
from hardcover.problems.base import offsets, whole
from hardcover.problems.errors import suggest
from hardcover.problems.vectors import VectorInstance
from hardcover.solvers import Progress, Solution, solve

_LARGEST_CLIQUE = 100_000


def command(
    file: options.File,
    k: options.K = None,
    problem: Annotated[
        str | None,
        typer.Option(metavar="P", help="For a graph: partial-ds (the default) or clique."),
    ] = None,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="One of `hardcover list solvers`.")
    ] = "auto",
    format: options.Format = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after so many seconds.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Threads to use. By default all processors.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="Seeds the heuristics.")] = 0,
    limit: options.ReadLimit = DEFAULT_LIMIT,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Solve an instance, and print the value, the witness in the file's own ids, and the bound.

    A clique's value counts its missing edges. If there is no k-clique, the witness may repeat a
    vertex, which is never joined to itself. Without -k, the largest clique is found. At the time
    limit or on Ctrl-C, the best witness so far is printed.
    """
    loaded = options.load(file, format, limit, encoding)
    instance = _instance(loaded, file, k, problem)
    with output.progress("solving") as update:

        def report(state: Progress) -> None:
            text = f"best {state.value}, bound {state.bound} {state.activity}".rstrip()
            update(state.done or 0, None if state.done is None else 1, text)

        solution = solve(
            instance, solver, time_limit=time_limit, threads=threads, seed=seed, progress=report
        )
    result = _result(instance, solution, loaded.labels, largest=k is None and loaded.k is None)
    output.notes(solution.notes)
    if isinstance(instance, Clique) and len(set(result["witness"])) < len(result["witness"]):
        output.notes(["the witness repeats a vertex; each repeated pair counts as a missing edge"])
    if as_json:
        output.print_json(result | {"work": solution.work, "notes": [*solution.notes]})
    else:
        work = ", ".join(f"{count:,} {name}" for name, count in solution.work.items())
        undecided = {"found": "undecided"} if result.get("found", 0) is None else {}
        output.print_fields((result | undecided | ({"work": work} if work else {})).items())
    if solution.interrupted:
        raise typer.Exit(130)


def _instance(loaded: Loaded, file: str, k: int | None, problem: str | None) -> Instance:
    instance = loaded.instance
    own = instance.shape().problem.removeprefix("partite-") if problem else ""
    graph = isinstance(instance, PartialDS) or own == "clique"
    fitting = ["partial-ds", "max-cover", "clique"] if graph else [own]
    fitting += ["clique"] * (own == "hyperclique")
    if problem is not None and (problem := problem.lower()) not in fitting:
        mend = suggest(problem, fitting) if graph else f"it holds a {own} instance"
        raise InputError(f"{file}: --problem {problem} does not fit this file; {mend}")
    k = loaded.k if k is None else whole(k, "-k")
    if graph and problem and isinstance(instance, PartiteClique | Clique) and problem != "clique":
        plain = instance.to_plain() if isinstance(instance, PartiteClique) else instance
        instance = PartialDS(plain.n, plain.edges, 0)
    if isinstance(instance, Clique) and instance.h == 2 and k is None:
        instance, problem = PartialDS(instance.n, instance.edges, 0), problem or "clique"
    if isinstance(instance, PartialDS) and problem == "clique":
        # No clique is larger than this, so asking for it finds the largest.
        most = min(int(instance.degrees().max(initial=0)) + 1, _LARGEST_CLIQUE)
        k = most if k is None else whole(k, "-k", 0, _LARGEST_CLIQUE)
        return Clique(instance.n, instance.edges, k)
    if not isinstance(instance, MaxCover | PartialDS | Clique):
        if k not in (None, parts := instance.shape().k):
            raise InputError(f"{file}: it has {parts} parts, which is its k; drop -k")
        return instance
    if k is None:
        raise InputError(f"{file}: the file states no k; give it with -k")
    return instance.with_k(k)


def _result(
    instance: Instance, solution: Solution, labels: Sequence[int | str], largest: bool
) -> dict[str, Any]:
    shape, ids = instance.shape(), list(solution.witness)
    if isinstance(instance, PartiteClique):
        ids = (offsets(instance.parts)[:-1] + ids).tolist()
    named = not isinstance(instance, VectorInstance)
    result: dict[str, Any] = {
        "problem": shape.problem.removeprefix("partite-"),
        "k": shape.k,
        "value": solution.value,
        "witness": [labels[x] if named else x + 1 for x in ids],
        "optimal": solution.optimal,
        "bound": solution.bound,
    }
    if instance.sense == "min":
        result["found"] = True if solution.value == 0 else False if solution.bound > 0 else None
    if isinstance(instance, Clique) and largest:
        members = _clique_within(instance, ids)
        result |= {"k": len(members), "value": 0, "bound": 0, "found": True}
        result |= {"witness": [labels[x] for x in members], "clique_size": len(members)}
    timing = {"seconds": round(solution.seconds, 6), "found_after": round(solution.found_after, 6)}
    return result | {"solver": solution.solver} | timing


def _clique_within(graph: Clique, vertices: Sequence[int]) -> list[int]:
    """Return a clique among the vertices. A best choice of too many repeats a largest clique."""
    members: list[int] = []
    for vertex in dict.fromkeys(vertices):
        if graph.with_k(len(members) + 1).score([*members, vertex]) == 0:
            members.append(vertex)
    return members
