"""A spec as a problem. All that it can do is derived from its tables."""
