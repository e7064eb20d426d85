"""Shipped YAML configs, usable by name: `hardcover list configs`."""
