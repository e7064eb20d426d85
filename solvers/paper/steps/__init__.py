"""The steps from which the paper's algorithms are put together."""
