"""Work side by side: one queue, on threads or on Dask."""
