"""Graphs, expressions, tree decompositions and weights, and the check of a solution."""
