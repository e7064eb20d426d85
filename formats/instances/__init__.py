"""Formats with a specification of their own, one module a format."""
