"""Models for other people's solvers: HiGHS, CP-SAT and RC2."""
