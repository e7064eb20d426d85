"""Solvers for minimum Set Cover and Dominating Set, and their presolve."""
