"""Feedback vertex sets without tables: reductions, bounds, local search and branching."""
