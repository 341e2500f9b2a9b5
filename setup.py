"""The one part of the build that pyproject.toml cannot state: the cffi extension."""

from setuptools import setup

setup(cffi_modules=["codegen/extension.py:builder"])
