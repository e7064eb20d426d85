"""The resumable searches that `auto` races against each other."""
