"""Lessons drawn from real objects: a page, a text for the terminal, and figures for slides."""

from hardcover.teaching.drawing.canvas import Figure
from hardcover.teaching.explanation import Explanation
from hardcover.teaching.subjects import explain

__all__ = ["Explanation", "Figure", "explain"]
