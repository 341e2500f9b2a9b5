"""From a rule on the counts of a vertex's neighbours, to tables with the fewest states."""
