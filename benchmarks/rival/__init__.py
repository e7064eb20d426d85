"""Attacks on the parity family, by a rival who has read the generator and holds only the file."""
