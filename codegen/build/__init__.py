"""Compiling the C: the extension module at install time, and users' specs into a cache."""
