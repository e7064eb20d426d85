"""Data structures that say which set holds which element."""
