"""Undo a reduction: find the parts and the constraint tables in a cover instance, to search."""
