"""The strategies that combine tables and search, on threads and on Dask."""
