"""Tests of what cannot be proved, on small graphs, against the spec's own predicates."""
