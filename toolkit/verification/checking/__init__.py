"""`check_reduction`: the search for a source on which a reduction is wrong."""
