"""From a spec to C: well-formedness, proofs, a kernel plan, and templates that print it.

Only `proofs` needs SymPy and only `emit` needs Jinja2; nothing is imported here, so that a solver
with cached kernels loads neither.
"""
