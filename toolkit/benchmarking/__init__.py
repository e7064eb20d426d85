"""Run solvers on a generated folder under limits, and report how they did."""
