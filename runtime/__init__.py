"""Graphs, formats, decompositions, and the driver that runs kernels over them."""
