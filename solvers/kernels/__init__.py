"""Compiled inner loops. They take arrays, and import no solver."""
