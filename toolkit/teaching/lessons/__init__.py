"""What the slides say, and in which order."""
