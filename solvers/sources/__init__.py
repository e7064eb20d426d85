"""Exact solvers for the source problems: cliques, hypercliques and vectors."""
