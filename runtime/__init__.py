"""From a graph to an answer. docs/architecture.md draws the rooms and their order."""
