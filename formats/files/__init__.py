"""Bytes, text and numbers: what all readers and writers are built from."""
