"""The strategy, which solves any problem and knows none."""
