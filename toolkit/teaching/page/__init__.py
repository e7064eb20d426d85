"""The lesson page, with its HTML, CSS and scripts."""
