"""From a spec to C, with a folder for each stage: derive, prove, check, plan, emit and build.

Only `prove` needs SymPy and only `emit` needs Jinja2. Nothing is imported here, so that a solver
with cached kernels loads neither.
"""
