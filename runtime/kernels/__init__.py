"""What generated kernels are written against, and finding those of a spec."""
