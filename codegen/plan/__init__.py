"""Every decision about the kernels, as values that the templates only print."""
