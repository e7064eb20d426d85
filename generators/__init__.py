"""Seeded source instances, with a witness and a certificate where the mode gives one."""

from hardcover.generators.certificates import Certificate
from hardcover.generators.parameters import Source
from hardcover.generators.registry import GENERATORS, estimate_work, generate_source

__all__ = ["GENERATORS", "Certificate", "Source", "estimate_work", "generate_source"]
