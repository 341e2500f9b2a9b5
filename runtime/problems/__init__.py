"""What the strategy and the problems share: instances, solutions, bounds and runs."""
