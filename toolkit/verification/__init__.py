"""Checks of single lemmas, of whole chains and of folders. docs/verification.md is the guide."""
