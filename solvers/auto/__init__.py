"""The default exact solver for Max k-Cover and Partial k-Dominating Set."""
