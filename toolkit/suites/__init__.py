"""Folders of instances with their answer key: making, resuming and reading them."""
