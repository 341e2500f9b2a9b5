"""The engine: runs a `Program` with a spec's kernels, whole or in slices."""
