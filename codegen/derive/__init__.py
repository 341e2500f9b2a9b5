"""What follows from a spec's tables: classes of states, fast convolutions, better states."""
