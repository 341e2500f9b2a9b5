"""C generated from the shipped specs by `cyclecut generate`. Never edited by hand."""
