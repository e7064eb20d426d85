"""Run solvers under limits of time and memory."""
