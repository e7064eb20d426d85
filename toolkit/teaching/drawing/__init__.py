"""Marks on a canvas, and their output as SVG and PNG."""
