"""Specs with *constraints* on the whole graph: a connected or acyclic subgraph, or sizes."""
