"""Tell which format a file has."""
