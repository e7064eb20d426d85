"""A chain of reductions taken apart, for the lessons to show."""
