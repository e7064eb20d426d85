"""An instance as a model for MIP, MaxSAT, pseudo-Boolean and SAT solvers."""
