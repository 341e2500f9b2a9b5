"""The parts of the build that pyproject.toml cannot state: the cffi extension, on all cores."""

from concurrent.futures import ThreadPoolExecutor
from os import cpu_count

from setuptools import setup
from setuptools.command.build_ext import build_ext


class ParallelBuild(build_ext):
    """setuptools builds extensions side by side, but one extension's files one after another."""

    def build_extensions(self):
        compile_all = self.compiler.compile

        def compile_each(sources, **options):
            with ThreadPoolExecutor(cpu_count()) as pool:
                return [*pool.map(lambda source: compile_all([source], **options)[0], sources)]

        self.compiler.compile = compile_each
        super().build_extensions()


setup(
    cffi_modules=["codegen/build/extension.py:builder"],
    cmdclass={"build_ext": ParallelBuild},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},  # One wheel serves all later Pythons.
)
