"""What outside solvers print."""
