"""`hardcover solve`: run a solver on a file."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from hardcover.cli import loading, options, output
from hardcover.formats import DEFAULT_LIMIT, Loaded
from hardcover.formats.names import spelling
from hardcover.problems import Clique, InputError, Instance
from hardcover.problems.base import whole
from hardcover.solvers import Progress, Solution, solve

_LARGEST_CLIQUE = 100_000


def command(
    file: options.File,
    k: options.K = None,
    problem: loading.Problem = None,
    transpose: loading.Transpose = False,
    weights: loading.Weights = False,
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
    presolve: Annotated[
        bool,
        typer.Option(
            "--presolve/--no-presolve",
            help="Without it, exhaustive and the paper's algorithms run on the instance as given.",
        ),
    ] = True,
    limit: options.ReadLimit = DEFAULT_LIMIT,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Solve an instance, and print the value, the witness in the file's own ids, and the bound.

    A clique's value counts its missing edges. If there is no k-clique, the witness may repeat a
    vertex, which is never joined to itself. Without -k, the largest clique is found. At the time
    limit or on Ctrl-C, the best witness so far is printed.
    """
    loaded = loading.load(file, format, limit, encoding, problem, transpose, weights, k)
    instance = loaded.instance
    graph = instance if isinstance(instance, Clique) else None
    if graph is not None and graph.h == 2:
        # No clique is larger than this, so asking for it finds the largest.
        most = min(int(graph.degrees().max(initial=0)) + 1, _LARGEST_CLIQUE)
        wanted = most if loaded.k is None else whole(loaded.k, "-k", 0, _LARGEST_CLIQUE)
        instance = graph.with_k(wanted)
    elif loaded.k is None and instance.shape().has_k:
        raise InputError(f"{file}: the file states no k; {_ways_on(loaded)}")
    read_as = loading.description(loaded)
    output.say(f"read as {loaded.format}: {read_as}")
    with output.progress("solving") as update:

        def report(state: Progress) -> None:
            text = f"best {state.value}, bound {state.bound} {state.activity}".rstrip()
            update(state.done or 0, None if state.done is None else 1, text, state.compiling)

        solution = solve(
            instance,
            solver,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            progress=report,
            presolve=presolve,
        )
    result = _result(instance, solution, loaded.labels)
    if weights and problem:  # Weighted domination is solved on the closed neighbourhoods.
        result["problem"] = spelling(problem)
    if graph is not None and loaded.k is None:
        members = _clique_within(graph, solution.witness)
        result |= {"k": len(members), "value": 0, "bound": 0, "found": True}
        result |= {
            "witness": graph.in_file_ids(tuple(members), loaded.labels),
            "clique_size": len(members),
        }
    result |= {"solver": solution.solver, "seconds": round(solution.seconds, 6)}
    result |= {"found_after": round(solution.found_after, 6)}
    output.notes(solution.notes)
    if graph is not None and len(set(result["witness"])) < len(result["witness"]):
        output.notes(["the witness repeats a vertex; each repeated pair counts as a missing edge"])
    if as_json:
        output.print_json(
            result | {"work": solution.work, "notes": [*solution.notes], "read_as": read_as}
        )
    else:
        work = ", ".join(f"{count:,} {name}" for name, count in solution.work.items())
        undecided = {"found": "undecided"} if result.get("found", 0) is None else {}
        fields = result | undecided | {"work": work or None}
        output.print_fields((name, value) for name, value in fields.items() if value is not None)
    if solution.interrupted:
        raise typer.Exit(130)


def _ways_on(loaded: Loaded) -> str:
    noun = getattr(loaded.instance, "noun", None)
    if noun is None or loaded.weights is not None:
        return "give it with -k"
    minimum = "set-cover" if noun == "sets" else "dominating-set"
    return (
        f"give -k K for the K {noun} that cover most, or --problem {minimum} for the fewest that "
        "cover all"
    )


def _result(instance: Instance, solution: Solution, labels: Sequence[int | str]) -> dict[str, Any]:
    shape = instance.shape()
    result: dict[str, Any] = {
        "problem": shape.problem.removeprefix("partite-"),
        "k": shape.k if shape.has_k else None,
        "value": solution.value,
        "witness": instance.in_file_ids(solution.witness, labels),
        "optimal": solution.optimal,
        "bound": solution.bound,
    }
    # Cliques, orthogonal vectors and satisfying assignments are found if the value is 0.
    if instance.sense == "min" and instance.witness_ranges() is not None:
        result["found"] = True if solution.value == 0 else False if solution.bound > 0 else None
    return result


def _clique_within(graph: Clique, vertices: Sequence[int]) -> list[int]:
    """Return a clique among the vertices. A best choice of too many repeats a largest clique."""
    members: list[int] = []
    for vertex in dict.fromkeys(vertices):
        if graph.with_k(len(members) + 1).score([*members, vertex]) == 0:
            members.append(vertex)
    return members
