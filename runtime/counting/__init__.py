"""Exact numbers of solutions, and solutions drawn at random."""
