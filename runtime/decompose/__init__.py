"""Finding tree decompositions and expressions, each with its predicted work, as a `Program`."""
