"""Turn runs into tables, figures and a page."""
