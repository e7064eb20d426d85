"""Solvers for Max k-Cover and Partial k-Dominating Set, and their presolve."""
