"""Describes the extension module to cffi: the engine, and the kernels in `generated/`.

The build runs this file from the project's root, before cyclecut can be imported.
"""

from __future__ import annotations

import os
import re
import shlex
from pathlib import Path

import cffi

FLAGS = ["-std=gnu11", "-O2", "-g0", "-fvisibility=hidden", "-pthread", "-Wno-parentheses"]


def _declarations(header: Path, seen: set[Path]) -> str:
    """A room's `api.h` without its preprocessor lines, after those that it includes."""
    if header in seen:
        return ""
    seen.add(header)
    text = header.read_text(encoding="utf-8")
    below = (header.parent.parent / name for name in re.findall(r'#include "(.*)"', text))
    return "".join(_declarations(path, seen) for path in below) + re.sub(r"(?m)^#.*$", "", text)


def builder() -> cffi.FFI:
    runtime, generated = Path("runtime"), Path("generated")
    kernels, interfaces = sorted(generated.glob("*.c")), sorted(runtime.glob("*/api.h"))
    includes = "".join(f'#include "{path.relative_to(runtime)}"\n' for path in interfaces)
    specs = "".join(f"extern const cc_algebra cc_spec_{path.stem};\n" for path in kernels)
    lookup = "".join(
        f'    if (!strcmp(name, "{path.stem}")) return &cc_spec_{path.stem};\n' for path in kernels
    )
    # Counting the flags of the environment last lets it ask for sanitizers or symbols.
    extra = shlex.split(os.environ.get("CYCLECUT_CFLAGS", ""))
    ffi, seen = cffi.FFI(), set[Path]()
    ffi.cdef("".join(_declarations(path, seen) for path in interfaces))
    ffi.set_source(
        "cyclecut.runtime._native",
        f"{includes}{specs}"
        f"const cc_algebra *cc_shipped(const char *name) {{\n{lookup}    return NULL;\n}}\n",
        sources=[str(path) for path in sorted(runtime.rglob("*.c")) + kernels],
        depends=[str(path) for folder in (runtime, generated) for path in folder.rglob("*.h")],
        include_dirs=[str(runtime), str(generated)],
        libraries=["m"],
        extra_compile_args=FLAGS + extra,
        extra_link_args=["-pthread", *extra],
    )
    return ffi
