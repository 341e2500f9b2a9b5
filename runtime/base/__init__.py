"""What every room needs: the budget of a run, the heap, and the bridge to C."""
