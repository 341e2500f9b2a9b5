"""The integer programme of an instance, and HiGHS, which solves it in a process of its own."""
