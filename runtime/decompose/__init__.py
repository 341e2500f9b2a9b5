"""Finding and pricing tree decompositions and expressions. The result is a `Program`."""
