"""Feedback vertex set as a problem, with reductions, bounds and searches of its own in C."""
