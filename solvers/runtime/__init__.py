"""Clocks, threads, child processes and the compilation of kernels."""
